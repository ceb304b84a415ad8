package client

import (
	"cmp"
	"context"
	"crypto/rand"
	"fmt"
	"iter"
	"net/http"
	"net/url"
	"strings"
	"unicode"
)

// Submit returns a new job once it is on the server's disk.
func (c *Client) Submit(ctx context.Context, problem Problem, options Options) (*Job, error) {
	return c.SubmitWithKey(ctx, rand.Text(), problem, options)
}

// SubmitWithKey is [Client.Submit] under the caller's idempotency key, so that a
// program that restarts can submit again. Until that job is deleted, the same
// problem returns it, and another is refused with a 422.
func (c *Client) SubmitWithKey(ctx context.Context, key string, problem Problem, options Options) (*Job, error) {
	return c.submit(ctx, Submission{Key: key}, problem, options)
}

// Submission says how a job is to be handled. Every field is optional.
type Submission struct {
	// Key is the idempotency key of [Client.SubmitWithKey]. A repeat keeps the
	// name, priority and callback of the first.
	Key string
	// Name is free text of at most 256 bytes.
	Name     string
	Priority Priority
	// Callback is a URL, on a host that the server allows, to which it posts the
	// job when it ends.
	Callback string
}

// SubmitAs is [Client.Submit] with a name, a priority or a callback.
func (c *Client) SubmitAs(ctx context.Context, s Submission, problem Problem, options Options) (*Job, error) {
	s.Key = cmp.Or(s.Key, rand.Text())
	return c.submit(ctx, s, problem, options)
}

func (c *Client) submit(ctx context.Context, s Submission, problem Problem, options Options) (*Job, error) {
	if strings.TrimSpace(s.Key) == "" || strings.ContainsFunc(s.Key, unicode.IsControl) {
		return nil, fmt.Errorf("twometric: found the idempotency key %q, expected visible text", s.Key)
	}
	body, err := problemForm(problem, options)
	if err != nil {
		return nil, err
	}
	return fetch[wireJob](ctx, c, call{method: http.MethodPost, path: s.path(), body: body, key: s.Key})
}

func (s Submission) path() string {
	query := url.Values{}
	for name, value := range map[string]string{"name": s.Name, "priority": string(s.Priority), "callback": s.Callback} {
		if value != "" {
			query.Set(name, value)
		}
	}
	return strings.TrimSuffix("jobs?"+query.Encode(), "?")
}

// fetchOfJob calls a route below one job.
func fetchOfJob[W wire[T], T any](ctx context.Context, c *Client, method, id, rest string) (*T, error) {
	path, err := member("jobs", id)
	if err != nil {
		return nil, err
	}
	return fetch[W](ctx, c, call{method: method, path: path + rest})
}

// Get returns the job as it is now.
func (c *Client) Get(ctx context.Context, id string) (*Job, error) {
	return fetchOfJob[wireJob](ctx, c, http.MethodGet, id, "")
}

// Wait returns the job once it has ended. One that failed or was canceled is not
// an error: read its State. The job goes on if ctx ends.
func (c *Client) Wait(ctx context.Context, id string) (*Job, error) {
	for {
		// Proxies commonly close a connection that is silent for 30 or 60 s.
		job, err := fetchOfJob[wireJob](ctx, c, http.MethodGet, id, "?wait=25")
		if err != nil || job.State.Ended() {
			return job, err
		}
		// A server that is stopping answers at once.
		if err := pause(ctx, firstPause); err != nil {
			return nil, err
		}
	}
}

// Result returns the job's result, or a 409 while there is none.
func (c *Client) Result(ctx context.Context, id string) (*Result, error) {
	return fetchOfJob[wireResult](ctx, c, http.MethodGet, id, "/result")
}

// Cancel asks the job to stop. A running one keeps its best point as its result,
// and may still be running on return.
func (c *Client) Cancel(ctx context.Context, id string) (*Job, error) {
	return fetchOfJob[wireJob](ctx, c, http.MethodPost, id, "/cancel")
}

// Delete stops the job if need be, and removes it with its result.
func (c *Client) Delete(ctx context.Context, id string) error {
	return c.remove(ctx, "jobs", id)
}

// List yields the jobs in a state, or all if it is empty, newest first. It
// fetches pages as they are needed. An error comes last, with a nil job.
func (c *Client) List(ctx context.Context, state State) iter.Seq2[*Job, error] {
	filter := url.Values{}
	if state != "" {
		filter.Set("state", string(state))
	}
	return list[wirePage](ctx, c, "jobs", filter)
}
