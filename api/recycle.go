package api

import (
	"runtime"
	"runtime/metrics"
	"sync/atomic"
)

const (
	// largeBody is a length whose reading takes far longer than a collection.
	largeBody = 16 << 20
	// scanCost is how many bytes of fresh memory cost as much as scanning one.
	scanCost = 4
)

// recycler lets a large body reuse the memory of earlier ones. At the collector's
// own pace the heap would first triple, and under a hypervisor a fresh page costs
// several times as much as the upload of its bytes.
type recycler struct {
	// owed is set by bytes that have arrived, so headers alone force no collection.
	owed atomic.Bool
}

// before takes the length that a body announces.
func (r *recycler) before(length int64) {
	if length >= largeBody && r.owed.Load() && scannableBytes() < length/scanCost && r.owed.Swap(false) {
		runtime.GC()
	}
}

// after takes the length that was read.
func (r *recycler) after(length int64) {
	if length >= largeBody {
		r.owed.Store(true)
	}
}

// scannableBytes is the work of a collection, in which matrices have no part.
func scannableBytes() int64 {
	sample := []metrics.Sample{{Name: "/gc/scan/total:bytes"}}
	metrics.Read(sample)
	return int64(sample[0].Value.Uint64())
}
