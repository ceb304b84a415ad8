package metrics

import (
	"context"
	"math/rand/v2"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/testutil"

	"github.com/twometric/twometric/engine"
	"github.com/twometric/twometric/jobs"
)

func TestCountersAddUpAndNoSeriesAppearsLate(t *testing.T) {
	registry := prometheus.NewRegistry()
	solver := NewSolver(registry)
	series := testutil.CollectAndCount(registry)

	random := rand.New(rand.NewPCG(1, 2))
	iterations, backtracks := map[engine.Method]int{}, map[engine.Method]int{}
	for range 500 {
		result := engine.Result{
			Method:     methods[random.IntN(len(methods))],
			Status:     statuses[random.IntN(len(statuses)-1)],
			Iterations: random.IntN(1000),
			Backtracks: random.IntN(50),
		}
		solver.Solved(&result)
		iterations[result.Method] += result.Iterations
		backtracks[result.Method] += result.Backtracks
	}
	solver.Failed("")
	solver.Failed("a client's text")

	for _, method := range methods {
		if got := testutil.ToFloat64(solver.iterations.WithLabelValues(string(method))); got != float64(iterations[method]) {
			t.Errorf("%s: %v iterations, want %d", method, got, iterations[method])
		}
		if got := testutil.ToFloat64(solver.backtracks.WithLabelValues(string(method))); got != float64(backtracks[method]) {
			t.Errorf("%s: %v backtracks, want %d", method, got, backtracks[method])
		}
	}
	if got := testutil.ToFloat64(solver.solves.WithLabelValues("auto", "failed")); got != 2 {
		t.Errorf("%v failures, want 2", got)
	}
	if got := testutil.CollectAndCount(registry); got != series {
		t.Errorf("the series grew from %d to %d", series, got)
	}
}

func TestQueueDepthIsReadAtEachScrape(t *testing.T) {
	registry := prometheus.NewRegistry()
	var stats jobs.Stats
	QueueDepth(registry, func() jobs.Stats { return stats })
	stats = jobs.Stats{Queued: 7, Running: 2}
	const want = `# HELP twometric_jobs_queued Jobs waiting for a worker, on all nodes.
# TYPE twometric_jobs_queued gauge
twometric_jobs_queued 7
# HELP twometric_jobs_running Jobs being solved, on all nodes.
# TYPE twometric_jobs_running gauge
twometric_jobs_running 2
`
	if err := testutil.GatherAndCompare(registry, strings.NewReader(want)); err != nil {
		t.Error(err)
	}
}

func TestNamesFollowPrometheusConventions(t *testing.T) {
	registry := prometheus.NewRegistry()
	NewSolver(registry)
	QueueWait(registry)(time.Second)
	QueueDepth(registry, func() jobs.Stats { return jobs.Stats{} })
	if problems, err := testutil.GatherAndLint(registry); err != nil || len(problems) > 0 {
		t.Errorf("problems %v, error %v", problems, err)
	}
}

func TestStorageUpFollowsStorageAndDoesNotWaitForEver(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		registry, silent := prometheus.NewRegistry(), false
		StorageUp(registry, func(ctx context.Context) error {
			if silent {
				<-ctx.Done()
			}
			return ctx.Err()
		})
		up := testutil.ToFloat64(registry)
		silent = true
		if down := testutil.ToFloat64(registry); up != 1 || down != 0 {
			t.Errorf("%v while it answers and %v while it is silent", up, down)
		}
	})
}
