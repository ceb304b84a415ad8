package qp

import (
	"math"
	"slices"
)

// Where solutions lie all along a ray, interior-point steps end about as far out on it as their start was wide.
// Rounding errors grow with that distance. This file guards against them.

// isLost is true of values or multipliers so far out that rounding hides the objective. Any point there would pass for a solution.
func (f *face) isLost() bool {
	const farValues, farMultipliers, mostShare = 1e4, 1e6, 1e-5
	s := f.measure(f.x, f.y, f.gradientAt)
	hides := func(slope float64) bool { return epsilon*slope*s.primal > mostShare*math.Abs(f.value()) }
	return s.primal > farValues*f.expected.primal && hides(f.pull) || s.dual > farMultipliers*f.expected.dual && hides(s.dual)
}

// largestBreak is the size of the largest bound or kink within that limit.
func (f *face) largestBreak(limit float64) (size float64) {
	for k, t := range f.Terms {
		for _, at := range [...]float64{t.Lower, t.Kink, t.Upper} {
			if at = math.Abs(at) / f.unit[k]; at < limit {
				size = max(size, at)
			}
		}
	}
	return size
}

// pullIn solves again from a narrow start, if the solution has lost digits and its face comes far nearer to the Origin.
// It reports whether there is still a solution.
func (s *Solver) pullIn() bool {
	const far, leastShare = 30, 1e-13
	f, m := s.face, s.interior
	size := f.measure(f.x, f.y, f.gradientAt).primal
	if epsilon*f.pull*size <= leastShare*math.Abs(f.value()) {
		return true
	}
	// Far out, rows that conflict would seem to agree.
	isExact := f.evaluate().primal <= exact
	first, places := guide{x: slices.Clone(f.x), y: slices.Clone(f.y), stiffness: slices.Clone(m.stiffness), sizes: f.sizes}, slices.Clone(f.places)
	f.begin(guide{x: f.Origin, y: first.y, sizes: first.sizes})
	f.iterate()
	near := f.measure(f.x, f.y, f.gradientAt)
	limits := f.largestBreak(size / far)
	isCone := limits == 0 && near.primal <= exact*size // It has no size of its own.
	if near.primal = max(near.primal, limits); isCone || !(size > far*near.primal) {
		copy(f.x, first.x)
		copy(f.y, first.y)
		f.evaluate()
		return true
	}
	expected := f.expected
	m.startAt(f.x, sizes{near.primal, max(near.dual, m.expected.dual)})
	if s.descend() && f.measure(f.x, f.y, f.gradientAt).primal < size {
		return true
	}
	f.expected = expected
	copy(f.places, places)
	f.reset()
	return isExact && f.finish(first, 1)
}
