package constrained

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/twometric/twometric/engine/internal/constraint"
)

// polish puts on its break each entry that is nearer than the multipliers can tell, and then
// removes what is left of the rows' residuals. Either is left undone if it would do harm.
func (s *Solver) polish(l *lagrangian) {
	const mostRise = 1e-7
	x, rows := l.polished, l.system.Own
	most, isNearlyFeasible := s.Value()+l.Discount()+l.f.Noise(mostRise), l.isNearlyFeasible()
	// project reports whether x then meets the rows.
	project := func(x []float64) bool {
		if rows.Violation(x) > constraint.Tolerance/10 && isNearlyFeasible {
			rows.Polish(x, s.NearestBreak)
		}
		return rows.Violation(x) <= constraint.Tolerance
	}
	copy(l.unpolished, s.X())
	if s.snap(l, x) && project(x) {
		// If it is the only one that meets the rows, its gap shows the cost.
		if s.settleAt(l, x); s.Value() <= most || rows.Violation(l.unpolished) > constraint.Tolerance {
			return
		}
	}
	if copy(x, l.unpolished); !project(x) {
		copy(x, l.unpolished)
	}
	s.settleAt(l, x)
}

func (s *Solver) settleAt(l *lagrangian, x []float64) {
	if !slices.Equal(x, s.X()) {
		s.MoveTo(x)
	}
	l.Settle()
}

// snap sets x to the point, with the entries that only the rows keep off a break on it. It reports whether there are any.
func (s *Solver) snap(l *lagrangian, x []float64) (hasSnapped bool) {
	const blur = 1e-8
	scale, largest := l.f.Scales(s.F.Support), floats.Norm(s.X(), math.Inf(1))
	ownScale := s.F.Scales(s.F.Support)
	copy(x, s.X())
	for _, j := range s.F.Support {
		if !s.Rows.Involves(j) && s.F.Penalty.Block(j) == nil {
			continue
		}
		radius := blur * scale[j] / l.f.Typical(j)
		if l.units[j] > 0 {
			size := ownScale[j] / l.units[j]
			if s.F.Penalty.Block(j) == nil { // A group that should be 0 may be all that x has.
				size = min(size, largest)
			}
			radius = max(radius, blur/10*size)
		}
		if edge := s.NearestBreak(j, x[j]); edge != x[j] && math.Abs(x[j]-edge) <= radius {
			x[j], hasSnapped = edge, true
		}
	}
	return hasSnapped
}

// isNearlyFeasible reports whether projecting onto the rows would leave the objective as it is.
func (l *lagrangian) isNearlyFeasible() bool {
	const mostPull = 1e-6
	_, isMet := l.Residual(math.Inf(1))
	return isMet || l.Pull(l.f.Scales(l.f.All)) <= mostPull
}

// isBlurred reports whether an entry is so near a break that only the rows' tolerance may be keeping it off.
func (s *Solver) isBlurred() bool {
	x := s.X()
	near := constraint.Tolerance * floats.Norm(x, math.Inf(1))
	return slices.ContainsFunc(s.F.All, func(j int) bool {
		if !s.F.Penalty.Inside(j, s.F.X[j]) || !s.Rows.Involves(j) {
			return false
		}
		off := math.Abs(x[j] - s.NearestBreak(j, x[j]))
		return off > 0 && off <= near
	})
}
