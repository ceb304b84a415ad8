package table

import (
	"math"

	"github.com/twometric/twometric/internal/format"
	"github.com/twometric/twometric/internal/format/task"
)

const (
	// leastExtracted is how many cells repay the start of a task.
	leastExtracted = 1 << 17
	// mostWaste is the share of a matrix's memory that may lie unused.
	mostWaste = 1.0 / 8
)

// extracted is the outcome of a range of rows.
type extracted struct {
	features     []float64
	assumedPoint bool
	err          error
}

// extract returns the features by rows and the response, and releases the cells.
func (r *resolver) extract() (features, b []float64, err error) {
	width := r.surveyColumns()
	features, stride := r.featureMemory(width)
	if r.isDataset {
		b = make([]float64, r.rows)
	}
	ranges := task.Split(r.rows, 1+leastExtracted/r.cols, func(from, to int) extracted {
		own, part := *r, features[from*stride:][:(to-from)*width]
		err := own.extractRows(from, to, part, b)
		return extracted{part, own.assumedPoint, err}
	})
	features = features[:0]
	for _, e := range ranges {
		if e.err != nil {
			return nil, nil, e.err
		}
		// This closes the gaps between ranges, and costs nothing where there is none.
		features = append(features, e.features...)
		r.assumedPoint = r.assumedPoint || e.assumedPoint
	}
	r.cells.Release()
	return features, b, nil
}

// surveyColumns sets the style, and returns the number of features.
func (r *resolver) surveyColumns() (width int) {
	for j, role := range r.roles {
		if role != skipped {
			r.style |= r.styles[j]
		}
		if role == feature {
			width++
		}
	}
	return width
}

// featureMemory returns the cells' own memory if it suits. A range of rows from
// row i is written at i × stride, where it overwrites no cell of another range.
func (r *resolver) featureMemory(width int) (memory []float64, stride int) {
	if cells := r.cells.Whole(); cells != nil && float64(r.rows*width) >= (1-mostWaste)*float64(cap(cells)) {
		return cells, r.cols
	}
	return format.Uncleared[float64](r.rows * width), width
}

// extractRows fills features with those of the given rows, and their part of b.
func (r *resolver) extractRows(from, to int, features, b []float64) (err error) {
	row, column := from, 0
	for run := range r.cells.Range(from*r.cols, to*r.cols) {
		for len(run) > 0 {
			n := copyFeatures(features, run, r.roles[column:])
			features = features[n:]
			if n == 0 {
				n = 1
				if features, err = r.extractCell(row, column, run[0], features, b); err != nil {
					return err
				}
			}
			run, column = run[n:], column+n
			if column == r.cols {
				row, column = row+1, 0
			}
		}
	}
	return nil
}

// copyFeatures copies values for as long as they are finite features, and returns how many.
func copyFeatures(features, values []float64, roles []role) int {
	n := min(len(features), len(values), len(roles))
	for k := range n {
		// Only a finite number less itself is 0.
		value := values[k]
		if roles[k] != feature || value-value != 0 {
			return k
		}
		features[k] = value
	}
	return n
}

// extractCell puts any cell in its place, and returns what is left of features.
func (r *resolver) extractCell(row, column int, value float64, features, b []float64) (rest []float64, err error) {
	role := r.roles[column]
	if role == skipped {
		return features, nil
	}
	if role == labels || math.IsNaN(value) || math.IsInf(value, 0) {
		if value, err = r.resolve(row, column, value); err != nil {
			return nil, err
		}
	}
	if role != feature {
		b[row] = value
		return features, nil
	}
	features[0] = value
	return features[1:], nil
}
