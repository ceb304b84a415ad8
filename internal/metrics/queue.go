package metrics

import (
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promauto"

	"github.com/twometric/twometric/jobs"
)

// QueueWait registers the histogram of queue waits and returns its recorder,
// for [jobs.Config.ObserveQueueWait].
func QueueWait(registry prometheus.Registerer) func(time.Duration) {
	waits := promauto.With(registry).NewHistogram(prometheus.HistogramOpts{
		Name:    "twometric_job_queue_wait_seconds",
		Help:    "Time from the submission of a job to the start of its first attempt.",
		Buckets: SecondsBuckets(),
	})
	return func(wait time.Duration) { waits.Observe(wait.Seconds()) }
}

// QueueDepth registers the gauges of unfinished jobs, which call stats at each
// scrape.
func QueueDepth(registry prometheus.Registerer, stats func() jobs.Stats) {
	with := promauto.With(registry)
	with.NewGaugeFunc(prometheus.GaugeOpts{
		Name: "twometric_jobs_queued",
		Help: "Jobs waiting for a worker, on all nodes.",
	}, func() float64 { return float64(stats().Queued) })
	with.NewGaugeFunc(prometheus.GaugeOpts{
		Name: "twometric_jobs_running",
		Help: "Jobs being solved, on all nodes.",
	}, func() float64 { return float64(stats().Running) })
}
