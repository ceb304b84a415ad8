package payload

import (
	"errors"
	"fmt"

	"github.com/twometric/twometric/engine"
)

// Matrix is a matrix that is stored by itself, with what its file said of it.
type Matrix struct {
	Values *engine.Matrix
	// ColumnNames come from a table's header, or are empty.
	ColumnNames []string
	// Note says how the file was read.
	Note string
}

// Bytes estimates the memory that m keeps alive.
func (m *Matrix) Bytes() int64 {
	const fixed, perName = 512, 16
	data, indices, indptr := m.Values.Raw()
	total := fixed + 8*int64(cap(data)) + 4*int64(cap(indices)) + 8*int64(cap(indptr)) + int64(len(m.Note))
	for _, name := range m.ColumnNames {
		total += int64(perName + len(name))
	}
	return total
}

var namedMatrixSchema = schema[Matrix]{
	bind("column_names", texts, func(m *Matrix) *[]string { return &m.ColumnNames }),
	bind("note", text[string](), func(m *Matrix) *string { return &m.Note }),
	bind("values", matrix, func(m *Matrix) **engine.Matrix { return &m.Values }),
}

// flatMatrix is the storage of an engine.Matrix.
type flatMatrix struct {
	layout     engine.Layout
	rows, cols int
	data       []float64
	indices    []int32
	indptr     []int
}

var matrixSchema = schema[flatMatrix]{
	bind("layout", text[engine.Layout](), func(m *flatMatrix) *engine.Layout { return &m.layout }),
	bind("rows", integer[int](), func(m *flatMatrix) *int { return &m.rows }),
	bind("columns", integer[int](), func(m *flatMatrix) *int { return &m.cols }),
	bind("data", floats, func(m *flatMatrix) *[]float64 { return &m.data }),
	bind("indices", indices, func(m *flatMatrix) *[]int32 { return &m.indices }),
	bind("indptr", ints, func(m *flatMatrix) *[]int { return &m.indptr }),
}

var matrix = codec[*engine.Matrix]{
	tag:    'r',
	absent: isZero[*engine.Matrix],
	write:  func(w *writer, m *engine.Matrix) { matrixSchema.write(w, flatten(m)) },
	read: func(r *reader) (*engine.Matrix, error) {
		var flat flatMatrix
		if err := matrixSchema.read(r, &flat); err != nil {
			return nil, err
		}
		return flat.matrix()
	},
}

func flatten(m *engine.Matrix) *flatMatrix {
	flat := &flatMatrix{layout: m.Layout()}
	flat.rows, flat.cols = m.Dims()
	flat.data, flat.indices, flat.indptr = m.Raw()
	return flat
}

func (f *flatMatrix) matrix() (m *engine.Matrix, err error) {
	switch f.layout {
	case engine.RowMajor:
		m, err = engine.NewDense(f.rows, f.cols, f.data)
	case engine.ColumnMajor:
		m, err = engine.NewColumnMajor(f.rows, f.cols, f.data)
	case engine.CSR:
		m, err = engine.NewCSR(f.rows, f.cols, f.data, f.indices, f.indptr)
	case engine.CSC:
		m, err = engine.NewCSC(f.rows, f.cols, f.data, f.indices, f.indptr)
	default:
		err = fmt.Errorf("unknown layout %q", f.layout)
	}
	if err != nil {
		// Not wrapped: the storage is at fault here, not the client's input.
		return nil, errors.New("a stored matrix is corrupt: " + err.Error())
	}
	return m, nil
}
