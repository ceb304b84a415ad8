//go:build linux

package systemtest

import (
	"bytes"
	"cmp"
	"fmt"
	"net/http"
	"net/url"
	"sync"
	"testing"
	"time"

	"golang.org/x/sync/errgroup"
)

// entry is what a client knows of a job that it has seen through.
type entry struct {
	key    string
	body   []byte
	job    job
	result []byte // As first read. Its solve_seconds tells one attempt's from another's.
}

// ledger submits jobs as careful clients would, and keeps what they were told.
type ledger struct {
	t        *testing.T
	client   *client
	callback string // The URL that every job names, if any.
	clients  sync.WaitGroup

	mu      sync.Mutex
	seeds   int
	entries []*entry
}

func newLedger(t *testing.T, c *client, callback string) *ledger {
	l := &ledger{t: t, client: c, callback: callback}
	t.Cleanup(l.clients.Wait) // The test's context has ended by then.
	return l
}

// spawn runs a client, whose error fails the test.
func (l *ledger) spawn(run func() error) {
	l.clients.Go(func() {
		if err := run(); err != nil && l.t.Context().Err() == nil {
			l.t.Error(err)
		}
	})
}

// order is an accepted job that has yet to be settled.
type order struct {
	*entry
	problem problem
	node    int // It accepted the job, unless it was down.
}

var priorities = []string{"high", "normal", "normal", "low"}

// draft returns a new problem under a key of its own, and the request that submits it.
func (l *ledger) draft(build func(seed int) problem) (order, call) {
	l.mu.Lock()
	l.seeds++
	seed := l.seeds
	l.mu.Unlock()
	p := build(seed)
	o := order{entry: &entry{key: fmt.Sprint("job-", seed), body: p.body}, problem: p, node: seed}
	query := url.Values{"name": {o.key}, "priority": {priorities[seed%len(priorities)]}}
	if l.callback != "" {
		query.Set("callback", l.callback)
	}
	r := post(o.node, "/v1/jobs?"+query.Encode(), o.body)
	r.idempotencyKey = o.key
	return o, r
}

// place submits a new problem until it is accepted.
func (l *ledger) place(build func(seed int) problem) (o order, err error) {
	o, r := l.draft(build)
	o.job, err = decode[job](l.client.retry(l.t.Context(), r), http.StatusAccepted)
	return o, err
}

// offer submits a new problem once. Nothing else may submit meanwhile.
func (l *ledger) offer(build func(seed int) problem) (o order, accepted bool) {
	o, r := l.draft(build)
	a := l.client.once(l.t.Context(), r)
	if a.status == http.StatusTooManyRequests {
		l.seeds--
		return o, false
	}
	var err error
	o.job, err = decode[job](a, http.StatusAccepted)
	check(l.t, err)
	return o, true
}

// settle awaits the job's end on the other node, by a wait or by events, and
// judges its result.
func (l *ledger) settle(o order, state string) (err error) {
	ctx, id, await := l.t.Context(), o.job.ID, l.client.wait
	if o.node%3 == 0 {
		await = l.client.follow
	}
	if o.job, err = await(ctx, o.node+1, id); cmp.Or(err, o.job.expect(state)) != nil {
		return cmp.Or(err, o.job.expect(state))
	}
	if o.result, err = l.client.result(ctx, o.node, id); err != nil {
		return err
	}
	if err := o.problem.verify(o.result); err != nil {
		return fmt.Errorf("job %s: %w", id, err)
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	l.entries = append(l.entries, o.entry)
	return nil
}

// mixed is mostly small problems, with some of each kind that is stored or run differently.
func mixed(seed int) problem {
	switch seed % 25 {
	case 3, 16:
		return planted(seed, 4000, 40) // A payload of two chunks.
	case 9, 21:
		return wide(seed)
	case 12:
		return slow(seed, 0.5)
	}
	return planted(seed, 30, 8)
}

// stream starts count clients at a steady pace, and returns when a fifth have begun.
func (l *ledger) stream(count int) {
	underWay := make(chan struct{})
	l.clients.Go(func() {
		for i := range count {
			l.spawn(func() error {
				o, err := l.place(mixed)
				if err != nil {
					return err
				}
				return l.settle(o, "succeeded")
			})
			if i == count/5 {
				close(underWay)
			}
			time.Sleep(80 * time.Millisecond)
		}
	})
	<-underWay
}

// audit checks that every node has exactly the jobs submitted, as they first ended.
func (l *ledger) audit() {
	if len(l.entries) != l.seeds {
		l.t.Errorf("%d of %d jobs were seen through", len(l.entries), l.seeds)
	}
	for node := range l.client.nodes {
		listed, err := l.client.list(l.t.Context(), node)
		check(l.t, err)
		if len(listed) != l.seeds {
			l.t.Errorf("node %d lists %d jobs, and %d were submitted", node, len(listed), l.seeds)
		}
		var group errgroup.Group
		group.SetLimit(8)
		for _, e := range l.entries {
			group.Go(func() error { return l.auditEntry(node, e) })
		}
		check(l.t, group.Wait())
	}
}

func (l *ledger) auditEntry(node int, e *entry) error {
	ctx := l.t.Context()
	repeat, err := l.client.submit(ctx, node, e.key, e.body)
	if err != nil {
		return err
	}
	if repeat != e.job || repeat.Name != e.key {
		return fmt.Errorf("node %d answers a repeat with %+v, and the job ended as %+v", node, repeat, e.job)
	}
	var result []byte
	err = eventually(ctx, func() (err error) { // On this node alone.
		result, err = l.client.once(ctx, get(node, "/v1/jobs/"+e.job.ID+"/result")).expect(http.StatusOK)
		return err
	})
	if err == nil && !bytes.Equal(result, e.result) {
		err = fmt.Errorf("node %d has a second result for job %s", node, e.job.ID)
	}
	return err
}
