package api

import (
	"runtime"
	"testing"
)

func TestOnlyALargeBodyThatArrivedEarnsACollection(t *testing.T) {
	const huge = 1 << 40
	var r recycler
	forced := func(length int64) uint32 {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		r.before(length)
		runtime.ReadMemStats(&after)
		return after.NumForcedGC - before.NumForcedGC
	}
	r.after(largeBody - 1)
	if forced(huge) != 0 {
		t.Error("a small body earned a collection")
	}
	r.after(largeBody)
	if got := [...]uint32{forced(largeBody - 1), forced(huge), forced(huge)}; got != [...]uint32{0, 1, 0} {
		t.Errorf("a small body and two large ones forced %v collections", got)
	}
}
