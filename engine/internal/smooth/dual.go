package smooth

import (
	"math"
	"slices"

	"github.com/twometric/twometric/engine/internal/dense"
	"github.com/twometric/twometric/engine/internal/kernel"
	"github.com/twometric/twometric/engine/internal/loss"
)

const (
	// mostProjected is the most columns that a dual point is made orthogonal to.
	mostProjected = 2000
	// leastPivot is how independent they must be for that to be trusted.
	leastPivot = 1e-9
)

// Dual is a point u of a convex linear model's dual problem, near the slopes of
// the loss at the current point.
type Dual struct {
	linear *Linear
	u      []float64
	// Slack·‖aⱼ‖ bounds the difference between Σᵢ wᵢuᵢaᵢⱼ and the loss's gradient.
	Slack float64
}

// Dual returns a dual point orthogonal to the given columns, whose coordinates
// nothing restrains. Failing that, ok is false and only its multiple 0 is of use.
func (l *Linear) Dual(unrestrained []int) (dual Dual, ok bool) {
	u := l.dz
	copy(u, l.now.Slope)
	switch {
	case len(unrestrained) == 0:
		ok = true
	case len(unrestrained) == 1 && l.A.HasIntercept() && unrestrained[0] == l.A.Cols-1:
		ok = true
		l.balance(u)
	case len(unrestrained) <= mostProjected:
		ok = l.project(u, unrestrained)
	}
	var squares float64
	for i, w := range l.w {
		moved := u[i] - l.now.Slope[i]
		squares += w * moved * moved
	}
	return Dual{l, u, math.Sqrt(squares) + l.drift + 4*epsilon*math.Sqrt(l.now.slopeSquares)}, ok
}

// balance makes u sum to 0 by shrinking the heavier sign, which cannot leave
// the conjugate's domain.
func (l *Linear) balance(u []float64) {
	var positive, negative float64
	for i, w := range l.w {
		positive += w * max(u[i], 0)
		negative += w * max(-u[i], 0)
	}
	for i, v := range u {
		if v > 0 && positive > negative {
			u[i] *= negative / positive
		} else if v < 0 && negative > positive {
			u[i] *= positive / negative
		}
	}
}

// project makes u orthogonal to the columns, as a Newton step in their
// coordinates would. Weighing by curvature keeps it in the conjugate's domain
// near the optimum.
func (l *Linear) project(u []float64, which []int) bool {
	d := slices.Clone(l.now.Curvature)
	kernel.Mul(d, d, l.w)
	gram := make([][]float64, len(which))
	for i := range gram {
		gram[i] = make([]float64, i+1)
	}
	l.columns.Select(which)
	l.columns.Gram(0, d, gram)
	factor := dense.NewCholesky(dense.NewOps(l.team))
	if !factor.Append(len(which), func(i int, row []float64) { copy(row, gram[i]) }) {
		return false
	}
	for i, row := range gram {
		if factor.Pivot(i) < leastPivot*row[i] {
			return false
		}
	}
	weighted, step := d, make([]float64, len(which))
	for range 3 { // iterative refinement
		kernel.Mul(weighted, u, l.w)
		l.columns.Dots(weighted, step)
		factor.Solve(step)
		for i, dz := range l.columns.Image(step) {
			u[i] -= l.now.Curvature[i] * dz
		}
	}
	return true
}

// LossGap is the loss's share of the duality gap at the dual point share·u. It
// includes the rounding error of the loss itself.
func (d Dual) LossGap(share float64) float64 {
	l := d.linear
	conjugate := l.Loss.(loss.Convex)
	var gap, size float64
	for i, w := range l.w {
		if w > 0 {
			gap += w * conjugate.FenchelGap(l.now.z[i], l.b[i], l.now.Value[i], share*d.u[i])
			size += w * math.Abs(l.now.Value[i])
		}
	}
	if !l.precise {
		size += math.Sqrt(l.now.slopeSquares) * l.reach
	}
	return gap + 4*epsilon*size
}
