package engine

import (
	"slices"

	"github.com/twometric/twometric/engine/internal/design"
)

// A category keeps a column for every level wherever a penalty, a bound or a constraint acts on
// it. Those columns sum to 1, so beside an intercept a number added to all their effects changes no prediction.

// levels are the columns of one category.
type levels []int

// findCategories lists each run of two or more columns of which just one is 1, and the rest
// 0, in every row that has weight. The sum of such a run's hashes is that of a column of ones.
func (p *Problem) findCategories() (categories []levels) {
	if !p.hasOneInFirstRow() { // That spares most matrices a pass.
		return nil
	}
	ones, hashes := uint64(0), make([]uint64, p.A.cols)
	for i := range p.A.rows {
		if entry(p.SampleWeights, i, 1) > 0 {
			ones += hashEntry(i, 1)
		}
	}
	for e := range p.A.stored.NonZeros() {
		if entry(p.SampleWeights, e.Row, 1) > 0 {
			hashes[e.Column] += hashEntry(e.Row, e.Value)
		}
	}
	var sum uint64
	columns, starts := design.Sequence(p.A.cols), map[uint64]int{0: 0} // by the sum of the hashes before each
	for j, hash := range hashes {
		sum += hash
		if from, ok := starts[sum-ones]; ok && from < j {
			categories, starts = append(categories, columns[from:j+1]), map[uint64]int{}
		}
		starts[sum] = j + 1
	}
	return categories
}

// hasOneInFirstRow reads the first that has any weight.
func (p *Problem) hasOneInFirstRow() bool {
	row := max(0, slices.IndexFunc(p.SampleWeights, func(w float64) bool { return w > 0 }))
	for j := range p.A.cols {
		if p.A.stored.At(row, j) == 1 {
			return true
		}
	}
	return false
}

// restrainedCategories are those on which a penalty, a bound or a constraint acts. A level
// that no row and no constraint has is left out, since its effect is fixed.
func (r *rowsPart) restrainedCategories(f *fit) (restrained []levels) {
	for _, category := range f.categories() {
		category = slices.DeleteFunc(slices.Clone(category), func(j int) bool { return r.a.Norm[j] == 0 && !f.rows.Involves(j) })
		if slices.ContainsFunc(category, func(j int) bool {
			lower, upper := f.problem.boundsAt(j)
			return f.penalty.Grows(j) || isFinite(lower) || isFinite(upper) || f.rows.Involves(j)
		}) {
			restrained = append(restrained, category)
		}
	}
	return restrained
}

// hasConstant reports whether the fit can take up a number added to every row's predictor.
func (p *Problem) hasConstant() bool { return p.Intercept || p.family().Traits().Survival }
