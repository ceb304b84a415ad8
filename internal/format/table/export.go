package table

import (
	"io"
	"math"

	"github.com/twometric/twometric/internal/format"
)

// An Export is a table that another reader has written out as text: UTF-8 between
// tabs, with quotes as in CSV, and with a decimal point in the cells that were numbers.
type Export struct {
	// Origin says what it was for a note, such as `sheet "Data" of a workbook`.
	Origin string
	// HasHeader means that its first row is surely the names. Otherwise that is found as in any table.
	HasHeader bool
}

// Read is as the package's.
func (e Export) Read(r io.Reader, limits format.Limits) (*format.Array, error) {
	return readArray(r, limits, &e)
}

// ReadDataset is as the package's.
func (e Export) ReadDataset(r io.Reader, limits format.Limits) (format.Selector, error) {
	return readDataset(r, limits, &e)
}

func (e Export) findLayout(head []byte, whole bool) (l layout, err error) {
	if e.HasHeader {
		l = layout{start: 1, hasHeader: true, keepsEmptyRows: true}
	} else {
		l, err = findLayout(sketchRows(head, whole, '\t'), '\t')
	}
	// No cell of an export can have slipped from its column.
	l.optionalCells = math.MaxInt
	return l, err
}
