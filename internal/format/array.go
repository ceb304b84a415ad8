package format

import (
	"github.com/twometric/twometric/engine"
	"github.com/twometric/twometric/internal/fault"
)

// Layout is how an [Array] stores its values.
type Layout int

// The layouts. The sparse ones are as in SciPy: counted from 0, in any order,
// with duplicates summed.
const (
	RowMajor Layout = iota
	ColumnMajor
	CSR
	CSC
	COO
)

// Array is a matrix or a vector as a file holds it. Its shape is within the
// limits, but its values and indices are checked only by [Array.Matrix] and by
// the engine, since a vector of bounds may hold infinities.
type Array struct {
	Layout Layout
	// Rows and Cols are the shape. A plain list is one column.
	Rows, Cols int
	Values     []float64
	// Indices and Indptr place the values of CSR and CSC.
	Indices []int32
	Indptr  []int
	// Row and Col place the values of COO.
	Row, Col []int32
	// Names has a name for each column, if a header gave them.
	Names []string
	// Note tells the user how the file was read, where there was any choice.
	Note string
	// Warnings are what a person should look at.
	Warnings []string

	// RowLabels, if a table has any, returns one for each row. Few requests need them.
	RowLabels func() []string
	// Indexes lists the columns of a table that look like a saved index, and Totals counts
	// its last rows that look like totals. They are still in it, since another list may count them.
	Indexes []int
	Totals  int
	// GuessedPoint is set if only custom made the point in numbers like 1.234 decimal.
	GuessedPoint bool
}

// Undecided is the error for a table whose numbers can be read once the decimal mark is known.
type Undecided struct {
	Fault error
	// Decide takes a value of [Selection.Decimal]. Call it once.
	Decide func(decimal string) (*Array, error)
}

// Error returns the text of the fault.
func (u *Undecided) Error() string { return u.Fault.Error() }

// Unwrap returns the fault.
func (u *Undecided) Unwrap() error { return u.Fault }

// DropIndexes removes the columns in Indexes.
func (a *Array) DropIndexes() {
	if len(a.Indexes) == 0 {
		return
	}
	isIndex := make([]bool, a.Cols)
	for _, j := range a.Indexes {
		isIndex[j] = true
	}
	a.Values, a.Names = withoutColumns(a.Values, isIndex), withoutColumns(a.Names, isIndex)
	a.Cols, a.Indexes = a.Cols-len(a.Indexes), nil
}

// withoutColumns works in place, on entries that lie by rows.
func withoutColumns[T any](entries []T, dropped []bool) []T {
	kept := entries[:0]
	for k, entry := range entries {
		if !dropped[k%len(dropped)] {
			kept = append(kept, entry)
		}
	}
	return kept
}

// Column returns values as an array of one column.
func Column(values []float64) *Array {
	return &Array{Rows: len(values), Cols: 1, Values: values}
}

// Matrix checks the array and returns it as a matrix, which takes over its slices.
func (a *Array) Matrix() (*engine.Matrix, error) {
	switch a.Layout {
	case ColumnMajor:
		return engine.NewColumnMajor(a.Rows, a.Cols, a.Values)
	case CSR:
		return engine.AdoptCSR(a.Rows, a.Cols, a.Values, a.Indices, a.Indptr)
	case CSC:
		return engine.AdoptCSC(a.Rows, a.Cols, a.Values, a.Indices, a.Indptr)
	case COO:
		return engine.NewCOO(a.Rows, a.Cols, a.Values, a.Row, a.Col)
	}
	return engine.NewDense(a.Rows, a.Cols, a.Values)
}

// Vector returns the entries of an array that is one row or one column.
func (a *Array) Vector() ([]float64, error) {
	if a.Rows != 1 && a.Cols != 1 {
		return nil, fault.Invalidf("found a %d × %d matrix, expected one row or one column", a.Rows, a.Cols)
	}
	if a.Layout == RowMajor || a.Layout == ColumnMajor {
		return a.Values, nil
	}
	matrix, err := a.Matrix()
	if err != nil {
		return nil, err
	}
	data, indices, indptr := matrix.Raw()
	vector := make([]float64, max(a.Rows, a.Cols))
	for line := range len(indptr) - 1 {
		for k := indptr[line]; k < indptr[line+1]; k++ {
			// One of the two coordinates is always 0.
			vector[line+int(indices[k])] = data[k]
		}
	}
	return vector, nil
}

// Sequence returns 0, 1, …, n−1.
func Sequence(n int) []int {
	all := make([]int, n)
	for i := range all {
		all[i] = i
	}
	return all
}
