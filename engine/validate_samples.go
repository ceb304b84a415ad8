package engine

import (
	"fmt"
	"slices"
)

func (p *Problem) checkSamples() error {
	m := p.A.rows
	switch {
	case p.B == nil && p.BBatch == nil:
		return invalid("b", "b is missing; expected %d numbers, one for each row of A", m)
	case p.B != nil && p.BBatch != nil:
		return invalid("b_batch", "both b and b_batch are given; expected one of them")
	case p.BBatch != nil && p.BBatch.rows != m:
		return invalid("b_batch", "b_batch has %d rows; expected %d, one for each row of A", p.BBatch.rows, m)
	case p.BBatch != nil && p.isPath():
		return invalid("b_batch", "b_batch is given with a path or cv; expected a single gamma")
	case !slices.Contains([]Loss{"", Squares, Logistic, Poisson, Huber, Cauchy}, p.Loss):
		return invalid("loss", "loss is %q; expected squares, logistic, poisson, huber or cauchy", p.Loss)
	case p.LossScale != 0 && p.Loss != Huber && p.Loss != Cauchy:
		return invalid("loss_scale", "loss_scale is %v; it has a meaning only with the huber and cauchy losses", p.LossScale)
	}
	err := firstError(
		checkVector("b", p.B, m, "row of A"),
		checkNonNegative("loss_scale", p.LossScale),
		checkVector("sample_weights", p.SampleWeights, m, "row of A"),
		checkNonNegatives("sample_weights", p.SampleWeights),
	)
	switch {
	case err != nil:
		return err
	case p.SampleWeights != nil && slices.Max(p.SampleWeights) == 0:
		return invalid("sample_weights", "sample_weights are all 0; expected at least one above 0")
	case p.Loss != Logistic && p.Loss != Poisson:
		return nil
	case p.BBatch == nil:
		return p.checkTargets("b", "b", p.B)
	}
	for k, b := range p.BBatch.denseColumns() {
		if err := p.checkTargets("b_batch", fmt.Sprintf("b_batch column %d", k), b); err != nil {
			return err
		}
	}
	return nil
}

func (p *Problem) checkTargets(field, name string, b []float64) error {
	if p.Loss == Logistic {
		return p.checkLabels(field, name, b)
	}
	if i := slices.IndexFunc(b, func(v float64) bool { return v < 0 }); i >= 0 {
		return invalid(field, "%s[%d] is %v; the poisson loss expects counts, 0 or more", name, i, b[i])
	}
	return nil
}

func (p *Problem) checkLabels(field, name string, b []float64) error {
	first, second := b[0], b[0]
	var weighted [2]bool
	for i, v := range b {
		if v != first && second == first {
			second = v
		}
		if v != first && v != second {
			return invalid(field, "%s[%d] is %v, a third label beside %v and %v; the logistic loss expects two", name, i, v, first, second)
		}
		if entry(p.SampleWeights, i, 1) > 0 {
			weighted[0], weighted[1] = weighted[0] || v == first, weighted[1] || v != first
		}
	}
	if p.Intercept && weighted != [2]bool{true, true} {
		return invalid(field, "%s has only one class with any weight, so no finite intercept fits it; expected both classes", name)
	}
	return nil
}

func (p *Problem) checkCV() error {
	cv := p.CV
	switch {
	case cv == nil:
		return nil
	case p.Gamma != 0:
		return invalid("cv", "cv is given with a single gamma; expected a list of them or a path")
	case cv.FoldIDs != nil && cv.Folds != 0:
		return invalid("cv", "both cv.folds and cv.fold_ids are given; expected one of them")
	case cv.FoldIDs == nil && (cv.folds() < 2 || cv.folds() > p.A.rows):
		return invalid("cv.folds", "cv.folds is %d; expected from 2 to %d, the number of rows", cv.folds(), p.A.rows)
	case cv.FoldIDs == nil:
		return nil
	case len(cv.FoldIDs) != p.A.rows:
		return invalid("cv.fold_ids", "cv.fold_ids has %d entries; expected %d, one for each row of A", len(cv.FoldIDs), p.A.rows)
	case slices.Min(cv.FoldIDs) == slices.Max(cv.FoldIDs):
		return invalid("cv.fold_ids", "cv.fold_ids are all %d; expected at least two folds", cv.FoldIDs[0])
	}
	return nil
}

func (cv *CV) folds() int {
	if cv.Folds == 0 {
		return 5
	}
	return cv.Folds
}

// denseColumns yields each column in turn, in a slice that it reuses.
func (a *Matrix) denseColumns() func(yield func(int, []float64) bool) {
	return func(yield func(int, []float64) bool) {
		read, column := a.columnReader(), make([]float64, a.rows)
		for j := range a.cols {
			if read(j, column); !yield(j, column) {
				return
			}
		}
	}
}

// columnReader returns a function, safe for concurrent use, that copies a column.
func (a *Matrix) columnReader() func(j int, dst []float64) {
	switch a.layout {
	case RowMajor:
		return func(j int, dst []float64) {
			for i := range dst {
				dst[i] = a.data[i*a.cols+j]
			}
		}
	case ColumnMajor:
		return func(j int, dst []float64) { copy(dst, a.data[j*a.rows:]) }
	case CSR:
		return func(j int, dst []float64) {
			for i := range dst {
				dst[i] = 0
				if k, found := slices.BinarySearch(a.indices[a.indptr[i]:a.indptr[i+1]], int32(j)); found {
					dst[i] = a.data[a.indptr[i]+k]
				}
			}
		}
	}
	return func(j int, dst []float64) {
		clear(dst)
		for k := a.indptr[j]; k < a.indptr[j+1]; k++ {
			dst[a.indices[k]] = a.data[k]
		}
	}
}
