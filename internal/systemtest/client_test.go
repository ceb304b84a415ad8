//go:build linux

package systemtest

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"net/http"
	"sync"
	"time"
)

var httpClient = &http.Client{
	Timeout:   patience,
	Transport: &http.Transport{MaxIdleConnsPerHost: 64, IdleConnTimeout: 5 * time.Second},
}

type call struct {
	method, path   string
	body           []byte
	idempotencyKey string
	node           int // Which node to ask first.
}

func get(node int, path string) call { return call{method: http.MethodGet, path: path, node: node} }

func post(node int, path string, body []byte) call {
	return call{method: http.MethodPost, path: path, body: body, node: node}
}

type answer struct {
	call   call
	status int // 0 if the connection failed.
	header http.Header
	body   []byte
	err    error
}

func (a answer) expect(status int) ([]byte, error) {
	if a.err != nil {
		return nil, a.err
	}
	if a.status != status {
		return nil, fmt.Errorf("%s %s answered %d, expected %d: %.300s", a.call.method, a.call.path, a.status, status, a.body)
	}
	return a.body, nil
}

func decode[T any](a answer, status int) (value T, err error) {
	body, err := a.expect(status)
	if err == nil {
		err = json.Unmarshal(body, &value)
	}
	return value, err
}

type job struct {
	ID        string    `json:"id"`
	Name      string    `json:"name"`
	State     string    `json:"state"`
	Attempts  int       `json:"attempts"`
	StartedAt time.Time `json:"started_at"`
	Error     string    `json:"error"`
	Progress  struct {
		Iteration int `json:"iteration"`
	} `json:"progress"`
}

func (j job) ended() bool { return j.State != "queued" && j.State != "running" }

func (j job) expect(state string) error {
	if j.State != state {
		return fmt.Errorf("expected a job that is %s: %+v", state, j)
	}
	return nil
}

// client talks to the API nodes of one service, and counts their answers.
type client struct {
	nodes  []*process
	apiKey string

	mu       sync.Mutex
	statuses map[int]int
}

func newClient(nodes ...*process) *client { return &client{nodes: nodes, statuses: map[int]int{}} }

func (c *client) counts() map[int]int {
	c.mu.Lock()
	defer c.mu.Unlock()
	return maps.Clone(c.statuses)
}

func (c *client) once(ctx context.Context, r call) answer {
	a := answer{call: r}
	if a.err = c.exchange(ctx, &a); a.err != nil {
		a.status = 0
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	c.statuses[a.status]++
	return a
}

func (c *client) exchange(ctx context.Context, a *answer) error {
	url := c.nodes[a.call.node%len(c.nodes)].url + a.call.path
	request, err := http.NewRequestWithContext(ctx, a.call.method, url, bytes.NewReader(a.call.body))
	if err != nil {
		return err
	}
	if a.call.idempotencyKey != "" {
		request.Header.Set("Idempotency-Key", a.call.idempotencyKey)
	}
	if c.apiKey != "" {
		request.Header.Set("Authorization", "Bearer "+c.apiKey)
	}
	response, err := httpClient.Do(request)
	if err != nil {
		return err
	}
	defer response.Body.Close()
	a.status, a.header = response.StatusCode, response.Header
	a.body, err = io.ReadAll(response.Body)
	return err
}

// retry turns to the next node after a broken connection, a 429 or a 503. Any
// other answer stands: a 404 or a 500 is never excused by a fault.
func (c *client) retry(ctx context.Context, r call) (a answer) {
	err := eventually(ctx, func() error {
		a = c.once(ctx, r)
		r.node++
		if a.status == http.StatusTooManyRequests || a.status == http.StatusServiceUnavailable {
			return fmt.Errorf("%s %s still answers %d: %s", r.method, r.path, a.status, a.body)
		}
		return a.err
	})
	a.err = err
	return a
}

func (c *client) submit(ctx context.Context, node int, key string, body []byte) (job, error) {
	r := post(node, "/v1/jobs", body)
	r.idempotencyKey = key
	return decode[job](c.retry(ctx, r), http.StatusAccepted)
}

func (c *client) job(ctx context.Context, node int, id string) (job, error) {
	return decode[job](c.retry(ctx, get(node, "/v1/jobs/"+id)), http.StatusOK)
}

// wait holds one request until the job ends.
func (c *client) wait(ctx context.Context, node int, id string) (job, error) {
	return decode[job](c.retry(ctx, get(node, "/v1/jobs/"+id+"?wait=100")), http.StatusOK)
}

// follow reads the job's events, and returns the last, which must be its end.
func (c *client) follow(ctx context.Context, node int, id string) (last job, err error) {
	// A stream may close early when storage is out of reach; a client connects again.
	for tries := 0; tries < 3 && (tries == 0 || !last.ended()); tries++ {
		stream, err := c.retry(ctx, get(node, "/v1/jobs/"+id+"/events")).expect(http.StatusOK)
		if err != nil {
			return last, err
		}
		for line := range bytes.Lines(stream) {
			if data, ok := bytes.CutPrefix(line, []byte("data: ")); ok {
				if err := json.Unmarshal(data, &last); err != nil {
					return last, err
				}
			}
		}
	}
	return last, nil
}

// await polls until the job has reached a stage, and fails if it ends before.
func (c *client) await(ctx context.Context, node int, id string, reached func(job) bool) (j job, failure error) {
	err := eventually(ctx, func() error {
		if j, failure = c.job(ctx, node, id); failure != nil || reached(j) {
			return nil
		}
		if j.ended() {
			failure = fmt.Errorf("a job ended too soon: %+v", j)
			return nil
		}
		return fmt.Errorf("a job is stuck: %+v", j)
	})
	return j, cmp.Or(err, failure)
}

func iterating(j job) bool { return j.State == "running" && j.Progress.Iteration > 0 }

// cancel stops a job through one node, and awaits its end through the next.
func (c *client) cancel(ctx context.Context, node int, id string) error {
	if _, err := c.retry(ctx, post(node, "/v1/jobs/"+id+"/cancel", nil)).expect(http.StatusOK); err != nil {
		return err
	}
	j, err := c.wait(ctx, node+1, id)
	return cmp.Or(err, j.expect("canceled"))
}

func (c *client) result(ctx context.Context, node int, id string) ([]byte, error) {
	return c.retry(ctx, get(node, "/v1/jobs/"+id+"/result")).expect(http.StatusOK)
}

func (c *client) list(ctx context.Context, node int) (all []job, err error) {
	type page struct {
		Jobs []job  `json:"jobs"`
		Next string `json:"next"`
	}
	for cursor := ""; ; {
		p, err := decode[page](c.retry(ctx, get(node, "/v1/jobs?limit=100"+cursor)), http.StatusOK)
		if all = append(all, p.Jobs...); err != nil || p.Next == "" {
			return all, err
		}
		cursor = "&cursor=" + p.Next
	}
}
