package design

import (
	"slices"

	"github.com/twometric/twometric/engine/internal/sparse"
	"github.com/twometric/twometric/engine/internal/team"
)

// scansBeforeTranspose is about what transposing a CSR matrix costs, in scans
// for some of its columns.
const scansBeforeTranspose = 8

// mostCopiedTwice is how many extracted entries a transpose may hold a second
// time. Beyond it scanning goes on, at less than the cost of a gradient a scan.
const mostCopiedTwice = 1 << 22

// store holds the columns that are not views of the source.
type store struct {
	slot    []int32 // by column: 1 + its place in columns, or 0
	columns []sparse.Vector
	mean    []float64 // by column: what to subtract when it is fetched; nil for none
	missing []int
	all     bool // every column is at hand
	read    int  // columns' worth of a dense source that gathers have read

	counts     []int32 // entries in each column of a CSR source
	scans      int
	extracted  int // entries
	transposed Source
	everyRow   []int32
}

func (s *store) put(j int, column sparse.Vector) {
	if s.slot[j] > 0 {
		s.columns[s.slot[j]-1] = column
		return
	}
	s.columns = append(s.columns, column)
	s.slot[j] = int32(len(s.columns))
}

// fastest is the source, by columns if that is known.
func (a *Matrix) fastest() *Source {
	if a.store.transposed.IsSparse() {
		return &a.store.transposed
	}
	return &a.source
}

func (s *store) isCentred(j int) bool { return s.mean != nil && s.mean[j] != 0 }

// Column returns column j, which must have been selected before. Its Index is
// nil if the matrix is dense.
func (a *Matrix) Column(j int) sparse.Vector {
	if slot := a.store.slot[j]; slot > 0 {
		return a.store.columns[slot-1]
	}
	source := a.fastest()
	if source.IsSparse() {
		return source.Line(j)
	}
	return sparse.Vector{Value: source.Value[j*a.Rows:][:a.Rows]}
}

// Fetch makes the columns contiguous. Fetching many at once is much cheaper
// than one by one.
func (a *Matrix) Fetch(which []int) {
	s := a.store
	byRows := a.fastest().ByRows
	if s.all || !byRows && s.mean == nil {
		return
	}
	if s.listMissing(which, byRows); len(s.missing) == 0 {
		return
	}
	if byRows && !a.source.IsSparse() && a.worthGatheringAll() {
		s.listMissing(Sequence(a.Cols), byRows)
	}
	slices.Sort(s.missing)
	switch {
	case byRows && a.source.IsSparse():
		a.extract(s.missing)
	case byRows:
		a.gather(s.missing)
	}
	for _, j := range s.missing {
		if s.isCentred(j) {
			a.subtract(j, s.mean[j])
		}
	}
}

// HasEveryColumn reports whether Fetch has nothing left to copy.
func (a *Matrix) HasEveryColumn() bool {
	s := a.store
	return s.all || len(s.columns) == a.Cols || !a.fastest().ByRows && s.mean == nil
}

func (s *store) listMissing(which []int, byRows bool) {
	s.missing = s.missing[:0]
	for _, j := range which {
		if s.slot[j] == 0 && (byRows || s.isCentred(j)) {
			s.missing = append(s.missing, j)
		}
	}
}

// worthGatheringAll counts the cost of gathering the missing columns, each of
// which drags in a cache line's worth of others. Once gathers have read the
// matrix over and hold a good part of it, one more for the rest is cheapest.
func (a *Matrix) worthGatheringAll() bool {
	s := a.store
	s.read += min(8*len(s.missing), a.Cols)
	return 2*s.read > 3*a.Cols && 4*(len(s.columns)+len(s.missing)) >= a.Cols
}

func (a *Matrix) fetchAll() {
	if a.store.all {
		return
	}
	a.store.scans = scansBeforeTranspose
	a.Fetch(Sequence(a.Cols))
	a.store.all = true
}

func (a *Matrix) gather(which []int) {
	// An odd number of cache lines apart, the columns do not compete for cache sets.
	stride := ((a.Rows+7)/8 | 1) * 8
	a.store.columns = slices.Grow(a.store.columns, len(which))
	data, columns := team.Take[float64](a.team, len(which)*stride), make([][]float64, len(which))
	for k, j := range which {
		columns[k] = data[k*stride:][:a.Rows:a.Rows]
		a.store.put(j, sparse.Vector{Value: columns[k]})
	}
	a.dense.GatherColumns(a.source.block(), which, columns)
}

func (a *Matrix) extract(which []int) {
	s := a.store
	if s.scans++; s.scans > scansBeforeTranspose && s.extracted <= mostCopiedTwice || 2*len(which) > a.Cols {
		s.transposed = Source{Lines: a.sparse.Transpose(a.source.Lines, a.counts())}
		return
	}
	for k, column := range a.sparse.Extract(a.source.Lines, a.counts(), which) {
		s.put(which[k], column)
		s.extracted += len(column.Index)
	}
}

func (a *Matrix) counts() []int32 {
	if a.store.counts == nil {
		a.store.counts = a.sparse.CrossCounts(a.source.Lines)
	}
	return a.store.counts
}

// subtract replaces column j by itself minus mean.
func (a *Matrix) subtract(j int, mean float64) {
	values := a.Column(j).Value
	if ownCopy := a.store.slot[j] > 0 && len(values) == a.Rows; !ownCopy {
		values = team.Take[float64](a.team, a.Rows)
		a.Expand(j, values)
	}
	for i := range values {
		values[i] -= mean
	}
	a.store.put(j, a.fullColumn(values))
}

// Expand copies column j, which must have been selected before, to a dense vector.
func (a *Matrix) Expand(j int, dst []float64) {
	column := a.Column(j)
	if len(column.Value) == a.Rows {
		copy(dst, column.Value)
		return
	}
	clear(dst[:a.Rows])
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
// have been selected before.
func (a *Matrix) Entries(j int) func(yield func(int, float64) bool) {
	return func(yield func(int, float64) bool) {
		column := a.Column(j)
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
