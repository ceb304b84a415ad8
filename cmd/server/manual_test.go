package main

import (
	"io/fs"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

func TestReadmeShowsTheRealAnswer(t *testing.T) {
	text := document(t, "README.md")
	curl := curlLine.FindStringSubmatch(text)
	shown := parse(t, []byte(regexp.MustCompile("(?s)```json\n(.*?)```").FindStringSubmatch(text)[1]))
	got := parse(t, start(t, t.TempDir()).call(curl[2], curl[3]))
	near := func(a, b float64) bool { return math.Abs(a-b) <= 1e-9 }
	if got.Status != shown.Status || !near(got.Objective, shown.Objective) || !slices.EqualFunc(got.X, shown.X, near) {
		t.Errorf("the README shows %+v, the server gives %+v", shown, got)
	}
}

func TestExamplesConverge(t *testing.T) {
	files, err := filepath.Glob("../../examples/*.json")
	if err != nil || len(files) == 0 {
		t.Fatalf("no examples: %v", err)
	}
	server := start(t, t.TempDir())
	for _, file := range files {
		body, err := os.ReadFile(file)
		must(t, err)
		if got := parse(t, server.call("/v1/solve", string(body))); got.Status != "converged" {
			t.Errorf("%s: %s", file, got.Status)
		}
	}
}

func TestTheDashboardShowsEveryMetric(t *testing.T) {
	server := start(t, t.TempDir())
	server.call("/healthz", "") // The HTTP series begin with a request.
	served := regexp.MustCompile(`# TYPE (twometric_\w+)`).FindAllStringSubmatch(string(server.call("/metrics", "")), -1)
	if len(served) == 0 {
		t.Fatal("no metrics")
	}
	dashboard := document(t, "deploy/grafana/dashboard.json")
	for _, metric := range served {
		if !strings.Contains(dashboard, metric[1]) {
			t.Errorf("the dashboard lacks %s", metric[1])
		}
	}
}

// commandBlock matches a fenced shell block, or an indented curl line as openapi.yaml has them.
var commandBlock = regexp.MustCompile("(?ms)```sh\n(.*?)```|^ {4,}(curl [^\n]*\n)")

// requestsIn joins a page's commands that call the default address, and points them at another.
func requestsIn(text, address string) string {
	const usual = "localhost:8080"
	var script strings.Builder
	for _, match := range commandBlock.FindAllStringSubmatch(text, -1) {
		block := match[1] + match[2]
		if strings.Contains(block, "curl ") && strings.Contains(block, usual) {
			script.WriteString(strings.ReplaceAll(block, usual, address))
		}
	}
	return script.String()
}

// strictCurl makes a script stop at an HTTP error, and show each answer's headers.
const strictCurl = `set -euo pipefail
curl() { command curl -q --silent --show-error --fail-with-body --noproxy '*' --max-time 120 --dump-header >(cat >&2) "$@"; }
`

var resultStatus = regexp.MustCompile(`(?i)twometric-status: (\w+)`)

// runRequests runs the script beside a copy of the examples, and returns the status of each result.
func runRequests(t *testing.T, script string) (statuses []string) {
	shell := exec.CommandContext(t.Context(), "bash", "-c", strictCurl+script)
	shell.Dir = t.TempDir() // So that a download does not land in the repository.
	must(t, os.CopyFS(filepath.Join(shell.Dir, "examples"), os.DirFS("../../examples")))
	output, err := shell.CombinedOutput()
	if err != nil {
		t.Fatalf("%v from\n%s\n%s", err, script, output)
	}
	for _, match := range resultStatus.FindAllStringSubmatch(string(output), -1) {
		statuses = append(statuses, match[1])
	}
	return statuses
}

func TestCurlLinesWorkAsWritten(t *testing.T) {
	for _, tool := range []string{"bash", "curl", "jq"} {
		if _, err := exec.LookPath(tool); err != nil {
			t.Skipf("the manual's commands need %s: %v", tool, err)
		}
	}
	pages, err := fs.Glob(os.DirFS("../.."), "docs/*.md")
	must(t, err)
	address := strings.TrimPrefix(start(t, t.TempDir()).url, "http://")
	for _, page := range append(pages, "README.md", "examples/README.md", "openapi.yaml") {
		script := requestsIn(document(t, page), address)
		if script == "" {
			continue
		}
		t.Run(page, func(t *testing.T) {
			statuses := runRequests(t, script)
			unsolved := func(status string) bool { return status != "converged" }
			if slices.ContainsFunc(statuses, unsolved) || len(statuses) == 0 && strings.Contains(script, "/v1/solve") {
				t.Errorf("statuses %q from\n%s", statuses, script)
			}
		})
	}
}
