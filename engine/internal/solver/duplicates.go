package solver

import (
	"math"
	"math/bits"
	"slices"

	"github.com/twometric/twometric/engine/internal/smooth"
	"github.com/twometric/twometric/engine/internal/team"
)

// duplicates keeps identical columns from entering together, as the rare words of one document would. One
// of them fits as well as all of them, and more make the Hessian larger and singular.
type duplicates struct {
	// class is, by coordinate, the first with the same fingerprint; nil until needed.
	class []int32
	// holder is, by class, 1 + the coordinate that stands for it, and 0 between calls.
	holder []int32
}

// tie is the share of their scale within which the gradients of identical columns agree, whatever the order of their sums.
const tie = 16 * 0x1p-52

// discover looks for identical columns the first time that some of the worst violators tie, and reports
// whether it looked.
func (t *duplicates) discover(s *Solver, worst []ranked) bool {
	const sample = 32
	f, ok := s.f.Smooth.(smooth.Fingerprinted)
	if !ok || t.class != nil || s.f.Penalty.Gamma == 0 || s.f.Penalty.HasRidge() || !s.f.Penalty.Traits().IsPiecewiseLinear || len(worst) < sample {
		return false
	}
	var keys [sample]float64
	for k := range keys {
		keys[k] = worst[k].key
	}
	slices.Sort(keys[:])
	if len(slices.CompactFunc(keys[:], func(a, b float64) bool { return math.Abs(a-b) <= tie })) == sample {
		return false
	}
	prints := team.Take[float64](s.team, len(s.f.X))
	f.Fingerprints(prints)
	t.class, t.holder = classify(s.team, prints), team.Make[int32](s.team, len(prints))
	return true
}

// classify returns the first place of each value. A table with linear probing
// takes a tenth of a map's time, which here would rival the solve.
func classify(t *team.Team, values []float64) []int32 {
	const goldenRatio = 0x9e3779b97f4a7c15
	width := bits.Len(uint(2 * len(values)))
	class, table := team.Take[int32](t, len(values)), team.Make[int32](t, 1<<width)
	for j, v := range values {
		slot := math.Float64bits(v) * goldenRatio >> (64 - width)
		for table[slot] != 0 && values[table[slot]-1] != v { // At least half are empty.
			slot = (slot + 1) % uint64(len(table))
		}
		if table[slot] == 0 {
			table[slot] = int32(j + 1)
		}
		class[j] = table[slot] - 1
	}
	return class
}

// thin drops each violator at 0 that duplicates a column inside a piece or earlier in the list. It also
// requires equal gradients and weights. So a dropped coordinate is optimal once its original is, even if
// two fingerprints collide.
func (t *duplicates) thin(s *Solver, inside []int, violators []ranked, g, scale []float64) []ranked {
	if t.class == nil {
		return violators
	}
	for _, j := range inside {
		t.holder[t.class[j]] = int32(j + 1)
	}
	h := s.f.Penalty
	violators = slices.DeleteFunc(violators, func(v ranked) bool {
		j := v.coordinate
		original := int(t.holder[t.class[j]]) - 1
		if original < 0 {
			t.holder[t.class[j]] = int32(j + 1)
			return false
		}
		return s.f.X[j] == 0 && math.Abs(g[j]-g[original]) <= tie*scale[j] && h.L1(j) == h.L1(original)
	})
	for _, j := range inside {
		t.holder[t.class[j]] = 0
	}
	for _, v := range violators {
		t.holder[t.class[v.coordinate]] = 0
	}
	return violators
}
