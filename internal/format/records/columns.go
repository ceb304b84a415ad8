package records

import (
	"slices"
	"strings"

	"github.com/twometric/twometric/internal/fault"
	"github.com/twometric/twometric/internal/format/grid"
)

// readColumns reads {name: {label: value}} or {name: [values]}, all columns in step.
func (b *builder) readColumns(o object) error {
	hasLabels := o.allStartWith('{')
	if hasLabels {
		if err := b.addColumn(""); err != nil {
			return err
		}
	}
	columns := make([]*decoder, len(o))
	for j, m := range o {
		columns[j] = decoderOf(m.value)
		if _, err := columns[j].Token(); err != nil {
			return err
		}
		if err := b.addColumn(m.key); err != nil {
			return err
		}
	}
	for slices.ContainsFunc(columns, (*decoder).More) {
		if hasLabels {
			if err := b.readLabel(o, columns); err != nil {
				return err
			}
		}
		if err := b.readAcross(o, columns); err != nil {
			return err
		}
	}
	return nil
}

// readLabel reads the next key of every column.
func (b *builder) readLabel(o object, columns []*decoder) error {
	var label string
	for j, d := range columns {
		if !d.More() {
			return misaligned(o, j)
		}
		key, err := d.key()
		if err != nil {
			return err
		}
		if j > 0 && key != label {
			return misaligned(o, j)
		}
		label = key
	}
	if b.rows.Height() == 0 && isDigits(o[0].key) && !isDigits(label) {
		return fault.Invalidf(`found an object of objects whose keys may number the rows or the columns; save it with orient="records"`)
	}
	b.cells[0] = grid.Text(label)
	return nil
}

func (b *builder) readAcross(o object, columns []*decoder) error {
	first := len(b.columns) - len(columns)
	for j, d := range columns {
		if !d.More() {
			return misaligned(o, j)
		}
		value, err := d.value()
		if err != nil {
			return err
		}
		if err := b.set(first+j, value); err != nil {
			return err
		}
	}
	return b.endRow()
}

func misaligned(o object, j int) error {
	return fault.Invalidf("found other rows in the column %s than in the rest, expected the same in the same order; or send a list of records", fault.Quote(o[j].key))
}

func isDigits(text string) bool { return strings.Trim(text, "0123456789") == "" }
