package main

import (
	"cmp"
	"context"
	"encoding/json"
	"io"
	"net/http"
	"os"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"

	"go.uber.org/goleak"
)

// asServer in the environment makes the test binary the server.
const asServer = "SERVER_TEST_RUNS_MAIN"

func TestMain(m *testing.M) {
	if os.Getenv(asServer) != "" {
		main()
		return
	}
	goleak.VerifyTestMain(m)
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func document(t *testing.T, path string) string {
	text, err := os.ReadFile("../../" + path)
	must(t, err)
	return string(text)
}

func loopbackSettings(t *testing.T, dataDir string, args ...string) settings {
	s, err := parseSettings(append([]string{"-listen", "127.0.0.1:0", "-data-dir", dataDir}, args...), environment(""), io.Discard)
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

var greetingURL = regexp.MustCompile(`listening on (\S+)`)

type instance struct {
	t             *testing.T
	url, greeting string
	client        *http.Client
	key           string
	stop          func()
}

func greeted(t *testing.T, text string) instance {
	return instance{t: t, url: greetingURL.FindStringSubmatch(text)[1], greeting: text}
}

func start(t *testing.T, dataDir string, args ...string) (server instance) {
	s := loopbackSettings(t, dataDir, args...)
	stopping, signal := context.WithCancel(t.Context())
	stdout, exited := make(writes, 1), make(chan error, 1)
	go func() { exited <- run(stopping, s, stdout, t.Output()) }()
	select {
	case err := <-exited:
		t.Fatal(err)
	case text := <-stdout:
		server = greeted(t, text)
	}
	server.stop = sync.OnceFunc(func() {
		signal()
		must(t, <-exited)
	})
	t.Cleanup(server.stop)
	return server
}

// send posts body as curl -d does, or gets path if there is no body.
func (i instance) send(path, body string) *http.Response {
	i.t.Helper()
	method := http.MethodPost
	if body == "" {
		method = http.MethodGet
	}
	request, err := http.NewRequestWithContext(i.t.Context(), method, i.url+path, strings.NewReader(body))
	must(i.t, err)
	request.Header.Set("Content-Type", "application/x-www-form-urlencoded")
	if i.key != "" {
		request.Header.Set("Authorization", "Bearer "+i.key)
	}
	response, err := cmp.Or(i.client, http.DefaultClient).Do(request)
	must(i.t, err)
	return response
}

func (i instance) try(path, body string) (status int, text []byte) {
	i.t.Helper()
	response := i.send(path, body)
	defer response.Body.Close()
	text, err := io.ReadAll(response.Body)
	must(i.t, err)
	return response.StatusCode, text
}

func (i instance) call(path, body string) []byte {
	i.t.Helper()
	status, text := i.try(path, body)
	if status >= 300 {
		i.t.Fatalf("%s: %d, %s", path, status, text)
	}
	return text
}

// answers checks for an answer with that status and word.
func (i instance) answers(path, body string, status int, word string) {
	i.t.Helper()
	if got, text := i.try(path, body); got != status || !strings.Contains(string(text), word) {
		i.t.Errorf("%s: %d, %s; want %d with %s", path, got, text, status, word)
	}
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

func TestGreetingWorksAndJobsOutliveARestart(t *testing.T) {
	dataDir := t.TempDir()
	first := start(t, dataDir)
	curl := curlLine.FindStringSubmatch(first.greeting)
	direct := parse(t, first.call(curl[2], curl[3]))
	job := "/v1/jobs/" + parse(t, first.call("/v1/jobs", curl[3])).ID
	first.stop()

	second := start(t, dataDir)
	second.call(job+"?wait=60", "")
	if stored := parse(t, second.call(job+"/result", "")); direct.Status != "converged" || !slices.Equal(stored.X, direct.X) {
		t.Errorf("direct %+v, stored %+v", direct, stored)
	}
}

func TestDocsListEveryMetricAndNoOther(t *testing.T) {
	server := start(t, t.TempDir())
	server.call("/healthz", "") // The HTTP series begin with a request.
	names := func(pattern, text string) (found []string) {
		for _, match := range regexp.MustCompile(pattern).FindAllStringSubmatch(text, -1) {
			found = append(found, match[1]+" "+match[2])
		}
		return slices.Sorted(slices.Values(found))
	}
	served := names(`# TYPE twometric_(\w+) (\w+)`, string(server.call("/metrics", "")))
	listed := names("\\| `(\\w+)` \\| (counter|gauge|histogram) ", document(t, "docs/operations.md"))
	if len(served) == 0 || !slices.Equal(served, listed) {
		t.Errorf("served %q\nlisted %q", served, listed)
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
