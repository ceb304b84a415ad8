package smooth

import (
	"math"
	"slices"

	"github.com/twometric/twometric/engine/internal/dense"
	"github.com/twometric/twometric/engine/internal/design"
	"github.com/twometric/twometric/engine/internal/kernel"
	"github.com/twometric/twometric/engine/internal/loss"
	"github.com/twometric/twometric/engine/internal/team"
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
		ok = l.project(u, unrestrained, l.now.Curvature)
		if !ok && slices.Contains(l.now.Curvature, 0) { // too few samples may be curved
			copy(u, l.now.Slope)
			ok = l.project(u, unrestrained, slices.Repeat([]float64{1}, len(u)))
		}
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
func (l *Linear) project(u []float64, which []int, curvature []float64) bool {
	d := slices.Clone(curvature)
	kernel.Mul(d, d, l.w)
	gram := make([][]float64, len(which))
	for i := range gram {
		gram[i] = make([]float64, i+1)
	}
	l.columns.Select(which)
	l.columns.Gram(0, d, gram)
	factor, basis := independent(l.team, gram)
	weighted, step, packed := d, make([]float64, len(which)), make([]float64, len(basis))
	dots := func() {
		kernel.Mul(weighted, u, l.w)
		l.columns.Dots(weighted, step)
	}
	for range 3 { // iterative refinement
		dots()
		for k, i := range basis {
			packed[k] = step[i]
		}
		factor.Solve(packed)
		clear(step)
		for k, i := range basis {
			step[i] = packed[k]
		}
		for i, dz := range l.columns.Image(step) {
			u[i] -= curvature[i] * dz
		}
	}
	if len(basis) == len(which) {
		return true
	}
	// A column left out is orthogonal too if it depends exactly on the others.
	dots()
	rounding := 4 * epsilon * math.Sqrt(kernel.Dot(weighted, u))
	for k, j := range which {
		if !(math.Abs(step[k]) <= rounding*l.A.Norm[j]) {
			return false
		}
	}
	return true
}

// independent factorises a Gram matrix on the rows that are far from depending
// on those before.
func independent(t *team.Team, gram [][]float64) (factor *dense.Cholesky, basis []int) {
	factor = dense.NewCholesky(dense.NewOps(t))
	isFaint := func(k int) bool { return !(factor.Pivot(k) > leastPivot*gram[basis[k]][basis[k]]) }
	fill := func(k int, row []float64) {
		for l := range row {
			row[l] = gram[basis[k]][basis[l]]
		}
	}
	if basis = design.Sequence(len(gram)); factor.Append(len(gram), fill) && !slices.ContainsFunc(basis, isFaint) {
		return factor, basis
	}
	factor.Reset()
	basis = basis[:0]
	for i := 0; i < len(gram) && !t.Stopped(); i++ {
		k := len(basis)
		if basis = append(basis, i); factor.Append(1, fill) && isFaint(k) {
			factor.Remove([]int{k})
		}
		basis = basis[:factor.Size()]
	}
	return factor, basis
}

// LossGap is the loss's share of the duality gap at the dual point share·u. It
// includes the rounding error of the loss itself.
func (d Dual) LossGap(share float64) float64 {
	l := d.linear
	conjugate, smooth := l.Loss.(loss.Convex), !l.Loss.Traits().OfResidual
	var gap, size float64
	for i, w := range l.w {
		if w == 0 {
			continue
		}
		size += w * math.Abs(l.now.Value[i])
		// This near the slope, the curvature is all but constant, and no logarithm is needed.
		if off, curvature := share*d.u[i]-l.now.Slope[i], l.now.Curvature[i]; smooth && math.Abs(off) < 1e-3*curvature {
			gap += w * 0.51 * (off / curvature) * off
		} else {
			gap += w * conjugate.FenchelGap(l.now.z[i], l.b[i], l.now.Value[i], share*d.u[i])
		}
	}
	if !l.precise {
		size += math.Sqrt(l.now.slopeSquares) * l.reach
	}
	return gap + 4*epsilon*size
}
