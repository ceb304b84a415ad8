package table

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/twometric/twometric/internal/fault"
	"github.com/twometric/twometric/internal/format"
	"github.com/twometric/twometric/internal/frame"
	"github.com/twometric/twometric/internal/memory"
)

// role is what becomes of a column.
type role uint8

const (
	// feature is one column of A as it is. Every column starts as one.
	feature role = iota
	boolean
	categorical
	// undecided waits for a setting.
	undecided
	// vector is the target, or another vector of numbers with an entry for each row.
	vector
	// grouping is a vector whose entries are only compared.
	grouping
	skipped
)

// Table is a frame whose meaning is being decided.
type Table struct {
	*frame.Frame
	settings Settings
	limits   format.Limits
	// lists is the part of the frame's account for [Table.holdLists].
	lists *memory.Account

	roles []role
	// reasons has what a column holds that is left out without being asked, or is undecided.
	reasons map[int]reason
	// labelColumn has the rows' labels, or is -1.
	labelColumn int
	// levelsByRequest has the columns that the setting categorical names.
	levelsByRequest map[int]bool

	// kept, if any row was left out, lists those that remain of the file's fileRows.
	kept     []int
	fileRows int
	// lostFullRow is the line of a row that a workbook marks as totals, though it has every number, or is 0.
	lostFullRow int
	// sums has the summaries of some columns, while the rows stay the same.
	sums map[int]summary
}

// Open reads a table whose rows are samples or entries. If the first row has the name of
// the target, which may be empty, it is the header.
func Open(file format.Table, s Settings, target string, limits format.Limits) (*Table, error) {
	return open(file, s, limits, func(t *Table) error { return t.settleHeader(target) })
}

// OpenArray is [Open] for a table that is to be an array.
func OpenArray(file format.Table, s Settings, limits format.Limits) (*Table, error) {
	return open(file, s, limits, (*Table).settleArrayHeader)
}

// OpenBeside is [OpenArray] for a file beside the main one. The setting header may be meant
// for that one alone, so it counts only if this one is in doubt.
func OpenBeside(file format.Table, s Settings, limits format.Limits) (*Table, error) {
	header := s.Header
	s.Header, s.MissingMarks = nil, nil
	return open(file, s, limits, func(t *Table) error {
		if err := t.settleArrayHeader(); err == nil || header == nil {
			return err
		}
		return t.setHeader(*header)
	})
}

func open(file format.Table, s Settings, limits format.Limits, settleTop func(*Table) error) (*Table, error) {
	f, err := file(s.Sheet, s.Range)
	if err != nil {
		return nil, cmp.Or(limits.Memory.Err(), err) // Readers reword the errors of reads.
	}
	t := &Table{lists: f.Memory().Part(), Frame: f, settings: s, limits: limits, roles: make([]role, f.Cols()), reasons: map[int]reason{}, labelColumn: -1}
	if err := t.holdLists(); err != nil {
		return nil, err
	}
	hidden := t.hiddenLines()
	t.dropDeclaredTotals()
	if err := cmp.Or(settleTop(t), t.holdLists()); err != nil {
		return nil, err
	}
	if t.settings.MissingMarks != nil {
		t.SetMissingMarks(t.settings.MissingMarks)
	}
	if t.Units != nil {
		t.warn("left out line %d as a row of units, since it has text over columns of numbers", t.UnitsLine)
	}
	t.fileRows = t.Rows()
	if err := t.settleHiddenRows(hidden); err != nil {
		return nil, err
	}
	t.skipMargins()
	t.skipIndexes()
	return t, t.holdLists()
}

// skipMargins leaves out the empty columns that have no name.
func (t *Table) skipMargins() {
	for j := range t.roles {
		// Between the columns of a table with no header, an empty one is missing values.
		isMargin := t.Names != nil && t.Names[j] == "" || t.Names == nil && (j == 0 || t.roles[j-1] == skipped)
		if isMargin && t.isEmpty(j) && (t.Rows() > 1 || t.Separator == 0) {
			t.roles[j] = skipped
		}
	}
}

func (t *Table) isEmpty(column int) bool {
	return t.Column(column).Census().Count[frame.AGap] == t.Rows()
}

func (t *Table) skip(column int, why reason) { t.roles[column], t.reasons[column] = skipped, why }

// use gives a role to a column that may have been skipped.
func (t *Table) use(column int, as role) {
	t.roles[column] = as
	delete(t.reasons, column)
}

// having lists the columns that have one of the roles.
func (t *Table) having(roles ...role) (columns []int) {
	for j, role := range t.roles {
		if slices.Contains(roles, role) {
			columns = append(columns, j)
		}
	}
	return columns
}

func (t *Table) warn(format string, args ...any) {
	t.Warnings = append(t.Warnings, fmt.Sprintf(format, args...))
}

// faultAt reports a fault in a cell.
func (t *Table) faultAt(row, column int, detail string, args ...any) error {
	return fault.Invalidf("%s: %s", t.Place(t.Lines.Of(row), column), fmt.Sprintf(detail, args...))
}

// leaveOut drops some rows, in ascending order.
func (t *Table) leaveOut(rows []int) { t.Keep(t.allBut(rows)) }

func (t *Table) allBut(rows []int) []int {
	return slices.DeleteFunc(frame.Sequence(t.Rows()), func(row int) bool {
		_, found := slices.BinarySearch(rows, row)
		return found
	})
}

// Keep leaves only the given rows, in that order.
func (t *Table) Keep(rows []int) {
	t.KeepRows(rows)
	kept := slices.Clone(rows)
	for i := 0; i < len(rows) && t.kept != nil; i++ {
		kept[i] = t.kept[rows[i]]
	}
	t.kept, t.sums = kept, nil
}

// Kept lists the rows that remain of the file's, and is nil if all do.
func (t *Table) Kept() (rows []int, fileRows int) { return t.kept, t.fileRows }
