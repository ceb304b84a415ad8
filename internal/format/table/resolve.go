package table

import (
	"math"

	"github.com/twometric/twometric/internal/fault"
	"github.com/twometric/twometric/internal/format"
	"github.com/twometric/twometric/internal/format/task"
)

// role is what becomes of a column.
type role uint8

const (
	feature role = iota
	skipped
	response
	// labels is a response of two texts.
	labels
)

// resolver gives the tagged cells their values.
type resolver struct {
	*table
	roles []role
	// style is what the columns in use show.
	style style
	// isDataset is set if columns can be ignored, and infinities cannot be meant.
	isDataset bool
	// assumedPoint is set once a number like 1.234 was read with nothing to confirm it.
	assumedPoint bool
}

// leastExtracted is how many cells repay the start of a task.
const leastExtracted = 1 << 17

// extract returns the features by rows and the response, and releases the cells.
func (r *resolver) extract() (features, b []float64, err error) {
	width := 0
	for j, role := range r.roles {
		if role != skipped {
			r.style |= r.styles[j]
		}
		if role == feature {
			width++
		}
	}
	features = format.Uncleared[float64](r.rows * width)
	if r.isDataset {
		b = make([]float64, r.rows)
	}
	type outcome struct {
		assumedPoint bool
		err          error
	}
	outcomes := task.Split(r.rows, 1+leastExtracted/r.cols, func(from, to int) outcome {
		own := *r
		err := own.extractRows(from, to, features[from*width:to*width], b)
		return outcome{own.assumedPoint, err}
	})
	for _, o := range outcomes {
		if o.err != nil {
			return nil, nil, o.err
		}
		r.assumedPoint = r.assumedPoint || o.assumedPoint
	}
	r.cells.Release()
	return features, b, nil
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

func (r *resolver) resolve(row, column int, value float64) (float64, error) {
	t, payload := untag(value)
	switch {
	case isText(value):
		return r.resolveText(row, column, int(payload))
	case r.roles[column] == labels:
		return 0, r.faultAt(row, column, "found a number, expected a label such as %s", fault.Quote(r.texts[column][0]))
	case math.IsNaN(value):
		return r.resolveMark(row, column, t, payload)
	case r.isDataset:
		return 0, r.faultAt(row, column, "found %v, expected a finite number", value)
	}
	return value, nil
}

func (r *resolver) resolveText(row, column, index int) (float64, error) {
	texts := r.texts[column]
	found := fault.Quote(texts[index])
	switch {
	case isMissing(texts[index]):
		return 0, r.faultAt(row, column, "found the missing value %s, expected a value; fill it in or remove the row", found)
	case r.roles[column] == labels && index > 1:
		return 0, r.faultAt(row, column, "found a third label, %s, expected %s or %s", found, fault.Quote(texts[0]), fault.Quote(texts[1]))
	case r.roles[column] == labels && len(texts) == 1:
		return 0, r.faultAt(row, column, "found only the label %s, expected two", found)
	case r.roles[column] == labels && texts[index] == positiveLabel(texts):
		return 1, nil
	case r.roles[column] == labels:
		return 0, nil
	case r.roles[column] == response:
		return 0, r.faultAt(row, column, "found the text %s, expected a number; two text labels need the loss logistic", found)
	case r.isDataset:
		return 0, r.faultAt(row, column, "found the text %s, expected a number; list the column in ignore to leave it out", found)
	}
	return 0, r.faultAt(row, column, "found the text %s, expected a number", found)
}

// resolveMark reads a number like 1.234 or 1,234 as the table's other numbers prove it.
func (r *resolver) resolveMark(row, column int, t tag, digits int32) (float64, error) {
	mark, asDecimal, asGrouping, other := '.', decimalPoint|groupingComma, groupingPoint, decimalComma
	if t == commaTag {
		mark, asDecimal, asGrouping, other = ',', decimalComma|groupingPoint, groupingComma, decimalPoint
	}
	// Both operands are exact, so the quotient is the correctly rounded decimal.
	fraction := float64(digits) / 1000
	isDecimal, isGrouping := r.style&asDecimal != 0, r.style&asGrouping != 0
	switch {
	case isGrouping && !isDecimal:
		return float64(digits), nil
	case isGrouping || r.style&other != 0:
	case isDecimal:
		return fraction, nil
	case t == pointTag && r.separator != ';':
		r.assumedPoint = true
		return fraction, nil
	}
	return 0, r.faultAt(row, column, `found "%d%c%03d", which may be %v or %d; save the numbers without thousands separators, or with four decimals`,
		digits/1000, mark, max(digits, -digits)%1000, fraction, digits)
}
