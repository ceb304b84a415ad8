package request

import (
	"errors"
	"fmt"
	"slices"

	"github.com/twometric/twometric/internal/fault"
	"github.com/twometric/twometric/internal/format"
)

// receive has keep take an array that was read, at once or, if its decimal mark is in
// doubt, once every part is known.
func (d *decoder) receive(path string, array *format.Array, err error, keep func(*format.Array) error) error {
	if undecided, ok := errors.AsType[*format.Undecided](err); ok {
		d.undecided = append(d.undecided, func() error {
			array, err := undecided.Decide(d.selection.Decimal)
			return fault.Within(path, d.receive(path, array, err, keep))
		})
		return nil
	}
	if err != nil {
		return err
	}
	d.note(path, array)
	for _, warning := range array.Warnings {
		d.warn(path, "%s", warning)
	}
	if array.GuessedPoint {
		d.guessedPoint = append(d.guessedPoint, path)
	}
	// Only the columns of A are counted by other lists, which may be yet to come.
	if path != "A" {
		d.dropIndexes(path, array)
	}
	return keep(array)
}

// decideFiles finishes those that waited for the field decimal.
func (d *decoder) decideFiles() error {
	for _, decide := range d.undecided {
		if err := decide(); err != nil {
			return err
		}
	}
	if d.selection.Decimal == format.DecimalComma {
		for _, path := range d.guessedPoint {
			d.warn(path, "took the point in numbers like 1.234 as decimal, since the file has no decimal comma; save it without thousands separators if that is wrong")
		}
	}
	return nil
}

func (d *decoder) dropIndexes(path string, array *format.Array) {
	if len(array.Indexes) > 0 {
		d.warn(path, "left out the column %s as a saved index", fault.Quote(array.Names[array.Indexes[0]]))
		array.DropIndexes()
	}
}

// keepMatrix puts a matrix in its place.
func (d *decoder) keepMatrix(path string, array *format.Array) (err error) {
	switch {
	case path == "A" && len(array.Indexes) > 0:
		d.indexed = array
	case path == "A" && array.Names != nil:
		d.FeatureNames, d.Encoding = array.Names, format.NumericEncoding(array.Names)
	case path == "b_batch":
		d.BatchNames = array.Names
	case path == "quadratic.Q":
		d.variableNames = array.Names
	case path == ConstraintMatrix:
		d.ConstraintNames, d.hasKeyedRows = array.Names, array.Names != nil && array.Layout == format.CSR
	}
	d.outline(path, array.RowLabels, array.Totals)
	*d.matrixSlot(path), err = array.Matrix()
	return err
}

// settleIndexes leaves the saved indexes out of A, unless a list has entries for them.
func (d *decoder) settleIndexes() error {
	array := d.indexed
	if array == nil {
		return nil
	}
	if d.listedFeatures() == array.Cols {
		d.warn("A", "fitted the column %s, which looks like a saved index, since another list of the request counts it", fault.Quote(array.Names[array.Indexes[0]]))
		array.Indexes = nil
	}
	d.dropIndexes("A", array)
	return fault.Within("A", d.keepMatrix("A", array))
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
