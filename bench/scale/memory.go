package main

import (
	"runtime/debug"
	"runtime/metrics"
	"time"
)

// samplePeriod can be this long because the runtime gives memory back slowly.
const samplePeriod = 5 * time.Millisecond

// peakDuring returns the most bytes that the runtime holds while work runs. It
// samples, since the runtime's own total never falls after an earlier job.
func peakDuring(work func()) uint64 {
	debug.FreeOSMemory()
	done := make(chan struct{})
	go func() {
		defer close(done)
		work()
	}()
	ticker := time.NewTicker(samplePeriod)
	defer ticker.Stop()
	var peak uint64
	for {
		select {
		case <-ticker.C:
			peak = max(peak, heldBytes())
		case <-done:
			return max(peak, heldBytes())
		}
	}
}

func heldBytes() uint64 {
	samples := []metrics.Sample{{Name: "/memory/classes/total:bytes"}, {Name: "/memory/classes/heap/released:bytes"}}
	metrics.Read(samples)
	return samples[0].Value.Uint64() - samples[1].Value.Uint64()
}
