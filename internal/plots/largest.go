package plots

import (
	"math"
	"slices"

	"github.com/twometric/twometric/engine"
	"github.com/twometric/twometric/internal/report"
)

// maxFeatures is the most entries of x that a plot shows.
const maxFeatures = 36

// largest returns the indices of the entries that reach the greatest magnitude
// in any of points, greatest first. It leaves out those that are always 0.
func largest(points ...*engine.Result) (indices []int) {
	var peaks []float64
	var threshold float64
	for _, point := range points {
		for j, value := range report.Entries(point) {
			peak := math.Abs(value)
			if peak <= threshold {
				continue
			}
			if k := slices.Index(indices, j); k >= 0 {
				peak = max(peak, peaks[k])
				indices, peaks = slices.Delete(indices, k, k+1), slices.Delete(peaks, k, k+1)
			}
			k := 0
			for k < len(peaks) && peaks[k] >= peak {
				k++
			}
			indices, peaks = slices.Insert(indices, k, j), slices.Insert(peaks, k, peak)
			if len(peaks) >= maxFeatures {
				indices, peaks, threshold = indices[:maxFeatures], peaks[:maxFeatures], peaks[maxFeatures-1]
			}
		}
	}
	return indices
}

// thinned returns at most limit of items, evenly spaced and with both ends.
func thinned[T any](items []T, limit int) []T {
	if len(items) <= limit {
		return items
	}
	kept := make([]T, limit)
	for k := range kept {
		kept[k] = items[k*(len(items)-1)/(limit-1)]
	}
	return kept
}

func upTo(n int) []int {
	indices := make([]int, n)
	for j := range indices {
		indices[j] = j
	}
	return indices
}
