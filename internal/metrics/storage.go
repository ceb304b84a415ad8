package metrics

import (
	"context"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promauto"
)

// storageTimeout keeps a scrape short while storage is silent.
const storageTimeout = time.Second

// StorageUp registers the gauge of storage's health, which calls ready at each scrape.
func StorageUp(registry prometheus.Registerer, ready func(context.Context) error) {
	promauto.With(registry).NewGaugeFunc(prometheus.GaugeOpts{
		Name: "twometric_storage_up",
		Help: "1 if job storage answered this node at the scrape, and 0 if not.",
	}, func() float64 {
		ctx, cancel := context.WithTimeout(context.Background(), storageTimeout)
		defer cancel()
		if ready(ctx) != nil {
			return 0
		}
		return 1
	})
}

// StoredBytes registers the gauge of stored bytes, which calls stored at each scrape.
func StoredBytes(registry prometheus.Registerer, stored func() int64) {
	promauto.With(registry).NewGaugeFunc(prometheus.GaugeOpts{
		Name: "twometric_stored_bytes",
		Help: "Bytes of jobs, results and matrices in storage, on all nodes.",
	}, func() float64 { return float64(stored()) })
}

// StorageBudget registers the gauge of the budget, which calls budget at each scrape.
func StorageBudget(registry prometheus.Registerer, budget func() int64) {
	promauto.With(registry).NewGaugeFunc(prometheus.GaugeOpts{
		Name: "twometric_storage_budget_bytes",
		Help: "The stored bytes at which new work is refused: the least that the flag, the disk and NATS allow.",
	}, func() float64 { return float64(budget()) })
}
