package engine

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/twometric/twometric/engine/internal/constraint"
	"github.com/twometric/twometric/engine/internal/solver"
)

// recentre chooses among equal answers, which would otherwise depend on the solver's route. Where bounds or constraints
// leave open a number that could be added to all classes of a feature, or to all levels of a category, it brings
// their sum as near to 0 as the bounds allow. It reports whether it moved.
func (f *fit) recentre(outcome solver.Outcome) bool {
	isFree := func(j int) bool { return !f.penalty.Grows(j) }
	if outcome.Status != solver.Converged || outcome.IsRough || !f.problem.hasBounds() && !f.problem.isConstrained() && f.problem.PenaltyMatrix == nil || !slices.ContainsFunc(f.f.All[:f.size], isFree) {
		return false
	}
	x := f.part.centred(f)
	// A row's violation is relative to its terms, which may have become small.
	if x == nil || slices.Equal(x, f.whole.X()) || f.rows != nil && f.rows.Violation(x) > constraint.Tolerance {
		return false
	}
	f.whole.MoveTo(x)
	return true
}

func (r *rowsPart) centred(f *fit) []float64 {
	x := slices.Clone(f.whole.X())
	r.centreLevels(f, x)
	return x
}

func (m *multinomialRows) centred(f *fit) []float64 {
	x, n, members := slices.Clone(f.whole.X()), f.problem.dimension(), make([]int, m.joint.A.Width)
	for j := range n {
		for k := range members {
			members[k] = k*n + j
		}
		f.centre(x, members)
	}
	if intercepts := m.centreLevels(f, x); len(intercepts) > 0 {
		floats.AddConst(-intercepts[m.reference], intercepts)
	}
	return x
}

// centreLevels takes from the intercept what it adds to the levels, and returns the intercepts that it was free to
// change. Cox has none, and a fit on moments derives its own.
func (r *rowsPart) centreLevels(f *fit, x []float64) []float64 {
	if !f.problem.hasConstant() || f.problem.boundsIntercept() {
		return nil
	}
	n, intercepts := f.problem.dimension(), x[f.size:]
	for _, category := range r.restrainedCategories(f) {
		for k := range f.size / n {
			members, added := make([]int, len(category)), 1.0
			for e, j := range category {
				members[e], added = k*n+j, added-r.a.Mean(j)
			}
			if shift := f.centre(x, members); len(intercepts) > 0 {
				intercepts[k] -= shift * added
			}
		}
	}
	return intercepts
}

// centre adds to some entries of x the number that brings their sum nearest 0 within their
// bounds, and returns it. That is 0 if it would change the penalty or a row of the constraints.
func (f *fit) centre(x []float64, members []int) (shift float64) {
	if slices.ContainsFunc(members, f.penalty.Grows) || f.rows.SeesShift(members) {
		return 0
	}
	least, most := math.Inf(-1), math.Inf(1)
	for _, j := range members {
		t := f.whole.Term(j)
		shift, least, most = shift-x[j]/float64(len(members)), max(least, t.Lower-x[j]), min(most, t.Upper-x[j])
	}
	shift = min(max(shift, least), most)
	for _, j := range members {
		switch t := f.whole.Term(j); { // An entry that reaches a bound must equal it.
		case shift <= t.Lower-x[j]:
			x[j] = t.Lower
		case shift >= t.Upper-x[j]:
			x[j] = t.Upper
		default:
			x[j] = t.Clip(x[j] + shift)
		}
	}
	return shift
}
