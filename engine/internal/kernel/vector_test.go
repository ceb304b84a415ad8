package kernel

import (
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
)

func TestVectorsMatchGonum(t *testing.T) {
	lengths := []int{1001, longestRun, 2*longestRun + 3}
	for n := range 140 {
		lengths = append(lengths, n)
	}
	eachVariant(t, func(f fixture) {
		for _, n := range lengths {
			x, y, dst := f.vector(n), f.vector(n), f.vector(n)
			f.expect("Dot, Sum", []float64{Dot(x, y), Sum(x)}, []float64{floats.Dot(x, y), floats.Sum(x)})

			want := floats.AddScaledTo(make([]float64, n), y, -1.5, x)
			Axpy(-1.5, x, y)
			f.expect("Axpy", y, want)

			floats.MulTo(want, x, y)
			Mul(dst, x, y)
			f.expect("Mul", dst, want)
			Mul(x, x, y)
			f.expect("Mul in place", x, want)
		}
	})
}

func TestShortSlicesPanic(t *testing.T) {
	long := make([]float64, tileSize)
	short := long[:7] // its capacity must not count
	block := Block(long, 8, 8)
	columns := [TileColumns][]float64(slices.Repeat([][]float64{short}, TileColumns))
	for name, call := range map[string]func(){
		"Dot":              func() { Dot(long, short) },
		"Axpy":             func() { Axpy(1, long, short) },
		"Mul":              func() { Mul(short, long, long) },
		"Block":            func() { Block(short, 2, 4) },
		"List":             func() { List([][]float64{long, short}, 8) },
		"Slice":            func() { block.Slice(0, 9, 0, 8) },
		"AddDots":          func() { block.AddDots(long, short) },
		"AddCombination":   func() { block.AddCombination(short, long) },
		"AddRowMoments":    func() { block.AddRowMoments(long, long, long, long, short) },
		"AddColumnMoments": func() { block.AddColumnMoments(long, short, long, long, long) },
		"Pack":             func() { Pack(long, new([PanelRows][]float64), 0, long[:2]) },
		"AddProducts":      func() { AddProducts(long, long, &columns, 4, 4) },
		"SubtractProducts": func() { SubtractProducts(long, long, short, 1) },
		"Divide":           func() { Divide(long, long, short) },
		"Reflect":          func() { Reflect(long, long, short, 4, 1) },
	} {
		t.Run(name, func(t *testing.T) {
			defer func() {
				if recover() == nil {
					t.Error("no panic")
				}
			}()
			call()
		})
	}
}
