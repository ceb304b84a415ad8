package client

import (
	"context"
	"errors"
	"io"
	"net"
	"net/http"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

type reply struct {
	status           int
	retryAfter, body string
	err              error
}

// flaky gives its replies in turn, and the last for ever. Its tests run on a fake clock.
type flaky struct {
	replies []reply
	bodies  []string
}

func (f *flaky) RoundTrip(r *http.Request) (*http.Response, error) {
	next, sent := f.replies[min(len(f.bodies), len(f.replies)-1)], r.Header.Get("Idempotency-Key")
	if r.Body != nil {
		sent += string(must(io.ReadAll(r.Body)))
	}
	f.bodies = append(f.bodies, sent)
	if next.err != nil {
		return nil, next.err
	}
	return &http.Response{StatusCode: next.status, Header: http.Header{"Retry-After": {next.retryAfter}}, Body: io.NopCloser(strings.NewReader(next.body))}, nil
}

func mock(replies ...reply) (*Client, *flaky) {
	f := &flaky{replies: replies}
	return must(New(Config{URL: "http://localhost", HTTPClient: &http.Client{Transport: f}})), f
}

var fine = reply{status: 200, body: `{"id": "j", "state": "succeeded", "problem": {"rows": 3, "columns": 2, "loss": "huber", "method": "auto"}}`}

func TestRetries(t *testing.T) {
	for name, want := range map[string]struct {
		replies       []reply
		tries, status int
		least         time.Duration
	}{
		"passing faults":   {[]reply{{status: 429, retryAfter: "7"}, {status: 503, retryAfter: "9"}, {err: io.EOF}, fine}, 4, 0, 16 * time.Second},
		"a proxy's faults": {[]reply{{status: 502}, {status: 504}, fine}, 3, 0, 0},
		"a date":           {[]reply{{status: 503, retryAfter: "Sat, 01 Jan 2000 00:00:40 GMT"}, fine}, 2, 0, 40 * time.Second},
		"a lasting fault":  {[]reply{{status: 503, retryAfter: "-1"}}, defaultMaxAttempts, 503, 3 * time.Second},
		"a long pause":     {[]reply{{status: 429, retryAfter: "3600"}}, 1, 429, 0},
		"a bad problem":    {[]reply{{status: 422}}, 1, 422, 0},
	} {
		synctest.Test(t, func(t *testing.T) {
			c, f := mock(want.replies...)
			began := time.Now()
			_, err := c.Submit(t.Context(), small, Options{})
			if took := time.Since(began); statusOf(err) != want.status || (err == nil) != (want.status == 0) || len(f.bodies) != want.tries || took < want.least {
				t.Errorf("%s: %v after %d tries and %v", name, err, len(f.bodies), took)
			}
			if len(slices.Compact(f.bodies)) != 1 {
				t.Errorf("%s: the tries differ in key or body", name)
			}
		})
	}
}

func TestAProxyMayHavePassedTheRequestOn(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		for _, status := range []int{502, 504} {
			c, f := mock(reply{status: status}, fine)
			if _, err := c.UploadMatrix(t.Context(), small.A); err != nil || len(f.bodies) != 2 || f.bodies[0] != f.bodies[1] {
				t.Errorf("an upload gave %v after %d tries", err, len(f.bodies))
			}
			c, _ = mock(reply{status: status}, reply{status: 404})
			if err := c.Delete(t.Context(), "j"); err != nil {
				t.Errorf("a delete after %d gave %v", status, err)
			}
		}
	})
}

func TestContextEndsAPause(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c, f := mock(reply{status: 429, retryAfter: "30", body: "<p>slow\n down"})
		ctx, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		began := time.Now()
		_, err := c.Get(ctx, "j")
		wantRefusal(t, err, 429, "", "slow down")
		if !errors.Is(err, context.DeadlineExceeded) || len(f.bodies) != 1 || time.Since(began) != time.Second {
			t.Errorf("%v after %d tries", err, len(f.bodies))
		}
	})
}

func TestUnsentUploadsAndUnfinishedWaitsAreRepeated(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c, _ := mock(reply{err: &net.OpError{Op: "dial", Err: io.EOF}}, reply{status: 429}, fine)
		must(c.UploadMatrix(t.Context(), small.A))
		c, _ = mock(reply{status: 200, body: `{"state": "running"}`}, fine)
		if job := must(c.Wait(t.Context(), "j")); job.State != JobSucceeded || job.Problem != (ProblemInfo{3, 2, Huber, Auto}) {
			t.Errorf("got %+v", job)
		}
	})
}

func TestFollowReconnectsWhileItHearsEvents(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		const streams = 2 * defaultMaxAttempts
		cut := reply{status: 200, body: ":\n\nevent: state\r\ndata: {\"state\": \"running\"}\r\n\r\ndata: {\"sta"}
		for last, wantErr := range map[string]error{"data: " + fine.body + "\n\n": nil, "": io.ErrUnexpectedEOF} {
			c, _ := mock(append(slices.Repeat([]reply{cut}, streams), reply{status: 200, body: last})...)
			var errs []error
			for _, err := range c.Follow(t.Context(), "j") {
				errs = append(errs, err)
			}
			if len(errs) != streams+1 || !errors.Is(errs[streams], wantErr) {
				t.Errorf("got %v", errs)
			}
		}
	})
}
