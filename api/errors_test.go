package api

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/google/uuid"

	"github.com/twometric/twometric/jobs"
)

func TestBadProblemsAreRefusedBeforeTheQueue(t *testing.T) {
	s := start(t, hooks{beforeSolve: func(context.Context) error { return errors.New("a bad problem reached the solver") }})
	sparse := func(rest string) string { return smallWith(t, `"A": {"shape": [3, 2], "data": [1], `+rest+`}`) }
	for _, c := range []struct {
		status int
		body   string
		words  []string
	}{
		{400, ``, nil},
		{400, `{"A": [[1,`, nil},
		{400, small + `{}`, nil},
		{422, `{}`, []string{"A"}},
		{422, smallWith(t, `"b": [1, 2]`), []string{`"field":"b"`, "2", "3"}},
		{422, smallWith(t, `"A": [[1, 0], [0], [1, 1]]`), []string{"A[1]"}},
		{422, smallWith(t, `"A": []`), []string{`"field":"A"`}},
		{422, smallWith(t, `"b": [2, 1e999, 1]`), []string{"b[1]"}},
		{422, smallWith(t, `"upper": [1, -4]`), []string{"upper", "-4"}},
		{422, smallWith(t, `"gamma": -1`), []string{"gamma", "-1"}},
		{422, smallWith(t, `"gama": 1`), []string{"gama", "gamma"}},
		{422, smallWith(t, `"options": {"method": "simplex"}`), []string{"options.method", "simplex"}},
		{422, sparse(`"format": "coo", "row": [7], "col": [0]`), []string{"row", "7"}},
		{422, sparse(`"format": "csr", "indices": [0], "indptr": [0, 1, 0, 1]`), []string{"indptr"}},
		{413, smallWith(t, `"A": {"format": "coo", "shape": [1, 1000000000000], "data": [1], "row": [0], "col": [0]}`), []string{"columns"}},
		{404, smallWith(t, `"A": {"id": "absent"}`), []string{"absent"}},
		{404, smallWith(t, `"x0": {"job": "absent"}`), []string{"x0.job", "absent"}},
	} {
		for _, call := range []string{"POST /v1/solve", "POST /v1/jobs"} {
			s.call(c.status, call, c.body).mentions(c.words...)
		}
	}
	s.call(200, "GET /v1/jobs", "").mentions(`"jobs":[]`)
}

func TestBadRoutesAndParameters(t *testing.T) {
	s := start(t, hooks{})
	job := "/v1/jobs/" + uuid.NewString()
	for _, c := range []struct {
		status     int
		call, word string
		header     []string
	}{
		{404, "GET /v2/solve", "/v2/solve", nil},
		{404, "BREW /coffee", "/coffee", nil},
		{405, "GET /v1/solve", "POST", nil},
		{404, "GET /v1/jobs/not-an-id", "no such job", nil},
		{404, "GET " + job, "no such job", nil},
		{404, "GET " + job + "?wait=60", "no such job", nil},
		{404, "GET " + job + "/result", "no such job", nil},
		{404, "GET " + job + "/events", "no such job", nil},
		{404, "POST " + job + "/cancel", "no such job", nil},
		{404, "DELETE " + job, "no such job", nil},
		{400, "GET " + job + "?wait=-1", "-1", nil},
		{400, "GET " + job + "?wait=NaN", "NaN", nil},
		{400, "GET /v1/jobs?state=done", "done", nil},
		{400, "GET /v1/jobs?status=queued", "state", nil},
		{400, "GET /v1/jobs?limit=0", "limit", nil},
		{400, "GET /v1/jobs?limit=1001", "1001", nil},
		{400, "GET /v1/jobs?cursor=!", "cursor", nil},
		{400, "GET /v1/jobs?limit=%zz", "query", nil},
		{400, "POST /v1/solve?gamma=1", "gamma", nil},
		{400, "POST /v1/jobs", "Idempotency-Key", []string{"Idempotency-Key", `""`}},
		{400, "POST /v1/jobs", "256", []string{"Idempotency-Key", strings.Repeat("k", 256)}},
		{400, "POST /v1/jobs", "2 times", []string{"Idempotency-Key", "a", "Idempotency-Key", "b"}},
		{415, "POST /v1/solve", "br", []string{"Content-Encoding", "br"}},
	} {
		s.call(c.status, c.call, "", c.header...).mentions(c.word)
	}
	if got := s.call(405, "PUT "+job, "").header.Get("Allow"); got != "GET, DELETE, HEAD" {
		t.Errorf("Allow is %q", got)
	}
}

func TestServerFailuresKeepTheirCauseFromTheClient(t *testing.T) {
	failures := make(chan func() error, 1)
	s := start(t, hooks{beforeSolve: func(context.Context) error { return (<-failures)() }})
	for _, c := range []struct {
		status int
		retry  string
		fail   func() error
	}{
		{500, "", func() error { panic("private") }},
		{500, "", func() error { return errors.New("private") }},
		{503, "1", func() error { return fmt.Errorf("%w: private", jobs.ErrUnavailable) }},
		{429, "1", func() error { return jobs.ErrFull }},
		{429, "1", func() error { return jobs.ErrQueueFull }},
		{429, "1", func() error { return jobs.ErrStorageFull }},
		{429, "1", func() error { return jobs.ErrMemoryFull }},
		{413, "", func() error { return jobs.ErrTooLarge }},
	} {
		failures <- c.fail
		a := s.call(c.status, "POST /v1/solve", small)
		if retry := a.header.Get("Retry-After"); retry != c.retry || strings.Contains(string(a.body), "private") {
			t.Errorf("Retry-After %q, body %s", retry, a.body)
		}
	}
}

func TestWithoutStorage(t *testing.T) {
	s := start(t, hooks{})
	s.call(200, "GET /readyz", "")
	must(t, s.queue.Close(t.Context()))
	s.call(503, "GET /readyz", "")
	s.call(503, "POST /v1/jobs", small)
	s.call(200, "GET /healthz", "")
}
