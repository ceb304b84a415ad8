package table

import (
	"regexp"
	"slices"
)

var (
	// indexName matches what pandas, R and Arrow call row labels once they are a column.
	indexName = regexp.MustCompile(`^(?i:unnamed: 0(?:\.\d+)*|row[_. ]?names?|__index_level_\d+__)$`)
	// countName matches what they also call them, but what may be data unless it counts the rows.
	countName = regexp.MustCompile(`^(?:(?i:index)|level_0|\.\.\.1|_c0)$`)
	// idName matches what people call a column of identifiers.
	idName = regexp.MustCompile(`^(?:(?i:id|no\.?|nr\.?|obs|row|name|#|.*[_. ]id)|.*[a-z]I[dD]|X)$`)
)

// skipIndexes leaves out the saved indexes, and takes the first for the rows' labels.
func (r *resolver) skipIndexes() {
	first := slices.Index(r.roles, feature)
	if !r.hasHeader || first < 0 || first == r.cols-1 {
		return
	}
	for j, name := range r.names {
		switch {
		case j == first && (name == "" || name == "Unnamed: 0"):
		case indexName.MatchString(name) || countName.MatchString(name) && r.countsRows(j):
			r.indexes = append(r.indexes, j)
		default:
			continue
		}
		r.skip(j, savedIndex)
		if r.labelColumn < 0 {
			r.labelColumn = j
		}
	}
}

// countsRows reports whether a column goes up by 1 from 0 or 1, but for any captions at its end.
func (r *resolver) countsRows(column int) bool {
	first := r.number(r.cell(0, column))
	if first != 0 && first != 1 || r.rows < 2 {
		return false
	}
	for row, cell := range r.column(column) {
		isCaption := isText(*cell) && row > 1 && row >= r.rows-mostTotals
		if !isCaption && r.number(*cell) != first+float64(row) {
			return false
		}
	}
	return true
}

// numericIndexes lists the saved indexes that are still left out, and could be features.
func (r *resolver) numericIndexes() []int {
	return slices.DeleteFunc(slices.Clone(r.indexes), func(j int) bool {
		return r.reasons[j] != savedIndex || r.census(j).cells[aNumber] < r.rows
	})
}

// warnOfCounters names the features that look like an index, but may be meant, as a trend is.
func (r *resolver) warnOfCounters() {
	const leastRows = 10
	var counters []int
	for j, name := range r.names {
		if r.rows >= leastRows && r.roles[j] == feature && r.countsRows(j) && idName.MatchString(name) {
			counters = append(counters, j)
		}
	}
	if counters != nil {
		r.warn("fitted %s, which only counts the rows; list it in ignore if it is an identifier", r.describeAll(counters))
	}
}
