package kernel

const (
	// Lanes is how many dense vectors LaneDots takes at once.
	Lanes = 8
	// MomentStride is the room that AddColumnMoments needs for each column.
	MomentStride = 4
)

// Sparse is a vector's entries, by ascending index. It is an alias so that the
// generated declarations can spell it.
type Sparse = struct {
	Index []int32
	Value []float64
}

// SparseRows is a view of sparse rows: compressed, or a list of vectors. Its
// methods check their arguments against its shape, but trust its structure:
// offsets ascend, and so do the indices of a row, from 0 to below the length.
type SparseRows struct {
	start []int // nil for a list
	index []int32
	value []float64
	list  []Sparse

	count, length int
}

// Compressed views entries start[i] to start[i+1]-1 as row i.
func Compressed(start []int, index []int32, value []float64, length int) SparseRows {
	if len(start) == 0 {
		return SparseRows{length: length}
	}
	count := len(start) - 1
	need(index, start[count])
	need(value, start[count])
	return SparseRows{start: start, index: index, value: value, count: count, length: length}
}

// SparseList views each vector as a row.
func SparseList(list []Sparse, length int) SparseRows {
	for i := range list {
		row := &list[i]
		need(row.Value, len(row.Index))
		if n := len(row.Index); n > 0 && int(row.Index[n-1]) >= length {
			panic("kernel: index is out of range")
		}
	}
	return SparseRows{list: list, count: len(list), length: length}
}

// Slice views rows top to bottom-1.
func (a *SparseRows) Slice(top, bottom int) SparseRows {
	part := *a
	part.count = bottom - top
	if a.start != nil {
		part.start = a.start[: a.count+1 : a.count+1][top : bottom+1]
	} else {
		part.list = a.list[:a.count:a.count][top:bottom]
	}
	return part
}

// Dots sets out = a·v.
func (a *SparseRows) Dots(v, out []float64) {
	need(v, a.length)
	need(out, a.count)
	sparseDots(a.start, a.index, a.value, a.list, v, out[:a.count])
}

// RowMoments sets dot to each row's Σ r·a, sum to Σ w·a and square to Σ w·a².
// A nil w stands for ones.
func (a *SparseRows) RowMoments(r, w, dot, sum, square []float64) {
	need(r, a.length)
	needWeights(w, a.length)
	need(dot, a.count)
	need(sum, a.count)
	need(square, a.count)
	sparseRowMoments(a.start, a.index, a.value, a.list, r, w, dot[:a.count], sum, square)
}

// LaneDots sets out = a·v, where v and out are row-major with Lanes columns. The
// rows of v before first are left out of it, and a must have no index so low.
func (a *SparseRows) LaneDots(first int, v, out []float64) {
	need(v, (a.length-first)*Lanes)
	need(out, a.count*Lanes)
	sparseLaneDots(a.start, a.index, a.value, a.list, first, v, out[:a.count*Lanes])
}

// AddCombination adds aᵀ·v to out. It does not read the rows where v is zero.
func (a *SparseRows) AddCombination(v, out []float64) {
	need(v, a.count)
	need(out, a.length)
	addSparseCombination(a.start, a.index, a.value, a.list, v[:a.count], out)
}

// AddColumnMoments adds column j's Σ r·a, Σ w·a and Σ w·a² to the three elements
// from moments[j*MomentStride], and may spoil the fourth. A nil w stands for ones.
func (a *SparseRows) AddColumnMoments(r, w, moments []float64) {
	need(r, a.count)
	needWeights(w, a.count)
	need(moments, a.length*MomentStride)
	addSparseColumnMoments(a.start, a.index, a.value, a.list, r[:a.count], w, moments)
}

func needWeights(w []float64, n int) {
	if w != nil {
		need(w, n)
	}
}
