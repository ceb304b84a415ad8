package request

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/twometric/twometric/internal/fault"
	"github.com/twometric/twometric/internal/features"
	"github.com/twometric/twometric/internal/format"
	"github.com/twometric/twometric/internal/matrix"
	"github.com/twometric/twometric/internal/table"
)

// pendingTable is a table that was sent as an array. It waits for the settings, which may come later.
type pendingTable struct {
	path string
	file *format.File
	keep func(*format.Array) error
	// Table is set once it is open.
	*table.Table
}

// holdsCombinations is true for a table whose row may well be called Total, and be the sum of the others.
func (t *pendingTable) holdsCombinations() bool {
	return matrixAt(t.path).rows == combinations || strings.HasPrefix(t.path, "constraints.")
}

// receive has keep take the array of a file: at once, or for a table when every part is known.
func (d *decoder) receive(path string, file *format.File, err error, keep func(*format.Array) error) error {
	switch {
	case err != nil:
		return err
	case file.Table != nil:
		d.tables = append(d.tables, &pendingTable{path: path, file: file, keep: keep})
		return nil
	case file.Labels != nil:
		file.Array.Note += "; the labels are left out"
	}
	return d.accept(path, file.Array, keep)
}

func (d *decoder) accept(path string, array *format.Array, keep func(*format.Array) error) error {
	if array.Note != "" {
		d.Notes = append(d.Notes, path+": "+array.Note)
	}
	for _, warning := range array.Warnings {
		d.warn(path, "%s", warning)
	}
	return keep(array)
}

// mainParts are in the order in which they claim the settings that can be meant for only one file.
var mainParts = []string{"data", "A", "quadratic.Q", "quadratic.factors", "quadratic.c_batch", "b_batch", "b"}

// openTables gives sheet and range to the first workbook, and header and missing_marks to the first table.
func (d *decoder) openTables() (err error) {
	rank := func(t *pendingTable) uint { return uint(slices.Index(mainParts, t.path)) }
	slices.SortStableFunc(d.tables, func(a, b *pendingTable) int { return cmp.Compare(rank(a), rank(b)) })
	workbook := slices.IndexFunc(d.tables, func(t *pendingTable) bool { return t.file.HasSheets })
	if err := checkWorkbook(d.settings, workbook >= 0); err != nil {
		return err
	}
	for k, t := range d.tables {
		s := d.settings
		if k != workbook {
			s.Sheet, s.Range = "", ""
		}
		if t.holdsCombinations() {
			s.Totals = table.Keep
		}
		switch {
		case t.path == "data":
			t.Table, err = table.Open(t.file.Table, s, d.selection.Target, d.limits)
		case k == 0 && slices.Contains(mainParts, t.path):
			t.Table, err = table.OpenArray(t.file.Table, s, d.limits)
		default:
			t.Table, err = table.OpenBeside(t.file.Table, s, d.limits)
		}
		if err != nil {
			return fault.Within(t.path, err)
		}
		if t.file = nil; t.path != "data" {
			t.SkipLabels()
		}
	}
	return nil
}

// checkWorkbook refuses the settings for a workbook if there is none.
func checkWorkbook(s table.Settings, isSent bool) error {
	switch {
	case isSent || s.Sheet == "" && s.Range == "":
		return nil
	case s.Sheet != "":
		return fault.Within("sheet", fault.Invalidf("found no .xlsx workbook in the request; leave out sheet"))
	}
	return fault.Within("range", fault.Invalidf("found no .xlsx workbook in the request; leave out range"))
}

// finishOtherTables makes arrays of those whose rows are no samples.
func (d *decoder) finishOtherTables() error {
	for _, t := range d.tables {
		if d.hasSampleRows(t) {
			continue
		}
		t.DropMarkedTotals()
		if err := d.finishTable(t, 0); err != nil {
			return err
		}
	}
	return nil
}

func (d *decoder) finishTable(t *pendingTable, listed int) error {
	array, err := t.Array(listed)
	if err == nil {
		err = d.accept(t.path, array, t.keep)
	}
	return fault.Within(t.path, err)
}

// keepMatrix puts a matrix in its place.
func (d *decoder) keepMatrix(path string, array *format.Array) (err error) {
	f := matrixAt(path)
	if *f.slot(&d.Problem), err = array.Matrix(); err != nil {
		return err
	}
	if path == "A" && array.Names != nil {
		d.Encoding = features.OfNumbers(array.Names)
	}
	d.name(f, array.Names)
	return d.takeLabels(f, header{array.Names, array.Layout == matrix.CSR}, array.RowLabels)
}

// labelsOf returns the labels of a vector: those of its rows, or the header over its one row.
func labelsOf(array *format.Array) func() []string {
	if array.Cols > 1 && array.Names != nil {
		return func() []string { return slices.Clone(array.Names) }
	}
	if array.Cols > 1 {
		return nil
	}
	return array.RowLabels
}

func (d *decoder) warn(path, detail string, args ...any) {
	d.Warnings = append(d.Warnings, path+": "+fmt.Sprintf(detail, args...)+".")
}
