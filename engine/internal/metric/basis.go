package metric

import (
	"math"

	"github.com/twometric/twometric/engine/internal/dense"
	"github.com/twometric/twometric/engine/internal/kernel"
	"github.com/twometric/twometric/engine/internal/scratch"
)

// A basis is a QR factorisation by Gram–Schmidt with reorthogonalisation, built a column at a time.
type basis struct {
	ops  *dense.Ops
	size int
	q    [][]float64 // zero for a column that was left out
	r    [][]float64 // by columns

	removed, packed []float64
}

// next returns room for another column.
func (b *basis) next(rows int) []float64 {
	k := b.size
	if k == len(b.q) {
		b.q, b.r = append(b.q, nil), append(b.r, make([]float64, k+1))
	}
	b.q[k] = scratch.Resize(b.q[k], rows)
	return b.q[k]
}

// project takes the earlier columns out of the next, and returns the length left.
func (b *basis) project() float64 {
	k := b.size
	column, r := b.q[k], b.r[k]
	clear(r)
	b.removed, b.packed = scratch.Resize(b.removed, len(column)), scratch.Resize(b.packed, k)
	for pass := 0; pass < 2 && k > 0; pass++ {
		b.ops.Dots(b.q[:k], column, b.packed)
		b.ops.Combine(b.q[:k], b.packed, b.removed)
		kernel.Axpy(-1, b.removed, column)
		kernel.Axpy(1, b.packed, r)
	}
	return math.Sqrt(kernel.Dot(column, column))
}

// coefficients returns how much of each earlier column project took, until the next call.
func (b *basis) coefficients() []float64 {
	b.packed = append(b.packed[:0], b.r[b.size][:b.size]...)
	b.solveUpper(b.packed)
	return b.packed
}

// add ends the next column with that pivot. One that is left out adds no direction.
func (b *basis) add(pivot float64, isLeftOut bool) {
	column := b.q[b.size]
	if isLeftOut {
		clear(column)
	}
	for i := range column {
		column[i] /= pivot
	}
	b.r[b.size][b.size] = pivot
	b.size++
}

// solveUpper overwrites x with R⁻¹x.
func (b *basis) solveUpper(x []float64) {
	for k := len(x) - 1; k >= 0; k-- {
		x[k] /= b.r[k][k]
		kernel.Axpy(-x[k], b.r[k][:k], x)
	}
}

// solveLower overwrites x with R⁻ᵀx.
func (b *basis) solveLower(x []float64) {
	for k := range x {
		x[k] = (x[k] - kernel.Dot(b.r[k][:k], x)) / b.r[k][k]
	}
}

// multiplyUpper overwrites x with R·x.
func (b *basis) multiplyUpper(x []float64) {
	for k, v := range x {
		kernel.Axpy(v, b.r[k][:k], x)
		x[k] = v * b.r[k][k]
	}
}
