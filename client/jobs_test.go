package client

import (
	"context"
	"net/http"
	"net/http/httptest"
	"slices"
	"sync/atomic"
	"testing"

	"github.com/twometric/twometric/jobs"
)

func listed(t *testing.T, c *Client, state State) (ids []string) {
	for job, err := range c.List(t.Context(), state) {
		ids = append(ids, must(job, err).ID)
	}
	return ids
}

func TestJobsFromSubmissionToDeletion(t *testing.T) {
	ctx, c := t.Context(), start(t, Hooks{wrap: func(next http.Handler) http.Handler {
		return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			if r.Method == http.MethodGet && r.URL.Path == "/v1/jobs" {
				r.URL.RawQuery += "&limit=1"
			}
			next.ServeHTTP(w, r)
		})
	}})
	first := must(c.SubmitWithKey(ctx, "k", small, Options{})).ID
	job := must(c.Wait(ctx, first))
	if job.State != JobSucceeded || job.Summary.Status != Converged || job.Summary.Duration <= 0 || job.FinishedAt.IsZero() || job.Attempts != 1 {
		t.Errorf("got %+v", job)
	}
	if again := must(c.SubmitWithKey(ctx, "k", small, Options{})).ID; again != first {
		t.Errorf("one key gave the jobs %s and %s", first, again)
	}
	warm := small
	warm.X0Job = first
	second := must(c.Submit(ctx, warm, Options{})).ID
	must(c.Wait(ctx, second))
	if r := must(c.Result(ctx, second)); r.Iterations != 0 || r.Status != Converged {
		t.Errorf("a start at the solution gave %+v", r)
	}
	if ids := listed(t, c, ""); !slices.Equal(ids, []string{second, first}) || listed(t, c, JobFailed) != nil {
		t.Errorf("listed %v", ids)
	}
	check(c.Delete(ctx, first))
	_, err := c.Get(ctx, first)
	wantRefusal(t, err, 404, "", "")
	if _, err := c.Get(ctx, ""); err == nil || statusOf(err) != 0 {
		t.Errorf("an empty id gave %v", err)
	}
	if _, err := c.SubmitWithKey(ctx, "", small, Options{}); err == nil {
		t.Error("an empty key was accepted")
	}
}

func TestFollowSeesProgressAndCancellation(t *testing.T) {
	ctx, c := t.Context(), start(t, Hooks{beforeJob: func(ctx context.Context, progress func(jobs.Progress)) {
		progress(jobs.Progress{Iteration: 7, Objective: 2, Total: 3})
		<-ctx.Done()
	}})
	id := must(c.Submit(ctx, small, Options{})).ID
	for job, err := range c.Follow(ctx, id) {
		if p := must(job, err).Progress; p != nil {
			if *p != (Progress{Iteration: 7, Objective: 2, Total: 3}) {
				t.Errorf("got %+v", p)
			}
			break
		}
	}
	_, err := c.Result(ctx, id)
	wantRefusal(t, err, 409, "", "")
	var last *Job
	for job, err := range c.Follow(ctx, id) {
		if last = must(job, err); !job.CancelRequested {
			must(c.Cancel(ctx, id))
		}
	}
	if last.State != JobCanceled {
		t.Errorf("ended with %+v", last)
	}
}

func TestLostAnswersActOnce(t *testing.T) {
	var lose atomic.Bool
	ctx, c := t.Context(), start(t, Hooks{wrap: func(next http.Handler) http.Handler {
		return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			if lose.Swap(false) {
				next.ServeHTTP(httptest.NewRecorder(), r)
				panic(http.ErrAbortHandler)
			}
			next.ServeHTTP(w, r)
		})
	}})
	lose.Store(true)
	id := must(c.Submit(ctx, small, Options{})).ID
	if ids := listed(t, c, ""); !slices.Equal(ids, []string{id}) {
		t.Errorf("submitted %s, and listed %v", id, ids)
	}
	lose.Store(true)
	check(c.Delete(ctx, id))
	lose.Store(true)
	id = must(c.UploadMatrix(ctx, small.A)).ID
	for stored, err := range c.Matrices(ctx) {
		if must(stored, err).ID != id {
			t.Errorf("uploaded %s, and %s is listed too", id, stored.ID)
		}
	}
}
