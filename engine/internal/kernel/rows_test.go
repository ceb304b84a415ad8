package kernel

import (
	"slices"
	"testing"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/mat"
)

func TestRowsMatchGonum(t *testing.T) {
	eachVariant(t, func(f fixture) {
		for _, count := range []int{1, 2, 3, 4, 5, 8, 11} {
			for length := 1; length <= 70; length++ {
				data, list := f.vector(count*length), make([][]float64, count)
				want := mat.NewDense(count, length, data)
				for i := range list {
					list[i] = f.vector(length)
					copy(list[i], want.RawRowView(i))
				}
				top, left := f.random.IntN(count), f.random.IntN(length)
				bottom, right := top+1+f.random.IntN(count-top), left+1+f.random.IntN(length-left)
				for _, a := range []Rows{Block(data, count, length), List(list, length)} {
					f.checkRows(a, want)
					f.checkRows(a.Slice(top, bottom, left, right), want.Slice(top, bottom, left, right))
				}
			}
		}
	})
}

func (f fixture) checkRows(a Rows, want mat.Matrix) {
	f.checkSums("rows", mat.DenseCopyOf(want), a.AddDots, a.AddRowMoments)
	f.checkSums("columns", mat.DenseCopyOf(want.T()), a.AddCombination, a.AddColumnMoments)
}

func (f fixture) checkSums(what string, a *mat.Dense, product func(v, out []float64), moments func(r, w, dot, sum, square []float64)) {
	results, terms := a.Dims()
	var squared mat.Dense
	squared.MulElem(a, a)
	r, w := f.vector(terms), f.vector(terms)
	out, dot, sum, square := f.vector(results), f.vector(results), f.vector(results), f.vector(results)
	want := slices.Concat(plusProduct(out, a, r), plusProduct(dot, a, r), plusProduct(sum, a, w), plusProduct(square, &squared, w))
	product(r, out)
	moments(r, w, dot, sum, square)
	f.expect(what, slices.Concat(out, dot, sum, square), want)
}

func plusProduct(y []float64, a *mat.Dense, x []float64) []float64 {
	y = slices.Clone(y)
	blas64.Gemv(blas.NoTrans, 1, a.RawMatrix(), blas64.Vector{N: len(x), Data: x, Inc: 1}, 1, blas64.Vector{N: len(y), Data: y, Inc: 1})
	return y
}
