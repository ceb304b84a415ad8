package request

import (
	"slices"

	"github.com/twometric/twometric/engine"
	"github.com/twometric/twometric/internal/matrix"
	"github.com/twometric/twometric/internal/memory"
)

func pick[T any](values []T, places []int) []T {
	picked := make([]T, len(places))
	for i, place := range places {
		picked[i] = values[place]
	}
	return picked
}

// rowsOf returns some rows of a matrix, none of them twice.
func rowsOf(a *engine.Matrix, rows []int, account *memory.Account) (*engine.Matrix, error) {
	picked, err := pickRows(a.Storage(), rows, account)
	if err != nil {
		return nil, err
	}
	return engine.Adopt(picked)
}

func pickRows(s *matrix.Storage, rows []int, account *memory.Account) (matrix.Storage, error) {
	if err := account.Take(copyBytes(s, rows)); err != nil {
		return matrix.Storage{}, err
	}
	picked := matrix.Storage{Layout: s.Layout, Rows: len(rows), Cols: s.Cols}
	switch {
	case s.Indptr != nil:
		newRow := slices.Repeat([]int{-1}, s.Rows)
		for i, row := range rows {
			newRow[row] = i
		}
		picked = s.Moved(len(rows), s.Cols, func(i, j int) (int, int) { return newRow[i], j })
	case s.ByRows() && isLeading(rows):
		picked.Values = s.Values[:len(rows)*s.Cols]
	case s.ByRows():
		picked.Values = make([]float64, 0, len(rows)*s.Cols)
		for _, i := range rows {
			picked.Values = append(picked.Values, s.Values[i*s.Cols:][:s.Cols]...)
		}
	default:
		picked.Values = make([]float64, 0, len(rows)*s.Cols)
		for column := range slices.Chunk(s.Values, s.Rows) {
			picked.Values = append(picked.Values, pick(column, rows)...)
		}
	}
	return picked, nil
}

// columnsOf returns some columns of a matrix, none of them twice.
func columnsOf(a *engine.Matrix, columns []int, account *memory.Account) (*engine.Matrix, error) {
	picked, err := pickRows(transposed(*a.Storage()), columns, account)
	if err != nil {
		return nil, err
	}
	return engine.Adopt(*transposed(picked))
}

// transposed shares the arrays of s.
func transposed(s matrix.Storage) *matrix.Storage {
	s.Layout = map[matrix.Layout]matrix.Layout{
		matrix.RowMajor: matrix.ColumnMajor, matrix.ColumnMajor: matrix.RowMajor, matrix.CSR: matrix.CSC, matrix.CSC: matrix.CSR, matrix.COO: matrix.COO,
	}[s.Layout]
	s.Rows, s.Cols, s.Row, s.Col = s.Cols, s.Rows, s.Col, s.Row
	return &s
}

// copyBytes is the memory that [pickRows] allocates.
func copyBytes(s *matrix.Storage, rows []int) int64 {
	switch {
	case s.Indptr != nil:
		return movedBytes(s)
	case s.ByRows() && isLeading(rows):
		return 0
	}
	return memory.SizeOf[float64](len(rows) * s.Cols)
}

// movedBytes is the memory for [matrix.Storage.Moved], whose entries go through growing lists of coordinates, and for its matrix.
func movedBytes(s *matrix.Storage) int64 {
	const entryBytes = 36
	return entryBytes*int64(len(s.Values)) + memory.SizeOf[int](s.Rows+s.Cols)
}

// isLeading reports whether rows are 0, 1, 2 and so on.
func isLeading(rows []int) bool {
	for i, row := range rows {
		if row != i {
			return false
		}
	}
	return true
}
