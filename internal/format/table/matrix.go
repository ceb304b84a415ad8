package table

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/twometric/twometric/internal/fault"
	"github.com/twometric/twometric/internal/format"
)

// matrix returns a table of numbers as an array. Other parts of the request may
// count a saved index or a row of totals, so those are pointed out and left in.
func (r *resolver) matrix() (*format.Array, error) {
	if r.mixedHeader {
		return nil, r.doubtHeader()
	}
	r.skipLabelsAndRemarks()
	totals := r.pointOutTotals()
	indexes := r.restoreIndexes()
	if err := r.checkNumbers(); err != nil {
		return nil, err
	}
	decide := func(decimal string) (*format.Array, error) {
		r.decimal = decimal
		return r.array(totals, indexes)
	}
	array, err := decide("")
	if err != nil {
		return nil, &format.Undecided{Fault: err, Decide: decide}
	}
	return array, nil
}

// skipLabelsAndRemarks takes a first column of text for the rows' labels if no two are
// alike, and leaves out a last one of remarks.
func (r *resolver) skipLabelsAndRemarks() {
	first, last := slices.Index(r.roles, feature), r.cols-1
	if first < 0 || first == last {
		return
	}
	if r.hasHeader && r.roles[last] == feature && r.census(last).cells[aText] > 0 && r.holdsRemarks(last) {
		r.skip(last, remarks)
		r.warn("left out %s as %s", r.describe(last), remarks)
	}
	c := r.census(first)
	if c.cells[aText] == 0 || c.distinct < r.rows || r.holdsAnswers(first) {
		return
	}
	r.skip(first, identifiers)
	r.labelColumn = first
	// Beside one column, labels are what a vector's file is expected to have.
	if last-first > 1 {
		r.warn("left out %s as the labels of the rows", r.describe(first))
	}
}

// pointOutTotals returns how many rows of totals are left in, for the request to judge.
func (r *resolver) pointOutTotals() int {
	if r.limits.KeepsEveryRow() {
		return 0
	}
	switch found := r.findTotals(); {
	case found.rows == 0:
	case !found.apart:
		r.keepTotals(found, notApart)
	case found.sure && found.matched || !r.couldBeSamples(found):
		r.dropTotals(found)
	default:
		return found.rows
	}
	return 0
}

// restoreIndexes makes features of the saved indexes that are numbers, and returns
// their places among the features, unless there are no others.
func (r *resolver) restoreIndexes() (places []int) {
	indexes := r.numericIndexes()
	if len(indexes) == 0 {
		return nil
	}
	for _, j := range indexes {
		r.use(j, feature)
	}
	features := r.having(feature)
	if len(features) == len(indexes) {
		return nil
	}
	for _, j := range indexes {
		place, _ := slices.BinarySearch(features, j)
		places = append(places, place)
	}
	return places
}

// checkNumbers names the first cell that is no number.
func (r *resolver) checkNumbers() error {
	if !slices.Contains(r.roles, feature) {
		return fault.Invalidf("found no column left for A among the table's %d", r.cols)
	}
	r.recount()
	var found []finding
	for j := range r.censuses {
		found = append(append(found, r.first(j, aGap)...), r.first(j, aText)...)
	}
	if found == nil {
		return nil
	}
	first := slices.MinFunc(found, func(a, b finding) int { return cmp.Or(a.row-b.row, a.column-b.column) })
	return r.faultAt(first.row, first.column, "%s, expected a number; mend the cell, or send the table as data, which may have text and gaps", first.detail)
}

// array fails only if the decimal mark is in doubt, and then changes no cell.
func (r *resolver) array(totals int, indexes []int) (*format.Array, error) {
	r.settleMarks()
	if doubtful := r.doubtfulNumbers(); doubtful != nil {
		return nil, r.refuse(decision{doubtful[:1], decimalAdvice})
	}
	r.warnOfCurrencies()
	array := &format.Array{
		Rows: r.rows, RowLabels: r.rowLabels(r.rows), Totals: totals, Indexes: indexes,
		Warnings: r.warnings, GuessedPoint: r.guessedPoint(),
	}
	for j, role := range r.roles {
		if role != feature {
			continue
		}
		r.makeFeature(j, nil)
		array.Cols++
		if r.hasHeader {
			array.Names = append(array.Names, r.name(j))
		}
	}
	array.Note = r.note()
	// A stored matrix has only its note to say this.
	if indexes != nil {
		array.Note += fmt.Sprintf("; %s looks like %s", fault.Quote(array.Names[indexes[0]]), savedIndex)
	}
	if totals > 0 {
		array.Note += "; " + r.lines(totals) + " looks like totals"
	}
	array.Values = r.extract(array.Cols)
	return array, nil
}
