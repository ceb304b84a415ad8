package design

import (
	"slices"

	"github.com/twometric/twometric/engine/internal/scratch"
	"github.com/twometric/twometric/engine/internal/sparse"
	"github.com/twometric/twometric/engine/internal/team"
)

// Kronecker is I ⊗ A: Width copies of a matrix, each with rows and coordinates of its
// own. The coordinates are the features of each copy in turn, and then any intercepts.
type Kronecker struct {
	// Base is A. It may have an intercept only to centre its columns.
	Base              *Matrix
	Width, Rows, Cols int
	// Norm is as in Matrix, by coordinate.
	Norm []float64

	features int
	copies   []*Matrix // forks, so that they can work side by side
	sums     [][]float64
}

// NewKronecker takes a surveyed matrix, and says whether the intercepts are coordinates.
func NewKronecker(a *Matrix, width int, intercepts bool) *Kronecker {
	_, n := a.source.Dims()
	k := &Kronecker{Base: a, Width: width, Rows: width * a.Rows, Norm: slices.Repeat(a.Norm[:n], width), features: n, copies: []*Matrix{a}}
	if intercepts {
		k.Norm = append(k.Norm, slices.Repeat(a.Norm[n:], width)...)
	}
	k.Cols = len(k.Norm)
	for len(k.copies) < width {
		k.copies = append(k.copies, a.Fork(a.team))
	}
	return k
}

// Coefficients counts the coordinates before the intercepts.
func (k *Kronecker) Coefficients() int { return k.Width * k.features }

// Split returns the copy that coordinate j belongs to, and its column of A.
func (k *Kronecker) Split(j int) (block, column int) {
	if j >= k.Coefficients() {
		return j - k.Coefficients(), k.features
	}
	block = int(uint32(j) / uint32(k.features))
	return block, j - block*k.features
}

// each calls do for every copy: side by side if there are enough of them, and that much work.
func (k *Kronecker) each(seconds float64, do func(block int)) {
	t := k.Base.team
	if threads := t.Parts(int(min(seconds, 1) / DenseEntrySeconds)); 1 < threads && threads <= k.Width {
		t.Run(k.Width, do)
		return
	}
	for block := range k.Width {
		do(block)
	}
}

// Part is one copy's share of a vector by row.
func (k *Kronecker) Part(v []float64, block int) []float64 {
	return v[block*k.Base.Rows:][:k.Base.Rows]
}

// MulTrans sets out = (I ⊗ A)ᵀr.
func (k *Kronecker) MulTrans(r, out []float64) {
	for len(k.sums) < k.Width {
		k.sums = append(k.sums, team.Take[float64](k.Base.team, k.Base.Cols))
	}
	k.each(k.PassSeconds(), func(block int) { k.copies[block].MulTrans(k.Part(r, block), k.sums[block]) })
	for block, sums := range k.sums {
		copy(out[block*k.features:], sums[:k.features])
		if k.Cols > k.Coefficients() {
			out[k.Coefficients()+block] = sums[k.features]
		}
	}
}

// PassSeconds estimates the time of that.
func (k *Kronecker) PassSeconds() float64 { return float64(k.Width) * k.Base.PassSeconds() }

// Entries counts those of some coordinates' columns.
func (k *Kronecker) Entries(which []int) (entries int) {
	if !k.Base.IsSparse() {
		return len(which) * k.Base.Rows
	}
	for _, j := range which {
		_, column := k.Split(j)
		entries += k.Base.Count(column)
	}
	return entries
}

// ColumnsSeconds estimates the time of Dots or Combine on those coordinates.
func (k *Kronecker) ColumnsSeconds(which []int) float64 {
	return k.Base.source.streamSeconds(len(which), k.Entries(which)+k.Rows)
}

// Blocks is a selection V of a Kronecker's coordinates, as Columns is of a Matrix's.
type Blocks struct {
	matrix  *Kronecker
	which   []int
	parts   []blockPart
	seconds float64
	packed  []float64
}

