package table

import (
	"io"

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
func (Export) Read(r io.Reader, limits format.Limits) (*format.Array, error) { return Read(r, limits) }

// ReadDataset is as the package's.
func (Export) ReadDataset(r io.Reader, limits format.Limits) (format.Selector, error) {
	return ReadDataset(r, limits)
}
