package table

import (
	"bytes"
	"slices"
)

// separators are in order of preference. Commas and spaces weigh less against
// an even split, since they also occur within numbers and text.
var separators = []struct {
	mark   byte
	name   string
	weight int
}{{'\t', "tabs", 2}, {';', "semicolons", 2}, {'|', "bars", 2}, {',', "commas", 1}, {spaces, "spaces", 1}}

// splitting is the sample as one separator splits it.
type splitting struct {
	separator byte
	name      string
	rows      []sketch
	score     int
}

// chooseSeparator picks the one that makes the most of the sample into numbers. Where
// those may be chance finds within text, one that gives even rows under a header wins.
func chooseSeparator(head []byte, whole bool) (separator byte, name string, rows []sketch) {
	lines := sketchRows(head, whole, noSeparator)
	_, unsplit := usualWidth(lines)
	best, headed := splitting{separator: noSeparator, rows: lines}, splitting{score: -1}
	for _, candidate := range separators {
		if bytes.IndexByte(head, candidate.mark) < 0 && candidate.mark != spaces {
			continue
		}
		split := sketchRows(head, whole, candidate.mark)
		if candidate.mark == ',' && isNamedColumn(lines, split) {
			continue
		}
		width, score := usualWidth(split)
		// One column needs a separator only if its lines are padded with it.
		isNeeded := width != 1 || score > unsplit
		if n := len(split); n < 2 || len(split[n-1].kinds) == len(split[n-2].kinds) {
			score *= candidate.weight
		}
		if isNeeded && score > best.score {
			best = splitting{candidate.mark, candidate.name, split, score}
		}
		if candidate.mark != spaces && score > headed.score && isHeaded(split) {
			headed = splitting{candidate.mark, candidate.name, split, score}
		}
	}
	if headed.rows != nil && best.mayBeChance() {
		best = headed
	}
	return best.separator, best.name, best.rows
}

func (s splitting) mayBeChance() bool {
	if s.separator == spaces {
		// Spaces between nothing but numbers are no chance.
		return s.rows[len(s.rows)-1].texts > 0
	}
	return s.score == 0 || !isEven(s.rows[len(s.rows)/2:])
}

// isHeaded reports whether a row of names stands over rows with as many cells.
func isHeaded(rows []sketch) bool {
	header := slices.IndexFunc(rows, func(row sketch) bool {
		return row.filled > 1 && row.texts > row.numbers && row.cells == rows[3*len(rows)/4].cells
	})
	return header >= 0 && header < len(rows)-1 && rows[header].numbers == 0 && isEven(rows[header:])
}

// isEven reports whether nearly all rows have the same number of cells.
func isEven(rows []sketch) bool {
	odd := 0
	for _, row := range rows {
		if row.cells != rows[len(rows)/2].cells {
			odd++
		}
	}
	return 10*odd <= len(rows)
}

// isNamedColumn reports whether one name stands directly over lines such as 1,5,
// whose commas are then decimal.
func isNamedColumn(lines, split []sketch) bool {
	first := slices.IndexFunc(lines, func(row sketch) bool { return row.numbers > 0 })
	return first > 0 && len(split) == len(lines) && len(split[first-1].kinds) == 1 && !lines[first].afterGap &&
		!slices.ContainsFunc(lines[first:], func(row sketch) bool { return row.texts > 0 })
}
