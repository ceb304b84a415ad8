package table

import (
	"fmt"
	"slices"
)

// role is what becomes of a column.
type role uint8

const (
	// feature is one column of A as it is. Every column starts as one.
	feature role = iota
	boolean
	categorical
	// mixed has numbers and text, and waits for a decision.
	mixed
	// vector is the target, or another vector of numbers with an entry for each row.
	vector
	// grouping is a vector whose entries are only compared.
	grouping
	skipped
)

// resolver gives the columns their roles, and the tagged cells their values.
type resolver struct {
	*table
	marks
	roles []role
	// reasons has what a column holds that is left out without being asked.
	reasons map[int]reason
	// labelColumn has the rows' labels, or is -1.
	labelColumn int
	// indexes are the saved indexes that have a name of their own, and may be wanted after all.
	indexes  []int
	censuses map[int]*census
	// plain is the census of every column without words.
	plain    census
	factors  map[int]factor
	warnings []string
}

// newResolver skips the margins and the saved indexes.
func (t *table) newResolver(decimal string) *resolver {
	r := &resolver{
		table: t, marks: marks{decimal: decimal}, roles: make([]role, t.cols), labelColumn: -1,
		reasons: map[int]reason{}, censuses: map[int]*census{}, factors: map[int]factor{},
	}
	for j := range r.roles {
		// Between columns of a table with no header, an empty one is missing values.
		isMargin := t.hasHeader && t.names[j] == "" || !t.hasHeader && (j == 0 || r.roles[j-1] == skipped)
		if isMargin && t.styles[j]&filled == 0 && t.rows > 1 {
			r.roles[j] = skipped
		}
	}
	r.skipIndexes()
	if t.unitsLine > 0 {
		r.warn("left out line %d as a row of units, since it has text over columns of numbers", t.unitsLine)
	}
	if t.remarks > 0 {
		r.warn("left out %s beyond the last column of the header", plural(t.remarks, "remark"))
	}
	return r
}

func (r *resolver) skip(column int, why reason) { r.roles[column], r.reasons[column] = skipped, why }

// use gives a role to a column that may have been skipped.
func (r *resolver) use(column int, as role) {
	r.roles[column] = as
	delete(r.reasons, column)
}

// having lists the columns that have one of the roles.
func (r *resolver) having(roles ...role) (columns []int) {
	for j, role := range r.roles {
		if slices.Contains(roles, role) {
			columns = append(columns, j)
		}
	}
	return columns
}

func (r *resolver) warn(format string, args ...any) {
	r.warnings = append(r.warnings, fmt.Sprintf(format, args...))
}

// rowLabels returns a function that spells the labels of the first rows, or nil.
// It holds on to none of the other cells.
func (r *resolver) rowLabels(rows int) func() []string {
	if r.labelColumn < 0 {
		return nil
	}
	cells, words := make([]float64, rows), r.words.of(r.labelColumn)
	for i, cell := range r.cells.Every(r.labelColumn, r.cols, rows) {
		cells[i] = *cell
	}
	return func() []string {
		labels := make([]string, len(cells))
		for i, cell := range cells {
			labels[i] = spell(cell, words)
		}
		return labels
	}
}
