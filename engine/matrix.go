package engine

import (
	"context"
	"math"

	"github.com/twometric/twometric/engine/internal/sparse"
	"github.com/twometric/twometric/engine/internal/team"
)

// Matrix is a checked, immutable dense or sparse matrix. It shares the slices
// that it was made from wherever it can, so do not change them afterwards.
// Constructors return an [*InputError].
type Matrix struct {
	layout     Layout
	rows, cols int
	data       []float64
	indices    []int32
	indptr     []int
}

// Layout is how a Matrix is stored.
type Layout string

// The layouts. CSR and CSC are as in SciPy.
const (
	RowMajor    Layout = "row-major"
	ColumnMajor Layout = "column-major"
	CSR         Layout = "csr"
	CSC         Layout = "csc"
)

// NewDense returns the matrix whose rows lie one after another in data.
func NewDense(rows, cols int, data []float64) (*Matrix, error) {
	return checkDense(&Matrix{layout: RowMajor, rows: rows, cols: cols, data: data})
}

// NewColumnMajor returns the matrix whose columns lie one after another in data.
func NewColumnMajor(rows, cols int, data []float64) (*Matrix, error) {
	return checkDense(&Matrix{layout: ColumnMajor, rows: rows, cols: cols, data: data})
}

// NewCSR returns the matrix whose row i has data[k] in column indices[k], for k
// from indptr[i] up to indptr[i+1]. Indices may be unsorted; duplicates are
// summed.
func NewCSR(rows, cols int, data []float64, indices []int32, indptr []int) (*Matrix, error) {
	return checkCompressed(&Matrix{layout: CSR, rows: rows, cols: cols, data: data, indices: indices, indptr: indptr}, sparse.Tidy)
}

// NewCSC is [NewCSR] with the roles of rows and columns exchanged.
func NewCSC(rows, cols int, data []float64, indices []int32, indptr []int) (*Matrix, error) {
	return checkCompressed(&Matrix{layout: CSC, rows: rows, cols: cols, data: data, indices: indices, indptr: indptr}, sparse.Tidy)
}

// AdoptCSR is [NewCSR] for a caller that gives its slices up. Unsorted indices
// are then sorted in place, and not in a copy of the matrix.
func AdoptCSR(rows, cols int, data []float64, indices []int32, indptr []int) (*Matrix, error) {
	return checkCompressed(&Matrix{layout: CSR, rows: rows, cols: cols, data: data, indices: indices, indptr: indptr}, sparse.TidyInPlace)
}

// AdoptCSC is [AdoptCSR] with the roles of rows and columns exchanged.
func AdoptCSC(rows, cols int, data []float64, indices []int32, indptr []int) (*Matrix, error) {
	return checkCompressed(&Matrix{layout: CSC, rows: rows, cols: cols, data: data, indices: indices, indptr: indptr}, sparse.TidyInPlace)
}

// NewCOO returns the matrix with data[k] at (row[k], col[k]), in any order.
// Duplicates are summed.
func NewCOO(rows, cols int, data []float64, row, col []int32) (*Matrix, error) {
	err := firstError(
		checkShape(rows, cols),
		checkIndices("row", row, len(data), rows),
		checkIndices("col", col, len(data), cols),
		checkFinite("data", data),
	)
	if err != nil {
		return nil, err
	}
	a := &Matrix{layout: CSC, rows: rows, cols: cols}
	return a.store(sparse.FromTriplets(cols, rows, col, row, data), len(data))
}

// Dims returns the numbers of rows and columns.
func (a *Matrix) Dims() (rows, cols int) { return a.rows, a.cols }

// Layout returns how the matrix is stored.
func (a *Matrix) Layout() Layout { return a.layout }

// Raw returns the storage, which must not be changed. For a dense layout,
// indices and indptr are nil; for a sparse one, each line's indices ascend.
func (a *Matrix) Raw() (data []float64, indices []int32, indptr []int) {
	return a.data, a.indices, a.indptr
}

// lineShape returns the number of stored lines, rows or columns, and their length.
func (a *Matrix) lineShape() (count, length int) {
	if a.byRows() {
		return a.rows, a.cols
	}
	return a.cols, a.rows
}

