package table

import (
	"math"

	"github.com/twometric/twometric/internal/fault"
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
