//go:build linux

package systemtest

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"golang.org/x/sync/errgroup"
)

// load sends jobs and direct solves in equal numbers, and never sends one again.
type load struct {
	client   *client
	problems []problem

	sent, solved, finished, refusedSolves, refusedJobs atomic.Int64
	newest                                             atomic.Pointer[string] // The id of the job accepted last.
}

func newLoad(server *process) *load {
	l := &load{client: newClient(server)}
	for seed := range 15 {
		l.problems = append(l.problems, crawl(seed, "iteration_limit", object{"max_iterations": 200}))
	}
	return l
}

func (l *load) refused() int64 { return l.refusedSolves.Load() + l.refusedJobs.Load() }

// one sends a request, which must be refused properly or answered rightly.
func (l *load) one(ctx context.Context) error {
	n := int(l.sent.Add(1))
	p, path, refused := l.problems[n%len(l.problems)], "/v1/solve", &l.refusedSolves
	if n%2 == 1 {
		path, refused = "/v1/jobs", &l.refusedJobs
	}
	a, done := l.client.once(ctx, post(0, path, p.body)), &l.solved
	if a.status == http.StatusTooManyRequests {
		refused.Add(1)
		if a.header.Get("Retry-After") == "" {
			return errors.New("a 429 has no Retry-After")
		}
		return nil
	}
	if path == "/v1/jobs" {
		j, err := decode[job](a, http.StatusAccepted)
		if err != nil {
			return err
		}
		l.newest.Store(&j.ID)
		j, err = l.client.wait(ctx, 0, j.ID)
		if err := cmp.Or(err, j.expect("succeeded")); err != nil {
			return err
		}
		a, done = l.client.retry(ctx, get(0, "/v1/jobs/"+j.ID+"/result")), &l.finished
	}
	body, err := a.expect(http.StatusOK)
	if err != nil {
		return err
	}
	done.Add(1)
	return p.verify(body)
}

// capacity returns the answers a second to clients that keep every worker busy.
func (l *load) capacity(ctx context.Context, span time.Duration) (float64, error) {
	var clients errgroup.Group
	began := time.Now()
	for range 8 {
		clients.Go(func() (err error) {
			for err == nil && time.Since(began) < span {
				err = l.one(ctx)
			}
			return err
		})
	}
	err := clients.Wait()
	return float64(l.solved.Load()+l.finished.Load()) / time.Since(began).Seconds(), err
}

// offer sends at a fixed rate however slow the answers are, and then waits for them.
func (l *load) offer(ctx context.Context, rate float64, span time.Duration) error {
	clients, ctx := errgroup.WithContext(ctx)
	began, gap := time.Now(), time.Duration(float64(time.Second)/rate)
	for due := time.Duration(0); due < span && ctx.Err() == nil; due += gap {
		time.Sleep(due - time.Since(began))
		clients.Go(func() error { return l.one(ctx) })
	}
	return clients.Wait()
}

// vitals are samples of a server under load.
type vitals struct {
	residentMiB     []int
	status, metrics []time.Duration
}

func (l *load) observe(ctx context.Context, span time.Duration) (v vitals, err error) {
	timed := func(path string) time.Duration {
		began := time.Now()
		_, failure := l.client.once(ctx, get(0, path)).expect(http.StatusOK)
		err = cmp.Or(err, failure)
		return time.Since(began)
	}
	for began := time.Now(); err == nil && time.Since(began) < span; time.Sleep(200 * time.Millisecond) {
		if id := l.newest.Load(); id != nil {
			v.status = append(v.status, timed("/v1/jobs/"+*id))
		}
		v.metrics = append(v.metrics, timed("/metrics"))
		resident, failure := l.client.nodes[0].residentBytes()
		v.residentMiB, err = append(v.residentMiB, resident>>20), cmp.Or(err, failure)
	}
	return v, err
}

func quantile[T cmp.Ordered](values []T, share float64) T {
	return slices.Sorted(slices.Values(values))[int(share*float64(len(values)-1))]
}

func TestOverloadIsRefusedCleanly(t *testing.T) {
	measure, span, queue, retention := time.Second, 2*time.Second, "4", "1m"
	if *full {
		measure, span, queue, retention = 10*time.Second, time.Minute, "100", "5s"
	}
	server := launchServer(t, "server", "-data-dir", t.TempDir(), "-workers", "2",
		"-max-queued-jobs", queue, "-job-retention", retention, "-memory-bytes", fmt.Sprint(128<<20))
	awaitReady(server)
	capacity, err := newLoad(server).capacity(t.Context(), measure)
	check(t, err)

	// Other tests may have slowed the measurement, so the short form tries higher rates too.
	for factor := 2.0; ; factor *= 2 {
		l := newLoad(server)
		var (
			observer   sync.WaitGroup
			v          vitals
			unobserved error
		)
		observer.Go(func() { v, unobserved = l.observe(t.Context(), span) })
		err := l.offer(t.Context(), factor*capacity, span)
		observer.Wait()
		check(t, cmp.Or(err, unobserved))
		t.Logf("capacity %.0f/s; %v at %v times that: %d sent; %d solves answered and %d refused; %d jobs finished and %d refused; answers by status %v",
			capacity, span, factor, l.sent.Load(), l.solved.Load(), l.refusedSolves.Load(), l.finished.Load(), l.refusedJobs.Load(), l.client.counts())
		for status, count := range l.client.counts() {
			if status/100 != 2 && status != http.StatusTooManyRequests {
				t.Errorf("%d answers had the status %d", count, status)
			}
		}
		if l.refused() == 0 && !*full && factor < 16 {
			continue
		}
		if l.refused() == 0 || l.solved.Load() == 0 || l.finished.Load() == 0 {
			t.Fatal("expected some requests to be refused, and some of each kind to be answered")
		}
		if *full {
			v.judge(t)
		}
		return
	}
}

// judge is for the full form: a short run has no plateau, and shares its machine.
func (v vitals) judge(t *testing.T) {
	var medians []int
	for part := range slices.Chunk(v.residentMiB, (len(v.residentMiB)+5)/6) {
		medians = append(medians, quantile(part, 0.5))
	}
	t.Logf("resident MiB: median of each sixth of the run %v, peak %d", medians, slices.Max(v.residentMiB))
	if middle, last := medians[2], medians[len(medians)-1]; float64(last) > 1.2*float64(middle) {
		t.Errorf("memory grew from %d MiB to %d MiB in the second half", middle, last)
	}
	for name, times := range map[string][]time.Duration{"status": v.status, "/metrics": v.metrics} {
		t.Logf("%s: %d probes, median %v, 99th percentile %v, longest %v", name, len(times), quantile(times, 0.5), quantile(times, 0.99), slices.Max(times))
		if quantile(times, 0.99) > time.Second {
			t.Errorf("%s was starved", name)
		}
	}
}