func (a *Matrix) byRows() bool { return a.layout == RowMajor || a.layout == CSR }

func (a *Matrix) lines() sparse.Lines {
	count, length := a.lineShape()
	return sparse.Lines{Count: count, Length: length, Start: a.indptr, Index: a.indices, Value: a.data}
}

// store keeps the lines tidied from a given number of finite entries, whose
// duplicates may have summed to an overflow.
func (a *Matrix) store(lines sparse.Lines, given int) (*Matrix, error) {
	if len(lines.Value) < given {
		if k := firstNonFinite(lines.Value); k >= 0 {
			return nil, invalid("data", "duplicate entries of data sum to %v; expected a finite number", lines.Value[k])
		}
	}
	a.data, a.indices, a.indptr = lines.Value, lines.Index, lines.Start
	return a, nil
}

func checkShape(rows, cols int) error {
	if rows < 1 || cols < 1 || rows >= math.MaxInt32 || cols >= math.MaxInt32 {
		return invalid("shape", "shape is %d × %d; expected from 1 to %d rows and columns", rows, cols, math.MaxInt32-1)
	}
	return nil
}

func checkDense(a *Matrix) (*Matrix, error) {
	if err := checkShape(a.rows, a.cols); err != nil {
		return nil, err
	}
	if len(a.data) != a.rows*a.cols {
		return nil, invalid("data", "data has %d entries; expected %d for a %d × %d matrix", len(a.data), a.rows*a.cols, a.rows, a.cols)
	}
	if k := firstNonFiniteInParallel(a.data); k >= 0 {
		i, j := k/a.cols, k%a.cols
		if !a.byRows() {
			i, j = k%a.rows, k/a.rows
		}
		return nil, invalid("", "entry [%d][%d] is %v; expected a finite number", i, j, a.data[k])
	}
	return a, nil
}

// firstNonFiniteInParallel is for large arrays, which memory delivers faster
// than one core reads.
func firstNonFiniteInParallel(values []float64) int {
	const leastShared = 1 << 20
	if len(values) < leastShared {
		return firstNonFinite(values)
	}
	threads := team.Join(context.Background(), 0)
	defer threads.Leave()
	found := make([]int, threads.Parts(len(values)))
	threads.Run(len(found), func(part int) {
		from, to := team.Share(len(values), len(found), part)
		found[part] = firstNonFinite(values[from:to])
	})
	for part, k := range found {
		if k >= 0 {
			from, _ := team.Share(len(values), len(found), part)
			return from + k
		}
	}
	return -1
}

func checkCompressed(a *Matrix, tidy func(sparse.Lines) sparse.Lines) (*Matrix, error) {
	count, length := a.lineShape()
	err := firstError(
		checkShape(a.rows, a.cols),
		checkIndptr(a.indptr, count, len(a.data)),
		checkIndices("indices", a.indices, len(a.data), length),
		checkFinite("data", a.data),
	)
	if err != nil {
		return nil, err
	}
	return a.store(tidy(a.lines()), len(a.data))
}

func checkIndptr(indptr []int, lines, entries int) error {
	switch {
	case len(indptr) != lines+1 || lines < 1:
		return invalid("indptr", "indptr has %d entries; expected %d for this shape", len(indptr), lines+1)
	case indptr[0] != 0:
		return invalid("indptr", "indptr[0] is %d; expected 0", indptr[0])
	}
	for k := 1; k <= lines; k++ {
		if indptr[k] < indptr[k-1] {
			return invalid("indptr", "indptr[%d] is %d; expected at least the %d before it", k, indptr[k], indptr[k-1])
		}
	}
	if indptr[lines] != entries {
		return invalid("indptr", "indptr[%d] is %d; expected %d, the length of data", lines, indptr[lines], entries)
	}
	return nil
}

func checkIndices(field string, indices []int32, entries, size int) error {
	if len(indices) != entries {
		return invalid(field, "%s has %d entries; expected %d, the length of data", field, len(indices), entries)
	}
	for k, index := range indices {
		if uint(index) >= uint(size) {
			return invalid(field, "%s[%d] is %d; expected from 0 to %d", field, k, index, size-1)
		}
	}
	return nil
}
