package tiled

import "github.com/twometric/twometric/engine/internal/kernel"

const (
	// cachedHeight rows of a vector fit the first-level cache, and mostHeight have 16-bit numbers.
	cachedHeight, mostHeight = 1 << 12, 1 << 16
	// leastRun entries of a column in a window repay finding that column's coefficient.
	leastRun = 6
	// threadEntries repay a window of their own, so that another thread can take it.
	threadEntries = 1 << 15
)

// Windows cut rows into Count ranges, all but the last of the same Height.
type Windows struct{ Rows, Height, Count int }

// A window is one of them, with its rows from top to bottom-1.
type window struct{ number, top, bottom int }

// NewWindows suits a matrix with that shape and so many entries, whose products so many threads may share.
func NewWindows(rows, columns, entries, threads int) Windows {
	height := min(max(cachedHeight, leastRun*float64(rows)*float64(columns)/float64(entries+1)), mostHeight)
	count := kernel.RoundUp(kernel.CeilDiv(max(rows, 1), int(height)), min(threads, 1+entries/threadEntries))
	w := Windows{Rows: rows, Height: kernel.RoundUp(kernel.CeilDiv(max(rows, 1), count), kernel.SliceLanes)}
	w.Count = kernel.CeilDiv(rows, w.Height)
	return w
}

// Reach bounds the windows in which a line with those ascending indices has entries.
func (w Windows) Reach(index []int32) int {
	if len(index) == 0 {
		return 0
	}
	return int(uint32(index[len(index)-1])/uint32(w.Height)-uint32(index[0])/uint32(w.Height)) + 1
}

func (w Windows) at(k int) window { return window{k, k * w.Height, min((k+1)*w.Height, w.Rows)} }
