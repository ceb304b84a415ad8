package design

import (
	"iter"
	"slices"
	"sync"

	"github.com/twometric/twometric/engine/internal/kernel"
	"github.com/twometric/twometric/engine/internal/sparse"
	"github.com/twometric/twometric/engine/internal/team"
)

// store holds the columns that are not views of the source. A column enters it
// once, in its final form.
type store struct {
	slot    []int32 // by column: 1 + its place in columns, or 0
	columns []sparse.Vector
	mean    []float64 // by column: what to subtract when it is fetched; nil for none
	missing []int
	all     bool // every column is at hand
	copied  int  // entries

	counts   []int32 // entries in each column of a CSR source
	everyRow []int32

	countRows  sync.Once
	longestRow int // of the source
}

func (s *store) put(j int, column sparse.Vector) {
	s.columns = append(s.columns, column)
	s.slot[j] = int32(len(s.columns))
}

func (s *store) isCentred(j int) bool { return s.mean != nil && s.mean[j] != 0 }

// Column returns column j, which must have been fetched. Its Index is
// nil if the matrix is dense.
func (a *Matrix) Column(j int) sparse.Vector {
	if slot := a.store.slot[j]; slot > 0 {
		return a.store.columns[slot-1]
	}
	return a.source.line(j)
}

// appendColumns takes fetched ones, and so does appendDense.
func (a *Matrix) appendColumns(list []sparse.Vector, which []int) []sparse.Vector {
	list = slices.Grow(list, len(which))
	for _, j := range which {
		list = append(list, a.Column(j))
	}
	return list
}

func (a *Matrix) appendDense(list [][]float64, which []int) [][]float64 {
	list = slices.Grow(list, len(which))
	slots, values := a.store.slot, a.source.Value
	for _, j := range which {
		if slot := slots[j]; slot > 0 {
			list = append(list, a.store.columns[slot-1].Value)
		} else {
			list = append(list, values[j*a.Rows:][:a.Rows])
		}
	}
	return list
}

func (a *Matrix) ones() []float64 {
	if a.intercept {
		return a.Column(a.Cols - 1).Value
	}
	return slices.Repeat([]float64{1}, a.Rows)
}

// Fetch makes the columns contiguous and centred. Fetching many at once is much
// cheaper than one by one.
func (a *Matrix) Fetch(which []int) {
	s := a.store
	byRows := a.source.ByRows
	if s.all || !byRows && s.mean == nil {
		return
	}
	s.missing = s.missing[:0]
	for _, j := range which {
		if s.slot[j] == 0 && (byRows || s.isCentred(j)) {
			s.missing = append(s.missing, j)
		}
	}
	if len(s.missing) == 0 {
		return
	}
	slices.Sort(s.missing)
	for k, column := range a.read(s.missing) {
		j := s.missing[k]
		s.copied += len(column.Value)
		if s.isCentred(j) {
			column = a.subtract(column, s.mean[j])
		}
		s.put(j, column)
	}
}

// read returns columns as the source has them: views, or copies if it is stored by rows.
func (a *Matrix) read(which []int) []sparse.Vector {
	source := &a.source
	switch {
	case source.ByRows && source.IsSparse():
		return a.sparse.Extract(source.Lines, a.store.counts, which)
	case source.ByRows:
		return a.gather(which)
	}
	columns := make([]sparse.Vector, len(which))
	for k, j := range which {
		columns[k] = source.line(j)
	}
	return columns
}

// HasEveryColumn reports whether Fetch has nothing left to copy.
func (a *Matrix) HasEveryColumn() bool {
	s := a.store
	return s.all || len(s.columns) == a.Cols || !a.source.ByRows && s.mean == nil
}

func (a *Matrix) fetchAll() {
	if a.store.all {
		return
	}
	a.Fetch(Sequence(a.Cols))
	a.store.all = true
}

func (a *Matrix) gather(which []int) []sparse.Vector {
	// An odd number of cache lines apart, the columns do not compete for cache sets.
	stride := (kernel.CeilDiv(a.Rows, kernel.LineLength) | 1) * kernel.LineLength
	data := team.Take[float64](a.team, len(which)*stride)
	values, columns := make([][]float64, len(which)), make([]sparse.Vector, len(which))
	for k := range which {
		values[k] = data[k*stride:][:a.Rows:a.Rows]
		columns[k].Value = values[k]
	}
	a.dense.GatherColumns(a.source.block(), which, values)
	return columns
}

// subtract returns a column that read gave, minus mean.
func (a *Matrix) subtract(column sparse.Vector, mean float64) sparse.Vector {
	values := column.Value
	if isFullCopy := a.source.ByRows && len(values) == a.Rows; !isFullCopy {
		values = team.Take[float64](a.team, a.Rows)
		expand(column, values)
	}
	for i := range values {
		values[i] -= mean
	}
	return a.fullColumn(values)
}

func expand(column sparse.Vector, dst []float64) {
	if len(column.Value) == len(dst) {
		copy(dst, column.Value)
		return
	}
	clear(dst)
	for k, i := range column.Index {
		dst[i] = column.Value[k]
	}
}

// fullColumn is the column with a value in every row.
func (a *Matrix) fullColumn(values []float64) sparse.Vector {
	if a.source.IsSparse() && a.store.everyRow == nil {
		a.store.everyRow = make([]int32, a.Rows)
		for i := range a.store.everyRow {
			a.store.everyRow[i] = int32(i)
		}
	}
	return sparse.Vector{Index: a.store.everyRow, Value: values}
}

// Entries yields the row and value of each stored entry of column j, which must
// have been fetched.
func (a *Matrix) Entries(j int) iter.Seq2[int, float64] { return entriesOf(a.Column(j)) }

func entriesOf(column sparse.Vector) iter.Seq2[int, float64] {
	return func(yield func(int, float64) bool) {
		for k, v := range column.Value {
			i := k
			if column.Index != nil {
				i = int(column.Index[k])
			}
			if !yield(i, v) {
				return
			}
		}
	}
}

// Sequence returns 0, 1, …, n−1.
func Sequence(n int) []int {
	all := make([]int, n)
	for j := range all {
		all[j] = j
	}
	return all
}
