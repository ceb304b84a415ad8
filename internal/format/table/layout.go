package table

import (
	"slices"

	"github.com/twometric/twometric/internal/fault"
)

// layout is where a table starts, and how.
type layout struct {
	// start is the line of the header, or of the first row if there is none.
	start     int
	hasHeader bool
	// shortHeader is set if the header has no cell over the row labels, as R writes it.
	shortHeader bool
	// mixedHeader is set if the header could also be a row with text among its numbers.
	mixedHeader bool
	// markedHeader is set if the header may stand behind a comment's mark.
	markedHeader bool
	// unitsLine is the line of a row of units under the header, or 0.
	unitsLine int
	// optionalCells is how many cells a row may lack at its end.
	optionalCells int
	// takesRemarks lets text follow a row's last cell.
	takesRemarks bool
	// keepsEmptyRows is set if such a row is a record whose values are all missing.
	keepsEmptyRows bool
}

func findLayout(rows []sketch, separator byte) (layout, error) {
	if len(rows) == 0 {
		return layout{}, nil
	}
	takeAmountsForNames(rows)
	width, _ := usualWidth(rows)
	numeric := numericColumns(rows, width)
	first := slices.IndexFunc(rows, func(row sketch) bool { return row.isData(numeric) })
	if first < 0 || rows[0].texts > 0 && !slices.ContainsFunc(rows, func(row sketch) bool { return row.numbers > 0 }) {
		return layoutOfText(rows), nil
	}
	if at := findHeader(rows, first, width, separator); at >= 0 {
		return layoutUnder(rows[at], rows[at+1:], width, separator), nil
	}
	// With no header, a line that has a number in it may be a broken row.
	if at := slices.IndexFunc(rows[:first], func(row sketch) bool { return row.kinds[0] == numberCell }); at >= 0 {
		return layout{start: rows[at].line}, nil
	}
	return layoutOfNumbers(rows[first], rows[first+1:])
}

// layoutOfText takes the first row that is as full as any for the header, since no numbers tell it.
func layoutOfText(rows []sketch) layout {
	widest := slices.MaxFunc(rows, func(a, b sketch) int { return a.filled - b.filled }).filled
	top := rows[slices.IndexFunc(rows, func(row sketch) bool { return row.filled >= min(widest, 2) && 2*row.filled >= widest })]
	return layout{start: top.line, hasHeader: top.texts > 0, markedHeader: top.marked}
}

// numericColumns marks the columns in which the later rows have mostly numbers.
func numericColumns(rows []sketch, width int) []bool {
	votes := make([]int8, width)
	for _, row := range rows[len(rows)/2:] {
		for j, k := range row.kinds[:min(width, len(row.kinds))] {
			if k == textCell && row.numbers > 0 {
				votes[j]--
			} else if k == numberCell {
				votes[j]++
			}
		}
	}
	numeric := make([]bool, width)
	for j, vote := range votes {
		numeric[j] = vote >= 0
	}
	return numeric
}

// isData reports whether the row has values, and no text, where numbers belong.
func (row *sketch) isData(numeric []bool) (found bool) {
	if row.texts > 0 && len(row.kinds) != len(numeric) {
		return false
	}
	for j, k := range row.kinds[:min(len(numeric), len(row.kinds))] {
		if numeric[j] && k == textCell {
			return false
		}
		found = found || numeric[j] && k != emptyCell
	}
	return found && (row.texts == 0 || 2*row.filled > len(numeric))
}

// layoutOfNumbers decides whether a first row without text is a header all the same.
func layoutOfNumbers(top sketch, below []sketch) (layout, error) {
	l := layout{start: top.line}
	if len(below) == 0 || top.texts > 0 || top.numbers < top.filled {
		return l, nil
	}
	quoted := top.quotedNumbers == top.filled && !top.fractions && below[0].quotedNumbers < below[0].numbers
	fromPandas := top.counts && top.first == 0
	if quoted || fromPandas && top.kinds[0] == emptyCell && below[0].kinds[0] != emptyCell {
		l.hasHeader = true
		return l, nil
	}
	const leastYear = 1000
	fractions := slices.ContainsFunc(below, func(row sketch) bool { return row.fractions })
	unusual := fromPandas || top.first >= leastYear
	if top.counts && (top.numbers > 2 && (fractions || unusual) || top.numbers == 2 && fractions && unusual) {
		return l, fault.Invalidf("line %d, column 1: found the numbers %v to %v, which may be a header or a row; "+
			"give the columns names, or write %[2]v.0 if it is a row", top.line, top.first, top.first+float64(top.numbers-1))
	}
	return l, nil
}
