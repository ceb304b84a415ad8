package request

import (
	"maps"
	"slices"

	"github.com/twometric/twometric/engine"
	"github.com/twometric/twometric/internal/fault"
)

// Matrix is one that is stored by itself, with what its file said of it.
type Matrix struct {
	// ColumnNames and RowLabels come from a table, or are empty.
	ColumnNames, RowLabels []string
	// Note says how the file was read.
	Note   string
	Values *engine.Matrix
}

// Bytes estimates the memory that m keeps alive.
func (m *Matrix) Bytes() int64 {
	const fixed, perName = 512, 16
	total := fixed + m.Values.Storage().Bytes() + int64(len(m.Note))
	for _, name := range slices.Concat(m.ColumnNames, m.RowLabels) {
		total += int64(perName + len(name))
	}
	return total
}

// MatrixFields returns those that name a stored matrix, in the order of a job's inputs.
func (r *Request) MatrixFields() []string { return slices.Sorted(maps.Keys(r.MatrixIDs)) }

// borrowStored puts the stored matrices in their places while the other fields are matched with their labels.
func (d *decoder) borrowStored() error {
	if d.load == nil || d.MatrixIDs == nil {
		return nil
	}
	d.loaded = map[string]*Matrix{}
	for _, path := range d.MatrixFields() {
		m, err := d.load(path, d.MatrixIDs[path])
		if err != nil {
			return err
		}
		if m == nil {
			continue
		}
		var labels func() []string
		if len(m.RowLabels) > 0 {
			labels = func() []string { return m.RowLabels }
		}
		d.loaded[path], *d.matrixSlot(path) = m, m.Values
		if err := d.takeLabels(matrixAt(path), header{names: m.ColumnNames}, labels); err != nil {
			return fault.Within(path, err)
		}
	}
	return nil
}

// returnStored leaves the request only the id of each, unless matching has made another matrix of it.
func (d *decoder) returnStored() error {
	for _, path := range d.MatrixFields() {
		switch m, slot := d.loaded[path], d.matrixSlot(path); {
		case m == nil:
		case *slot == m.Values:
			*slot = nil
		default:
			delete(d.MatrixIDs, path)
			d.describe(path, d.headers[path].names, m.Note)
		}
	}
	return nil
}

// Resolve returns a copy of r with its stored matrices in their places. load fetches
// those that were not fetched for decoding, and its error is returned as it is.
func (r *Request) Resolve(load func(field, id string) (*Matrix, error)) (_ *Request, err error) {
	resolved := *r
	resolved.MatrixIDs, resolved.ConstraintNames, resolved.Notes = nil, nil, slices.Clip(r.Notes)
	constraintNames := r.ConstraintNames
	if q := r.Problem.Quadratic; q != nil {
		resolved.Problem.Quadratic = new(*q)
	}
	if c := r.Problem.Constraints; c != nil {
		resolved.Problem.Constraints = new(*c)
	}
	for _, field := range r.MatrixFields() {
		m := r.loaded[field]
		if m == nil {
			if m, err = load(field, r.MatrixIDs[field]); err != nil {
				return nil, err
			}
		}
		*resolved.matrixSlot(field) = m.Values
		resolved.describe(field, m.ColumnNames, m.Note)
		if field == ConstraintMatrix {
			constraintNames = m.ColumnNames
		}
	}
	if len(resolved.FeatureNames) == 0 {
		return &resolved, nil
	}
	// Decoding matches every label, but a job of an earlier release may have constraints that still wait for the names of a stored matrix.
	return &resolved, resolved.placeColumns(ConstraintMatrix, header{names: constraintNames}, resolved.FeatureNames, nil)
}

// describe takes what the file of a stored matrix said of it.
func (r *Request) describe(path string, columns []string, note string) {
	f := matrixAt(path)
	if r.name(f, columns); f.columns == naming {
		r.FeatureNames = columns
	}
	if note != "" {
		r.Notes = append(r.Notes, path+": "+note)
	}
}
