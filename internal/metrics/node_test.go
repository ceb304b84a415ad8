package metrics

import (
	"strings"
	"testing"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/testutil"

	"github.com/twometric/twometric/jobs"
)

func TestFinishedJobsHaveEveryState(t *testing.T) {
	registry := prometheus.NewRegistry()
	Activity(registry, func() jobs.Activity { return jobs.Activity{Held: 2, Succeeded: 1, Canceled: 3} })
	const want = `
# HELP twometric_jobs_finished_total Jobs that this node ended, whether or not they ran.
# TYPE twometric_jobs_finished_total counter
twometric_jobs_finished_total{state="canceled"} 3
twometric_jobs_finished_total{state="failed"} 0
twometric_jobs_finished_total{state="succeeded"} 1
# HELP twometric_jobs_held Jobs that this node's workers hold.
# TYPE twometric_jobs_held gauge
twometric_jobs_held 2
`
	if err := testutil.GatherAndCompare(registry, strings.NewReader(want), "twometric_jobs_finished_total", "twometric_jobs_held"); err != nil {
		t.Error(err)
	}
}
