package metrics

import (
	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promauto"

	"github.com/twometric/twometric/jobs"
)

// Activity registers the metrics of this node's own part of the jobs, which call
// activity at each scrape.
func Activity(registry prometheus.Registerer, activity func() jobs.Activity) {
	promauto.With(registry).NewGaugeFunc(prometheus.GaugeOpts{
		Name: "twometric_jobs_held",
		Help: "Jobs that this node's workers hold.",
	}, func() float64 { return float64(activity().Held) })
	registry.MustRegister(canceledJobs(activity))
}

// canceledJobs adds a series to the counter of [Solver.FinishedJob]. It comes from
// the queue, since a job canceled while it waits never reaches the solver.
type canceledJobs func() jobs.Activity

// Describe sends nothing, which lets two collectors share a name.
func (canceledJobs) Describe(chan<- *prometheus.Desc) {}

func (activity canceledJobs) Collect(metrics chan<- prometheus.Metric) {
	desc := prometheus.NewDesc(finishedName, finishedHelp, []string{"state"}, nil)
	metrics <- prometheus.MustNewConstMetric(desc, prometheus.CounterValue, float64(activity().Canceled), string(jobs.Canceled))
}
