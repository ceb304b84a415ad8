package main

import (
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

var shellBlock = regexp.MustCompile("(?s)```sh\n(.*?)```")

// strictCurl makes a script stop at an HTTP error, and show each answer's headers.
const strictCurl = `set -euo pipefail
curl() { command curl -q --silent --show-error --fail-with-body --noproxy '*' --max-time 120 --dump-header >(cat >&2) "$@"; }
`

var resultStatus = regexp.MustCompile(`(?i)twometric-status: (\w+)`)

func TestCurlLinesWorkAsWritten(t *testing.T) {
	for _, tool := range []string{"bash", "curl", "jq"} {
		if _, err := exec.LookPath(tool); err != nil {
			t.Skipf("the manual's commands need %s: %v", tool, err)
		}
	}
	address := strings.TrimPrefix(start(t, t.TempDir()).url, "http://")
	for _, page := range []string{"README.md", "examples/README.md", "docs/install.md", "docs/problems.md", "docs/models.md", "docs/constraints.md", "docs/formats.md", "docs/predict.md"} {
		t.Run(page, func(t *testing.T) {
			script := strictCurl
			for _, block := range shellBlock.FindAllStringSubmatch(document(t, page), -1) {
				if strings.Contains(block[1], "curl ") {
					script += strings.ReplaceAll(block[1], "localhost:8080", address)
				}
			}
			shell := exec.CommandContext(t.Context(), "bash", "-c", script)
			shell.Dir = t.TempDir() // So that a download does not land in the repository.
			must(t, os.CopyFS(filepath.Join(shell.Dir, "examples"), os.DirFS("../../examples")))
			output, err := shell.CombinedOutput()
			statuses := resultStatus.FindAllStringSubmatch(string(output), -1)
			unsolved := func(match []string) bool { return match[1] != "converged" }
			if err != nil || len(statuses) == 0 || slices.ContainsFunc(statuses, unsolved) {
				t.Errorf("error %v and statuses %q from\n%s\n%s", err, statuses, script, output)
			}
		})
	}
}