// A blockPart is the selected columns of one copy, with their places in the whole selection.
type blockPart struct {
	*Columns
	which, places []int
	first, second []float64
}

// NewBlocks returns an empty selection.
func (k *Kronecker) NewBlocks() *Blocks {
	b := &Blocks{matrix: k, parts: make([]blockPart, k.Width)}
	for block := range b.parts {
		b.parts[block].Columns = &Columns{matrix: k.copies[block]}
	}
	return b
}

// Select replaces the selection.
func (b *Blocks) Select(which []int) {
	if slices.Equal(which, b.which) {
		return
	}
	b.which, b.seconds = append(b.which[:0], which...), b.matrix.ColumnsSeconds(which)
	for block := range b.parts {
		part := &b.parts[block]
		part.which, part.places = part.which[:0], part.places[:0]
	}
	for place, j := range which {
		block, column := b.matrix.Split(j)
		part := &b.parts[block]
		part.which, part.places = append(part.which, column), append(part.places, place)
	}
	for block := range b.parts {
		part := &b.parts[block]
		part.Select(part.which)
		part.first, part.second = scratch.Resize(part.first, len(part.which)), scratch.Resize(part.second, len(part.which))
	}
}

// Combine sets out = V·v.
func (b *Blocks) Combine(v, out []float64) {
	b.matrix.each(b.seconds, func(block int) {
		part := &b.parts[block]
		part.Combine(scratch.Pack(part.first, v, part.places), b.matrix.Part(out, block))
	})
}

// Dots sets out = Vᵀr.
func (b *Blocks) Dots(r, out []float64) {
	b.matrix.each(b.seconds, func(block int) {
		part := &b.parts[block]
		part.Dots(b.matrix.Part(r, block), part.first)
		scratch.Unpack(out, part.first, part.places)
	})
}

// DotsAt selects which, and sets those entries of a vector by coordinate to their Dots.
func (b *Blocks) DotsAt(which []int, r, out []float64) {
	b.Select(which)
	b.packed = scratch.Resize(b.packed, len(which))
	b.Dots(r, b.packed)
	scratch.Unpack(out, b.packed, which)
}

// Moments is as for Columns.
func (b *Blocks) Moments(w, sum, square []float64) {
	b.matrix.each(b.seconds, func(block int) {
		part := &b.parts[block]
		part.Moments(b.matrix.Part(w, block), part.first, part.second)
		scratch.Unpack(sum, part.first, part.places)
		scratch.Unpack(square, part.second, part.places)
	})
}

// Column returns the copy and the entries of the coordinate at that place. It fetches the whole selection.
func (b *Blocks) Column(place int) (block int, column sparse.Vector) {
	block, j := b.matrix.Split(b.which[place])
	b.parts[block].leavePlace()
	return block, b.matrix.copies[block].Column(j)
}

// Dense returns the values of a column in every row, in spare if they are not so already.
func Dense(column sparse.Vector, spare []float64) []float64 {
	if len(column.Value) == len(spare) {
		return column.Value
	}
	expand(column, spare)
	return spare
}

// Cross sets dst[r][place] = vectors[r]·column, for each column of one copy whose place
// is below both a limit and the length of dst[r].
func (b *Blocks) Cross(block, limit int, vectors, dst [][]float64) {
	part := &b.parts[block]
	count, _ := slices.BinarySearch(part.places, limit)
	if count == 0 {
		return
	}
	part.leavePlace()
	a, sums := part.matrix, make([][]float64, len(vectors))
	b.packed = scratch.Resize(b.packed, len(vectors)*(count+len(vectors)))
	for r := range sums {
		sums[r] = b.packed[r*(count+len(vectors)):][:count+len(vectors)]
	}
	if a.IsSparse() {
		for r, v := range vectors {
			a.sparse.Dots(part.sparse[:count], v, sums[r])
		}
	} else {
		a.dense.Gram(slices.Concat(part.dense[:count], vectors), count, nil, sums)
	}
	for r, row := range dst {
		for k, place := range part.places[:count] {
			if place < len(row) {
				row[place] = sums[r][k]
			}
		}
	}
}
