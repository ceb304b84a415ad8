package request

import (
	"io"

	"github.com/twometric/twometric/internal/fault"
	"github.com/twometric/twometric/internal/format"
)

// Describe reads a form with a table as data, and says what a fit would make of its
// columns. Of the form's other parts, only sheet and decimal count.
func Describe(body io.Reader, contentType string, limits Limits) (*format.Description, error) {
	d := newDecoder(limits)
	if err := readBody(body, limits, func(body io.Reader) error { return d.readForm(body, contentType) }); err != nil {
		return nil, err
	}
	if d.selector == nil {
		return nil, fault.Within("data", fault.Invalidf("found none, expected a table to describe"))
	}
	dataset, err := d.selector(format.Selection{Describe: true, Sheet: d.selection.Sheet, Decimal: d.selection.Decimal})
	if err != nil {
		return nil, fault.Within("data", err)
	}
	if dataset.Description == nil { // A LIBSVM file leaves nothing to choose.
		return &format.Description{Rows: len(dataset.B), Columns: []format.ColumnDescription{}, FirstRows: [][]string{}, Notes: dataset.Notes}, nil
	}
	return dataset.Description, nil
}
