package certificate

import (
	"math"
	"slices"

	"github.com/twometric/twometric/engine/internal/dense"
	"github.com/twometric/twometric/engine/internal/design"
	"github.com/twometric/twometric/engine/internal/family"
	"github.com/twometric/twometric/engine/internal/kernel"
	"github.com/twometric/twometric/engine/internal/scratch"
	"github.com/twometric/twometric/engine/internal/smooth"
	"github.com/twometric/twometric/engine/internal/team"
)

const (
	// epsilon is the spacing of float64 near 1.
	epsilon = 0x1p-52
	// gapWork is the cost of one sample's gap, in multiply-adds.
	gapWork = 16
	// mostProjected is the most columns that a dual point is made orthogonal to.
	mostProjected = 2000
	// leastPivot is how independent they must be for that to be trusted.
	leastPivot = 1e-9
)

// dual is a point u of a convex linear model's dual problem, near the slopes of
// the loss at the current point.
type dual struct {
	team    *team.Team
	model   *smooth.Linear
	columns *design.Columns
	u       []float64
	// slack·‖aⱼ‖ bounds the difference between Σᵢ wᵢuᵢaᵢⱼ and the loss's gradient.
	slack float64
	parts []float64 // of lossGap
}

func newDual(t *team.Team, model *smooth.Linear) dual {
	return dual{team: t, model: model, columns: model.A.NewColumns(), u: team.Take[float64](t, len(model.W))}
}

// find makes u orthogonal to the given columns. Failing that, only its multiple 0 is of use.
func (d *dual) find(orthogonal []int) (ok bool) {
	a, samples := d.model.A, d.model.Samples()
	copy(d.u, samples.Slope)
	switch {
	case len(orthogonal) == 0:
		ok = true
	case len(orthogonal) == 1 && a.HasIntercept() && orthogonal[0] == a.Cols-1:
		ok = true
		d.balance()
	case len(orthogonal) <= mostProjected:
		ok = d.project(orthogonal, samples.Curvature)
		if !ok && slices.Contains(samples.Curvature, 0) { // too few samples may be curved
			copy(d.u, samples.Slope)
			ok = d.project(orthogonal, slices.Repeat([]float64{1}, len(d.u)))
		}
	}
	d.slack = math.Sqrt(kernel.WeightedDistance(d.model.W, d.u, samples.Slope)) + d.model.GradientError()
	return ok
}

// balance makes u sum to 0 by shrinking the heavier sign, which cannot leave
// the conjugate's domain.
func (d *dual) balance() {
	slope, w := d.model.Samples().Slope, d.model.W
	for i, v := range slope {
		d.u[i] = math.Abs(v)
	}
	excess, total := kernel.Dot(slope, w), kernel.Dot(d.u, w)
	// Taking share·(u ± |u|) from u shrinks the entries of one sign alone.
	share := 0.0
	if excess != 0 {
		share = min(math.Abs(excess)/(total+math.Abs(excess)), 0.5)
	}
	sign := math.Copysign(1, excess)
	for i, v := range slope {
		d.u[i] = v - share*(v+sign*d.u[i])
	}
}

// project makes u orthogonal to the columns, as a Newton step in their
// coordinates would. Weighing by curvature keeps it in the conjugate's domain
// near the optimum.
func (d *dual) project(which []int, curvature []float64) bool {
	l, u, weights := d.model, d.u, slices.Clone(curvature)
	kernel.Mul(weights, weights, l.W)
	gram := make([][]float64, len(which))
	for i := range gram {
		gram[i] = make([]float64, i+1)
	}
	d.columns.Select(which)
	d.columns.Gram(0, weights, gram)
	factor, basis := independent(d.team, gram)
	weighted, step, packed := make([]float64, len(u)), make([]float64, len(which)), make([]float64, len(basis))
	dots := func() {
		kernel.Mul(weighted, u, l.W)
		d.columns.Dots(weighted, step)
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
		for i, dz := range d.columns.Image(step) {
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
	isDependent := func(k int) bool { return !(factor.Pivot(k) > leastPivot*gram[basis[k]][basis[k]]) }
	fill := func(k int, row []float64) {
		for l := range row {
			row[l] = gram[basis[k]][basis[l]]
		}
	}
	basis = design.Sequence(len(gram))
	if factor.Append(len(gram), fill) && !slices.ContainsFunc(basis, isDependent) {
		return factor, basis
	}
	factor.Reset()
	basis = basis[:0]
	for i := 0; i < len(gram) && !t.Stopped(); i++ {
		k := len(basis)
		basis = append(basis, i)
		if factor.Append(1, fill) && isDependent(k) {
			factor.Remove([]int{k})
		}
		basis = basis[:factor.Size()]
	}
	return factor, basis
}

// lossGap is the loss's share of the duality gap at share·u. It includes the
// rounding error of the loss itself.
func (d *dual) lossGap(share float64) float64 {
	m := len(d.u)
	d.parts = scratch.Resize(d.parts, d.team.Parts(gapWork*m))
	d.team.Run(len(d.parts), func(part int) {
		from, to := team.Share(m, len(d.parts), part)
		d.parts[part] = d.sumGaps(share, from, to)
	})
	return kernel.Sum(d.parts) + d.model.ValueError()
}

func (d *dual) sumGaps(share float64, from, to int) float64 {
	l, s := d.model, d.model.Samples()
	conjugate, isSelfConcordant := l.Family.(family.Convex), l.Family.Traits().SelfConcordant
	var gap, size float64
	for i := from; i < to; i++ {
		w := l.W[i]
		if w == 0 {
			continue
		}
		size += w * math.Abs(s.Value[i])
		// This near the slope, the curvature is constant to within 2%, and no logarithm is needed.
		if off, curvature := share*d.u[i]-s.Slope[i], s.Curvature[i]; isSelfConcordant && math.Abs(off) < 1e-3*curvature {
			gap += w * 0.51 * (off / curvature) * off
		} else {
			gap += w * conjugate.FenchelGap(s.Z[i], l.B[i], s.Value[i], share*d.u[i])
		}
	}
	return gap + 4*epsilon*size
}
