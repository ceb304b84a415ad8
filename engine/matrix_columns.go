package engine

import "slices"

// denseColumns yields each column in turn, in a slice that it reuses.
func (a *Matrix) denseColumns() func(yield func(int, []float64) bool) {
	return func(yield func(int, []float64) bool) {
		read, column := a.columnReader(), make([]float64, a.rows)
		for j := range a.cols {
			read(j, column)
			if !yield(j, column) {
				return
			}
		}
	}
}

// columnReader returns a function, safe for concurrent use, that copies a column.
func (a *Matrix) columnReader() func(j int, dst []float64) {
	switch a.layout {
	case RowMajor:
		return func(j int, dst []float64) {
			for i := range dst {
				dst[i] = a.data[i*a.cols+j]
			}
		}
	case ColumnMajor:
		return func(j int, dst []float64) { copy(dst, a.data[j*a.rows:]) }
	case CSR:
		return func(j int, dst []float64) {
			for i := range dst {
				dst[i] = 0
				if k, found := slices.BinarySearch(a.indices[a.indptr[i]:a.indptr[i+1]], int32(j)); found {
					dst[i] = a.data[a.indptr[i]+k]
				}
			}
		}
	}
	return func(j int, dst []float64) {
		clear(dst)
		for k := a.indptr[j]; k < a.indptr[j+1]; k++ {
			dst[a.indices[k]] = a.data[k]
		}
	}
}
