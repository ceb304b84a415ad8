package design

import (
	"slices"

	"github.com/twometric/twometric/engine/internal/kernel"
	"github.com/twometric/twometric/engine/internal/team"
)

// Kronecker is I ⊗ A: Width copies of a matrix, each with rows and coordinates of its
// own. The coordinates are the features of each copy in turn, and then any intercepts.
type Kronecker struct {
	// Base is A. It may have an intercept only to centre its columns.
	Base              *Matrix
	Width, Rows, Cols int

	norm     []float64 // by coordinate
	features int
	copies   []*Matrix   // forks, so that they can work side by side
	sums     [][]float64 // by copy and column
	whole    *Columns    // nil until it is used
}

// NewKronecker takes a surveyed matrix, and says whether the intercepts are coordinates.
func NewKronecker(a *Matrix, width int, intercepts bool) *Kronecker {
	_, n := a.source.Dims()
	k := &Kronecker{Base: a, Width: width, Rows: width * a.Rows, norm: slices.Repeat(a.Norm[:n], width), features: n, copies: []*Matrix{a}}
	if intercepts {
		k.norm = append(k.norm, slices.Repeat(a.Norm[n:], width)...)
	}
	k.Cols = len(k.norm)
	a.tiles.bytes /= float64(width)
	for len(k.copies) < width {
		k.copies = append(k.copies, a.Fork(a.team))
	}
	for range width {
		k.sums = append(k.sums, team.Take[float64](a.team, a.Cols+width))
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
	if k.sharingPays(k.Cols, k.Base.Cols) {
		if k.whole == nil {
			k.whole = k.Base.NewColumns()
			k.whole.Select(Sequence(k.Base.Cols))
		}
		k.dotsOfAll(k.whole, r)
	} else {
		k.each(k.PassSeconds(), func(block int) { k.copies[block].MulTrans(k.Part(r, block), k.sums[block]) })
	}
	for block, sums := range k.sums {
		copy(out[block*k.features:], sums[:k.features])
		if k.Cols > k.Coefficients() {
			out[k.Coefficients()+block] = sums[k.features]
		}
	}
}

// sharedPasses is the cost of multiplying a dense column by every copy's vector at once, in plain products.
func (k *Kronecker) sharedPasses() float64 {
	const passesPerTile = 1.5
	if k.Base.IsSparse() || k.Width < 3 {
		return float64(k.Width)
	}
	return passesPerTile * float64(kernel.CeilDiv(k.Width, kernel.PanelRows/2))
}

// sharingPays compares that with separate products, for so many coordinates on so many columns.
func (k *Kronecker) sharingPays(coordinates, columns int) bool {
	return k.sharedPasses() < float64(k.Width) && k.sharedPasses()*float64(columns+k.Width) < float64(coordinates)
}

// dotsOfAll sets each copy's sums to the products of its part of r with some dense columns.
func (k *Kronecker) dotsOfAll(columns *Columns, r []float64) {
	columns.fetch()
	vectors := slices.Clip(columns.dense)
	for block := range k.Width {
		vectors = append(vectors, k.Part(r, block))
	}
	k.Base.dense.Gram(vectors, len(columns.dense), nil, k.sums)
}

// PassSeconds estimates the time of MulTrans.
func (k *Kronecker) PassSeconds() float64 { return k.sharedPasses() * k.Base.PassSeconds() }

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

// ColumnsSeconds estimates the time of Dots on some coordinates.
func (k *Kronecker) ColumnsSeconds(which []int) float64 {
	return min(k.CombineSeconds(which), k.PassSeconds())
}

// CombineSeconds estimates the time of Combine on some coordinates.
func (k *Kronecker) CombineSeconds(which []int) float64 {
	return k.Base.source.streamSeconds(len(which), k.Entries(which)+k.Rows)
}
