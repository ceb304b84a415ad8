package main

import (
	"math"

	"github.com/KimMachineGun/automemlimit/memlimit"
)

const (
	leastMemoryBytes = 64 << 20
	// unknownMemoryBytes stands in where the system does not tell its memory.
	unknownMemoryBytes = 4 << 30
)

// defaultMemoryBytes is four fifths of the cgroup's memory or the machine's,
// whichever is less. The rest is for the binary, the kernel and the page cache.
func defaultMemoryBytes() int64 {
	least := uint64(math.MaxInt64)
	for _, source := range []memlimit.Provider{memlimit.FromCgroup, memlimit.FromSystem} {
		if limit, err := source(); err == nil {
			least = min(least, limit)
		}
	}
	if least == math.MaxInt64 {
		least = unknownMemoryBytes
	}
	return int64(least / 5 * 4)
}

// memoryShares divide -memory-bytes. A tenth is left over, for storage, the
// index of jobs and the collector.
type memoryShares struct{ bodies, solves, cache int64 }

func (s settings) memoryShares() memoryShares {
	tenth := s.memoryBytes / 10
	cache := min(tenth, s.matrixCacheBytes)
	if s.role == roleWorker {
		return memoryShares{solves: 8 * tenth, cache: cache}
	}
	return memoryShares{bodies: 3 * tenth, solves: 5 * tenth, cache: cache}
}
