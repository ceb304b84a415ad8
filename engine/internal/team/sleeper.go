package team

import (
	"sync/atomic"
	"time"
)

const (
	// spinTime outlasts most of the work that a solve does on one thread between two runs. Under a
	// hypervisor, a thread that has parked may take as long to return.
	spinTime = 400 * time.Microsecond
	// pollsPerClockRead keeps the clock from slowing the response to new work.
	pollsPerClockRead = 128
)

// A sleeper lets one goroutine wait for a condition that others bring about.
type sleeper struct {
	parked atomic.Bool
	alarm  chan struct{} // holds one token, so wake never blocks
}

// await returns once ready is true. Whoever makes it true must then call wake.
func (s *sleeper) await(ready func() bool) {
	for !spin(ready) {
		s.parked.Store(true)
		if ready() && s.parked.Swap(false) {
			return
		}
		<-s.alarm
	}
}

func (s *sleeper) wake() {
	if s.parked.Load() && s.parked.Swap(false) {
		s.alarm <- struct{}{}
		handOver()
	}
}

// handOver lets an idle thread take the goroutine just readied at once. The
// scheduler reserves the latest for this thread, which is busy, and others sleep
// some 70 µs before they steal it, so an empty goroutine takes that place.
func handOver() { go func() {}() }

// spin polls ready for spinTime, and reports whether it came true.
func spin(ready func() bool) bool {
	if ready() {
		return true
	}
	for start := time.Now(); time.Since(start) < spinTime; {
		for range pollsPerClockRead {
			if ready() {
				return true
			}
		}
	}
	return false
}
