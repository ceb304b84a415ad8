package report

import (
	"iter"
	"slices"

	"github.com/twometric/twometric/engine"
)

// X returns the report's single x in full, or nil for a path or a batch.
func (r Report) X() []float64 {
	if r.Result.SparseX == nil {
		return r.Result.X
	}
	x := make([]float64, Size(r.Result))
	for j, value := range Entries(r.Result) {
		x[j] = value
	}
	return x
}

// points returns the results whose x a table or an array shows: the top level if
// it has one, as after a cross-validation, and otherwise the solutions.
func (r Report) points() []engine.Result {
	if hasPoint(r.Result) {
		return []engine.Result{*r.Result}
	}
	return r.Result.Solutions
}

func hasPoint(r *engine.Result) bool { return r.X != nil || r.SparseX != nil }

// At returns entry j of r's x.
func At(r *engine.Result, j int) float64 {
	if r.SparseX == nil {
		return r.X[j]
	}
	if k, found := slices.BinarySearch(r.SparseX.Indices, j); found {
		return r.SparseX.Values[k]
	}
	return 0
}

// Size returns the length of r's x, or 0 if it has none.
func Size(r *engine.Result) int {
	if r.SparseX != nil {
		return r.SparseX.Size
	}
	return len(r.X)
}

// Entries yields the stored entries of r's x, in order.
func Entries(r *engine.Result) iter.Seq2[int, float64] {
	if r.SparseX == nil {
		return slices.All(r.X)
	}
	return func(yield func(int, float64) bool) {
		for k, j := range r.SparseX.Indices {
			if !yield(j, r.SparseX.Values[k]) {
				return
			}
		}
	}
}
