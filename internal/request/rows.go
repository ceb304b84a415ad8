package request

import (
	"maps"
	"slices"

	"github.com/twometric/twometric/internal/fault"
	"github.com/twometric/twometric/internal/format"
	"github.com/twometric/twometric/internal/format/jsonarray"
	"github.com/twometric/twometric/internal/format/jsonscan"
)

// rowVector returns the place of a vector with an entry for each row of A.
func (d *decoder) rowVector(path string) *[]float64 {
	if f := d.schema.rowVectors[path]; f.Shape != "FoldIDs" {
		return d.numbers(f)
	}
	return &d.foldIDs
}

func readTargets(d *decoder, f *field, from source) error {
	return d.readRowVector(f.path, from, jsonarray.Label)
}

// perRow reads a vector, or the name of a column of data.
func perRow(entry jsonscan.Entry) reader {
	return func(d *decoder, f *field, from source) error { return d.readColumnOrVector(f.path, from, entry) }
}

func (d *decoder) readColumnOrVector(path string, from source, entry jsonscan.Entry) error {
	name, isName, err := from.columnName(d.limits)
	if !isName {
		return d.readRowVector(path, from, entry)
	}
	if d.selection.Vectors == nil {
		d.selection.Vectors = map[string]string{}
	}
	d.selection.Vectors[path] = name
	return err
}

func (d *decoder) readRowVector(path string, from source, entry jsonscan.Entry) error {
	file, err := from.vector(d.limits, entry)
	return d.receive(path, file, err, func(array *format.Array) (err error) {
		d.rowLabels[path] = labelsOf(array)
		*d.rowVector(path), err = array.Vector()
		return err
	})
}

func readFoldIDs(d *decoder, f *field, from source) error {
	ids := idReader{memory: d.limits.Memory}
	return ids.check(d.readColumnOrVector(f.path, from, ids.entry))
}

func (d *decoder) storeFoldIDs() (err error) {
	if d.foldIDs != nil {
		d.Problem.CV.FoldIDs, err = wholeIDs(d.foldIDs)
	}
	return fault.Within("cv.fold_ids", err)
}

// rowList is a table, matrix or vector with a row or entry for each sample.
type rowList struct {
	part   string
	length int
	// labels, if not nil, returns one for each row.
	labels func() []string
	// keep leaves only the given rows, in that order.
	keep func(rows []int) error
}

// rowLists returns those that the request has so far, data or A first.
func (d *decoder) rowLists() (lists []rowList) {
	add := func(path string, length int, keep func([]int) error) {
		labels := d.rowLabels[path]
		lists = append(lists, rowList{path, length, labels, func(rows []int) error {
			if len(rows) == length && isLeading(rows) {
				return nil
			}
			if labels != nil {
				d.rowLabels[path] = func() []string { return pick(labels(), rows) }
			}
			return keep(rows)
		}})
	}
	if d.fit != nil {
		add("data", d.fit.Rows(), func(rows []int) error {
			d.fit.Keep(rows)
			return nil
		})
	}
	for _, f := range matrixFields {
		if f.rows != samples {
			continue
		}
		if slot := f.slot(&d.Problem); *slot != nil {
			add(f.path, (*slot).Shape().Rows, func(rows []int) (err error) {
				*slot, err = rowsOf(*slot, rows, d.limits.Memory)
				return err
			})
		}
	}
	for _, path := range slices.Sorted(maps.Keys(d.schema.rowVectors)) {
		if values := d.rowVector(path); *values != nil {
			add(path, len(*values), func(rows []int) error {
				*values = pick(*values, rows)
				return nil
			})
		}
	}
	return lists
}
