package design

import (
	"math"
	"slices"

	"github.com/twometric/twometric/engine/internal/team"
)

// A Factor is a run of sparse columns that sum to ones, as the indicators of all
// the levels of a category do. Beside an intercept, they are dependent.
type Factor struct {
	From, To int
	// Sum is theirs after centring.
	Sum float64
}

// Factors finds them, with one product if the columns' counts suggest any.
func (a *Matrix) Factors() []Factor {
	if !a.IsSparse() {
		return nil
	}
	_, n := a.source.Dims()
	var found []Factor
	from, entries := 0, 0
	for j := range n {
		for entries += a.storedCount(j); entries > a.Rows; from++ {
			entries -= a.storedCount(from)
		}
		if entries == a.Rows {
			if a.storedCount(j) < a.Rows && a.hasOneInFirstRow(from, j+1) {
				found = append(found, Factor{From: from, To: j + 1, Sum: 1})
			}
			from, entries = j+1, 0
		}
	}
	isUnknown := func(f Factor) bool { return !a.source.forms.codes.AreOneCategory(f.From, f.To) }
	if slices.ContainsFunc(found, isUnknown) && !a.sumToOnes(found) {
		return nil
	}
	for k, f := range found {
		for j := f.From; j < f.To; j++ {
			found[k].Sum -= a.Mean(j)
		}
	}
	return found
}

// hasOneInFirstRow rules out nearly all runs whose counts agree by chance.
func (a *Matrix) hasOneInFirstRow(from, to int) bool {
	if a.source.ByRows {
		row := a.source.Line(0)
		e, _ := slices.BinarySearch(row.Index, int32(from))
		return e < len(row.Index) && int(row.Index[e]) < to && row.Value[e] == 1
	}
	for j := from; j < to; j++ {
		if column := a.source.Line(j); len(column.Index) > 0 && column.Index[0] == 0 {
			return column.Value[0] == 1
		}
	}
	return false
}

// sumToOnes weighs each run differently, so that their errors cannot cancel.
func (a *Matrix) sumToOnes(runs []Factor) bool {
	_, n := a.source.Dims()
	scope, release := a.team.Scope()
	defer release()
	v, image := team.Make[float64](scope, n), team.Take[float64](scope, a.Rows)
	var total float64
	for k, f := range runs {
		weight := math.Sqrt(float64(k) + 2)
		total += weight
		for j := f.From; j < f.To; j++ {
			v[j] = weight
		}
	}
	if a.source.ByRows {
		a.sparse.MulVec(a.source.Lines, v, image)
	} else {
		a.sparse.MulVecTrans(a.source.Lines, v, image)
	}
	return !slices.ContainsFunc(image, func(sum float64) bool { return math.Abs(sum-total) > 1e-12*total })
}
