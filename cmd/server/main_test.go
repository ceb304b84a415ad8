package main

import (
	"context"
	"encoding/json"
	"io"
	"math"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"

	"go.uber.org/goleak"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func readme(t *testing.T) string {
	text, err := os.ReadFile("../../README.md")
	must(t, err)
	return string(text)
}

func loopbackSettings(t *testing.T, dataDir string) settings {
	s, err := parseSettings([]string{"-listen", "127.0.0.1:0", "-data-dir", dataDir}, environment(""), io.Discard)
	must(t, err)
	return s
}

type writes chan string

func (w writes) Write(p []byte) (int, error) {
	w <- string(p)
	return len(p), nil
}

// curlLine matches the host, path and body of a curl command.
var curlLine = regexp.MustCompile(`curl (?:http://)?([^/ ]+)(/\S+) -d '([^']+)'`)

type instance struct {
	t                *testing.T
	url, path, trial string // from the greeting's curl line
	stop             func()
}

func start(t *testing.T, dataDir string) instance {
	s := loopbackSettings(t, dataDir)
	stopping, signal := context.WithCancel(t.Context())
	stdout, exited := make(writes, 1), make(chan error, 1)
	go func() { exited <- run(stopping, s, stdout, t.Output()) }()
	var curl []string
	select {
	case err := <-exited:
		t.Fatal(err)
	case text := <-stdout:
		curl = curlLine.FindStringSubmatch(text)
	}
	stop := sync.OnceFunc(func() {
		signal()
		must(t, <-exited)
	})
	t.Cleanup(stop)
	return instance{t: t, url: "http://" + curl[1], path: curl[2], trial: curl[3], stop: stop}
}

// call posts body as curl -d does, or gets path if there is no body.
func (i instance) call(path, body string) []byte {
	i.t.Helper()
	method := http.MethodPost
	if body == "" {
		method = http.MethodGet
	}
	request, err := http.NewRequestWithContext(i.t.Context(), method, i.url+path, strings.NewReader(body))
	must(i.t, err)
	request.Header.Set("Content-Type", "application/x-www-form-urlencoded")
	response, err := http.DefaultClient.Do(request)
	must(i.t, err)
	defer response.Body.Close()
	text, err := io.ReadAll(response.Body)
	if err != nil || response.StatusCode >= 300 {
		i.t.Fatalf("%s: %s, %s, %v", path, response.Status, text, err)
	}
	return text
}

// answer has the fields of a job or a result that these tests read.
type answer struct {
	ID, State, Status string
	Objective         float64
	X                 []float64
}

func parse(t *testing.T, text []byte) (a answer) {
	must(t, json.Unmarshal(text, &a))
	return a
}

func TestReadmeShowsTheRealAnswer(t *testing.T) {
	text := readme(t)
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

func TestGreetingWorksAndJobsOutliveARestart(t *testing.T) {
	dataDir := t.TempDir()
	first := start(t, dataDir)
	direct := parse(t, first.call(first.path, first.trial))
	job := "/v1/jobs/" + parse(t, first.call("/v1/jobs", first.trial)).ID
	first.stop()

	second := start(t, dataDir)
	second.call(job+"?wait=60", "")
	if stored := parse(t, second.call(job+"/result", "")); direct.Status != "converged" || !slices.Equal(stored.X, direct.X) {
		t.Errorf("direct %+v, stored %+v", direct, stored)
	}
}

func TestEveryKindOfMetricIsServedFromTheStart(t *testing.T) {
	text := string(start(t, t.TempDir()).call("/metrics", ""))
	for _, name := range []string{
		"twometric_solver_iterations_total", "twometric_solver_backtracks_total", "twometric_solves_total",
		"twometric_solve_duration_seconds", "twometric_jobs_queued", "twometric_jobs_running",
		"twometric_job_queue_wait_seconds", "twometric_http_requests_in_flight", "go_goroutines", "process_cpu_seconds_total",
	} {
		if !strings.Contains(text, "# TYPE "+name+" ") {
			t.Errorf("%s is missing", name)
		}
	}
}

func TestATakenFolderOrPortIsRefused(t *testing.T) {
	dataDir := t.TempDir()
	first := start(t, dataDir)
	samePort := loopbackSettings(t, t.TempDir())
	samePort.listen = strings.TrimPrefix(first.url, "http://")
	for word, s := range map[string]settings{dataDir: loopbackSettings(t, dataDir), "-listen": samePort} {
		if err := run(t.Context(), s, io.Discard, io.Discard); err == nil || !strings.Contains(err.Error(), word) {
			t.Errorf("the error is %v, want one with %s", err, word)
		}
	}
	first.call("/readyz", "")
}
