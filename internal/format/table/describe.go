package table

import (
	"github.com/twometric/twometric/internal/fault"
	"github.com/twometric/twometric/internal/format"
)

// shownRows is how many rows a description has.
const shownRows = 5

// description says what a fit that names no column would make of each.
func (r *resolver) description() *format.Description {
	r.settleTotals(0, nil)
	r.recount()
	for _, j := range r.having(feature) {
		r.classify(j, false)
	}
	r.settleMarks()
	if err := r.refuse(decision{r.doubtfulNumbers(), decimalAdvice}); err != nil {
		r.warn("%v", err)
	}
	d := &format.Description{Rows: r.rows, Notes: []string{r.note()}, Warnings: r.warnings}
	for j := range r.cols {
		d.Columns = append(d.Columns, r.describeColumn(j))
	}
	for row := range min(r.rows, shownRows) {
		cells := make([]string, r.cols)
		for j := range cells {
			cells[j] = r.text(row, j)
		}
		d.FirstRows = append(d.FirstRows, cells)
	}
	return d
}

func (r *resolver) describeColumn(j int) format.ColumnDescription {
	c := r.census(j)
	d := format.ColumnDescription{Name: r.name(j), Kind: kinds[r.roles[j]], Reason: string(r.reasons[j]), Missing: c.cells[aGap]}
	switch {
	case r.roles[j] == categorical:
		d.Levels = c.distinct
	case r.roles[j] == mixed:
		d.Reason = fault.Quote(r.text(c.first[aText], j)) + " among numbers"
	case r.roles[j] == skipped && d.Reason == "":
		d.Reason = string(noValues)
	}
	return d
}
