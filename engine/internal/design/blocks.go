package design

import (
	"slices"

	"github.com/twometric/twometric/engine/internal/scratch"
	"github.com/twometric/twometric/engine/internal/sparse"
)

// Blocks is a selection V of a Kronecker's coordinates, as Columns is of a Matrix's.
type Blocks struct {
	matrix  *Kronecker
	which   []int
	parts   []blockPart
	seconds float64
	packed  []float64
	// shared selects each column once, if reading it for all copies at once pays. at is each one's place there.
	shared   *Columns
	isShared bool
	listed   []int
	at       []int32
}

// A blockPart is the selected columns of one copy, with their places in the whole selection.
type blockPart struct {
	*Columns
	which, places []int
	first, second []float64
}

// NewBlocks returns an empty selection.
func (k *Kronecker) NewBlocks() *Blocks {
	b := &Blocks{matrix: k, parts: make([]blockPart, k.Width), shared: k.Base.NewColumns()}
	for block := range b.parts {
		b.parts[block].Columns = k.copies[block].NewColumns()
	}
	return b
}

// Select replaces the selection.
func (b *Blocks) Select(which []int) {
	if slices.Equal(which, b.which) {
		return
	}
	b.which, b.seconds = append(b.which[:0], which...), b.matrix.CombineSeconds(which)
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
	b.share()
}

func (b *Blocks) share() {
	k := b.matrix
	b.isShared = false
	if !k.sharingPays(len(b.which), len(b.which)/k.Width) {
		return
	}
	b.at, b.listed = scratch.Zeroed(b.at, k.Base.Cols), b.listed[:0]
	for _, part := range b.parts {
		for _, j := range part.which {
			b.at[j] = 1
		}
	}
	for j, isListed := range b.at {
		if isListed != 0 {
			b.at[j], b.listed = int32(len(b.listed)), append(b.listed, j)
		}
	}
	b.isShared = k.sharingPays(len(b.which), len(b.listed))
	if b.isShared {
		b.shared.Select(b.listed)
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
	if b.isShared {
		b.matrix.dotsOfAll(b.shared, r)
		for block, part := range b.parts {
			for i, j := range part.which {
				out[part.places[i]] = b.matrix.sums[block][b.at[j]]
			}
		}
		return
	}
	b.matrix.each(b.seconds, func(block int) {
		part := &b.parts[block]
		part.Dots(b.matrix.Part(r, block), part.first)
		scratch.Unpack(out, part.first, part.places)
	})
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
	b.parts[block].fetch()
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
	part.fetch()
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
