package table

import (
	"fmt"
	"math"
	"math/bits"

	"github.com/twometric/twometric/internal/format"
)

// marks is what the point and the comma mean in numbers like 1.234 and 1,234.
type marks struct {
	// decimal is the mark that the request names, if any.
	decimal string
	// style is what the columns of numbers in use show.
	style style
	// groups has the doubtful marks that group thousands, and unsettled those that nothing explains.
	groups, unsettled style
}

// settleMarks reads the marks as the columns of numbers in use prove them.
func (r *resolver) settleMarks() {
	r.marks = marks{decimal: r.decimal}
	for j, role := range r.roles {
		if role == feature || role == vector {
			r.style |= r.styles[j]
		}
	}
	for _, doubt := range []style{doubtfulPoint, doubtfulComma} {
		groups, settled := r.readMark(doubt)
		if groups {
			r.groups |= doubt
		}
		if !settled {
			r.unsettled |= doubt
		}
	}
}

func (r *resolver) readMark(doubt style) (groups, settled bool) {
	name, asDecimal, asGrouping, other := format.DecimalPoint, decimalPoint|groupingComma, groupingPoint, decimalComma
	if doubt == doubtfulComma {
		name, asDecimal, asGrouping, other = format.DecimalComma, decimalComma|groupingPoint, groupingComma, decimalPoint
	}
	isDecimal, isGrouping := r.style&asDecimal != 0, r.style&asGrouping != 0
	switch {
	case doubt == doubtfulPoint && r.export != nil:
		return false, true
	case r.decimal != "":
		return r.decimal != name, true
	case isGrouping:
		return !isDecimal, !isDecimal
	case r.style&other != 0:
		// Whoever writes decimal points between commas has no decimal commas.
		groups = doubt == doubtfulComma && r.separator == ',' && !isDecimal
		return groups, groups
	}
	return false, isDecimal || doubt == doubtfulPoint && r.separator != ';'
}

// guessedPoint reports whether a number like 1.234 was read with nothing to confirm it.
func (r *resolver) guessedPoint() bool {
	return r.decimal == "" && r.export == nil && r.style&(doubtfulPoint|decimalPoint|groupingComma|groupingPoint) == doubtfulPoint
}

// number returns the value of a cell that is not text.
func (m *marks) number(cell float64) float64 {
	t, digits := untag(cell)
	if !math.IsNaN(cell) || t < pointTag {
		return cell
	}
	divisor := 1.0
	if t == pointPercentTag || t == commaPercentTag {
		divisor = 100
	}
	if t < paddedTag && m.groups&doubtOf(cell) == 0 {
		divisor *= 1000
	}
	// Both operands are exact, so the quotient is the correctly rounded decimal.
	return float64(digits) / divisor
}

// doubtfulNumbers finds the first in each column of numbers whose mark is not settled.
func (r *resolver) doubtfulNumbers() (found []finding) {
	for j, role := range r.roles {
		if role != feature && role != vector || r.styles[j]&r.unsettled == 0 {
			continue
		}
		for row, cell := range r.column(j) {
			if doubt := doubtOf(*cell); doubt&r.unsettled != 0 {
				small, large := (&marks{}).number(*cell), (&marks{groups: doubt}).number(*cell)
				found = append(found, finding{row, j, fmt.Sprintf("found %q, which may be %v or %v", spell(*cell, nil), small, large)})
				break
			}
		}
	}
	return found
}

const decimalAdvice = "send decimal=point to read 1,234 as 1234, or decimal=comma to read 1.234 as 1234; or save the numbers without thousands separators"

func (r *resolver) warnOfCurrencies() {
	var columns []int
	for j, role := range r.roles {
		if (role == feature || role == vector) && bits.OnesCount16(uint16(r.styles[j]&money)) > 1 {
			columns = append(columns, j)
		}
	}
	if columns != nil {
		r.warn("found more than one currency in %s, and took the numbers as they are", r.describeAll(columns))
	}
}
