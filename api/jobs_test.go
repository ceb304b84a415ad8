package api

import (
	"bufio"
	"context"
	"encoding/json"
	"errors"
	"math"
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/twometric/twometric/jobs"
)

func TestLifeOfAJob(t *testing.T) {
	g := newGate()
	s := start(t, hooks{beforeJob: g.hold})
	path := s.submit(small)
	<-g.running
	s.state(jobs.Running, "GET "+path)
	s.state(jobs.Running, "GET "+path+"?wait=0.01", "Prefer", "wait=300")
	s.call(409, "GET "+path+"/result", "").mentions("running")

	close(g.open)
	job := s.state(jobs.Succeeded, "GET "+path, "Prefer", "respond-async, wait=60")
	if job.StartedAt.Before(job.CreatedAt) || job.FinishedAt.Before(job.StartedAt) || !strings.Contains(string(job.Summary), "converged") {
		t.Errorf("the ended job is %+v", job)
	}
	checkSmallSolution(s.call(200, "GET "+path+"/result", ""))
	s.state(jobs.Succeeded, "POST "+path+"/cancel")
	s.call(204, "DELETE "+path, "")
	s.call(404, "GET "+path, "")
}

func TestCancel(t *testing.T) {
	g := newGate()
	s := start(t, hooks{beforeJob: g.hold})
	running := s.submit(small)
	<-g.running
	queued := s.submit(small)
	s.state(jobs.Canceled, "POST "+queued+"/cancel")
	s.call(409, "GET "+queued+"/result", "").mentions("canceled")

	s.call(200, "POST "+running+"/cancel", "").mentions(`"cancel_requested":true`)
	s.state(jobs.Canceled, "GET "+running+"?wait=60")
	if got := decoded[result](s.call(200, "GET "+running+"/result", "")); got.Status != "canceled" || len(got.X) != 2 {
		t.Errorf("the result is %+v, want a canceled one with its point", got)
	}
}

func TestAFailedJobSaysWhy(t *testing.T) {
	s := start(t, hooks{beforeJob: func(context.Context, func(jobs.Progress)) error { return errors.New("out of luck") }})
	path := s.submit(small)
	s.call(200, "GET "+path+"?wait=60", "").mentions(`"failed"`, "out of luck")
	s.call(409, "GET "+path+"/result", "").mentions("out of luck")
}

func TestIdempotencyKey(t *testing.T) {
	s := start(t, hooks{})
	submit := func(key string) string {
		return decoded[jobView](s.call(202, "POST /v1/jobs", small, "Idempotency-Key", key)).ID
	}
	if first, repeat, other := submit(`"order-17"`), submit("order-17"), submit("order-18"); first != repeat || first == other {
		t.Errorf("first %s, repeat %s, under another key %s", first, repeat, other)
	}
	s.call(422, "POST /v1/jobs", smallWith(t, `"lower": -1`), "Idempotency-Key", "order-17").mentions("idempotency key")
}

func TestListPagesNewestFirst(t *testing.T) {
	g := newGate()
	s := start(t, hooks{beforeJob: g.hold})
	want := []string{s.submit(small)}
	<-g.running
	for range 4 {
		want = slices.Insert(want, 0, s.submit(small))
	}
	list := func(query string) (paths []string) {
		for cursor := ""; len(paths) <= len(want); {
			page := decoded[struct {
				Jobs []jobView
				Next *string
			}](s.call(200, "GET /v1/jobs?limit=2"+query+cursor, ""))
			for _, job := range page.Jobs {
				paths = append(paths, "/v1/jobs/"+job.ID)
			}
			if page.Next == nil || len(page.Jobs) != 2 {
				break
			}
			cursor = "&cursor=" + *page.Next
		}
		return paths
	}
	if got := list(""); !slices.Equal(got, want) {
		t.Errorf("all jobs: %q, want %q", got, want)
	}
	if got := list("&state=queued"); !slices.Equal(got, want[:4]) {
		t.Errorf("queued jobs: %q, want %q", got, want[:4])
	}
}

// follow opens a job's events, and returns a function that reads up to the next
// line with a prefix and returns its rest.
func (s *service) follow(path string) (next func(prefix string) (string, bool)) {
	response, err := s.Client().Do(s.request("GET "+path+"/events", ""))
	must(s.t, err)
	s.t.Cleanup(func() { response.Body.Close() })
	lines := bufio.NewScanner(response.Body)
	return func(prefix string) (string, bool) {
		for lines.Scan() {
			if rest, ok := strings.CutPrefix(lines.Text(), prefix); ok {
				return rest, true
			}
		}
		must(s.t, lines.Err())
		return "", false
	}
}

func TestEventsFollowAJobToItsEnd(t *testing.T) {
	g, report := newGate(), make(chan struct{})
	s := start(t, hooks{
		configure: func(c *Config) { c.StallTimeout = 500 * time.Millisecond },
		beforeJob: func(ctx context.Context, progress func(jobs.Progress)) error {
			go func() {
				<-report
				progress(jobs.Progress{Iteration: 7, Objective: math.Inf(1), Total: 1})
			}()
			return g.hold(ctx, progress)
		},
	})
	path := s.submit(small)
	<-g.running
	next := s.follow(path)
	expect := func(event string, words ...string) {
		t.Helper()
		if _, ok := next("event: " + event); !ok {
			t.Fatalf("the stream ended before a %s event", event)
		}
		data, _ := next("data: ")
		answer{t: t, body: []byte(data)}.mentions(words...)
		var job any
		must(t, json.Unmarshal([]byte(data), &job))
		must(t, theDocument(t).Components.Schemas["Job"].Value.VisitJSON(job))
	}
	expect("state", `"running"`)
	close(report)
	expect("progress", `"iteration":7`, `"objective":null`)
	for range 3 { // Longer than the stall timeout.
		if _, ok := next(":"); !ok {
			t.Fatal("the stream of a silent job ended")
		}
	}
	close(g.open)
	expect("state", `"succeeded"`)
	if rest, ok := next("event: "); ok {
		t.Errorf("a %s event follows the end", rest)
	}
	s.call(200, "GET "+path+"/events", "").mentions("event: state\n", `"succeeded"`)
}

func TestStoppingEndsWaitsAndStreams(t *testing.T) {
	g := newGate()
	s := start(t, hooks{beforeJob: g.hold})
	path := s.submit(small)
	<-g.running
	next := s.follow(path)
	next("data: ")

	s.stop()
	if _, ok := next("no line starts so"); ok {
		t.Error("the stream went on")
	}
	s.state(jobs.Running, "GET "+path+"?wait=300")
	s.call(503, "GET /readyz", "").mentions("stopping")
}

func TestPreferredWait(t *testing.T) {
	for value, want := range map[string]time.Duration{
		"":                          0,
		"wait=5":                    5 * time.Second,
		`respond-async, WAIT = "2"`: 2 * time.Second,
		"wait=3; note=x, wait=9":    3 * time.Second,
		"wait=soon":                 0,
		"wait=1e300":                maxWait,
	} {
		if got := preferredWait(http.Header{"Prefer": {value}}); got != want {
			t.Errorf("Prefer: %s gives %v, want %v", value, got, want)
		}
	}
}
