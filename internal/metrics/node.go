package metrics

import (
	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promauto"

	"github.com/twometric/twometric/jobs"
)

// Activity registers the metrics of this node's own part of the jobs, which call
// activity at each scrape. They come from the queue, since a job may end without
// reaching the solver.
func Activity(registry prometheus.Registerer, activity func() jobs.Activity) {
	with := promauto.With(registry)
	with.NewGaugeFunc(prometheus.GaugeOpts{
		Name: "twometric_jobs_held",
		Help: "Jobs that this node's workers hold.",
	}, func() float64 { return float64(activity().Held) })

	finished := func(state jobs.State, count func() int64) {
		with.NewCounterFunc(prometheus.CounterOpts{
			Name:        "twometric_jobs_finished_total",
			Help:        "Jobs that this node ended, whether or not they ran.",
			ConstLabels: prometheus.Labels{"state": string(state)},
		}, func() float64 { return float64(count()) })
	}
	finished(jobs.Succeeded, func() int64 { return activity().Succeeded })
	finished(jobs.Failed, func() int64 { return activity().Failed })
	finished(jobs.Canceled, func() int64 { return activity().Canceled })
}
