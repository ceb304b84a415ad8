package client

import (
	"encoding/json"
	"io"

	"gonum.org/v1/gonum/mat"
)

// Matrix is a dense, sparse or stored matrix. It shares what it was made from,
// which must not change during a call. The server checks it.
type Matrix struct{ write func(io.Writer) error }

// MatrixFromGonum returns a dense matrix with the entries of a, or nil if a is nil.
func MatrixFromGonum(a mat.Matrix) *Matrix {
	if a == nil {
		return nil
	}
	return &Matrix{func(w io.Writer) error {
		rows, cols := a.Dims()
		if dense, ok := a.(*mat.Dense); ok {
			return writeDense(w, rows, cols, dense.RawRowView)
		}
		row := make([]float64, cols)
		return writeDense(w, rows, cols, func(i int) []float64 { return mat.Row(row, i, a) })
	}}
}

// MatrixFromID returns the matrix that the server holds under [StoredMatrix.ID].
func MatrixFromID(id string) *Matrix {
	return &Matrix{asJSON(map[string]string{"id": id})}
}

// MatrixFromNames returns a matrix for [Constraints.A] or [Problem.PenaltyMatrix] whose rows go by the names of a
// table's features. A feature that a row leaves out has 0.
func MatrixFromNames(rows []map[string]float64) *Matrix { return &Matrix{asJSON(rows)} }

// NewCSR returns the matrix whose row i has data[k] in column indices[k], for k
// from indptr[i] up to indptr[i+1]. Indices may be unsorted; duplicates are summed.
func NewCSR(rows, cols int, data []float64, indices []int32, indptr []int) *Matrix {
	return sparse("csr", rows, cols, floats.vector("data", data), int32s.vector("indices", indices), ints.vector("indptr", indptr))
}

// NewCSC is [NewCSR] with the roles of rows and columns exchanged.
func NewCSC(rows, cols int, data []float64, indices []int32, indptr []int) *Matrix {
	return sparse("csc", rows, cols, floats.vector("data", data), int32s.vector("indices", indices), ints.vector("indptr", indptr))
}

// NewCOO returns the matrix with data[k] at (row[k], col[k]), in any order.
// Duplicates are summed.
func NewCOO(rows, cols int, data []float64, row, col []int32) *Matrix {
	return sparse("coo", rows, cols, floats.vector("data", data), int32s.vector("row", row), int32s.vector("col", col))
}

func sparse(format string, rows, cols int, arrays ...part) *Matrix {
	return &Matrix{func(w io.Writer) error { return writeSparse(w, format, rows, cols, arrays) }}
}

// part leaves a Matrix that no constructor made empty, for the server to refuse.
func (a *Matrix) part(name string) part {
	if a == nil || a.write == nil {
		return part{name, func(io.Writer) error { return nil }}
	}
	return part{name, a.write}
}

func asJSON(value any) func(io.Writer) error {
	return func(w io.Writer) error { return json.NewEncoder(w).Encode(value) }
}
