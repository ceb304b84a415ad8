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
}

// findLayout needs at least one row.
func findLayout(rows []sketch, separator byte) (layout, error) {
	width, _ := usualWidth(rows)
	numeric := numericColumns(rows, width)
	first := slices.IndexFunc(rows, func(row sketch) bool { return row.isData(numeric) })
	if first < 0 {
		return layout{start: rows[0].line, hasHeader: rows[0].texts > 0}, nil
	}
	if at := findHeader(rows[:first], width); at >= 0 {
		header := rows[at]
		return layout{
			start: header.line, hasHeader: true,
			shortHeader: len(header.kinds) == width-1 && hasRowLabels(rows[at+1:], separator),
			mixedHeader: header.numbers > header.quotedNumbers,
		}, nil
	}
	// With no header, a line that has a number in it may be a broken row.
	if at := slices.IndexFunc(rows[:first], func(row sketch) bool { return row.kinds[0] == numberCell }); at >= 0 {
		return layout{start: rows[at].line}, nil
	}
	return layoutOfNumbers(rows[first], rows[first+1:])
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

// findHeader picks the header among the rows above the data, or returns -1. It
// takes the first that fits, so that a broken row below it is reported, not skipped.
func findHeader(above []sketch, width int) int {
	found := -1
	for i, row := range above {
		fits := len(row.kinds) == width && 2*row.filled >= width && (row.filled > 1 || row.kinds[0] == emptyCell || width == 1)
		// A title may have as many cells by chance.
		if fits && (found < 0 || row.numbers == 0 && (row.afterGap || above[found].numbers > 0 && above[found].labelled)) {
			found = i
		}
	}
	if last := len(above) - 1; found < 0 && last >= 0 && (above[last].filled > 1 || width == 2 && above[last].quotedFirst) {
		return last
	}
	return found
}

// hasRowLabels reports whether the first column can be taken for labels: it is
// text, or it is followed by spaces, after which R's are often bare numbers.
func hasRowLabels(rows []sketch, separator byte) bool {
	counts := separator == spaces || separator == '\t'
	labelled := true
	for i, row := range rows {
		counts = counts && row.first == float64(i+1)
		labelled = labelled && row.labelled
	}
	return counts || labelled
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
