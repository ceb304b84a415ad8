package kernel

import (
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
)

// vectorLengths has every tail of every unrolled loop, and lengths that are split into runs.
func vectorLengths() []int {
	lengths := []int{1001, longestRun, 2*longestRun + 3}
	for n := range 140 {
		lengths = append(lengths, n)
	}
	return lengths
}

func TestVectorsMatchGonum(t *testing.T) {
	eachVariant(t, func(f fixture) {
		for _, n := range vectorLengths() {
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

			floats.SubTo(want, x, y)
			floats.Mul(want, want)
			f.expect("WeightedDistance", []float64{WeightedDistance(dst, x, y)}, []float64{floats.Dot(dst, want)})

			floats.AddTo(want, x, y)
			Add(dst, x, y)
			f.expect("Add", dst, want)
			Add(y, x, y)
			f.expect("Add in place", y, want)
		}
	})
}

func TestShortSlicesPanic(t *testing.T) {
	long := make([]float64, tileSize)
	short := long[:7] // its capacity must not count
	block := Block(long, 8, 8)
	columns := [TileColumns][]float64(slices.Repeat([][]float64{short}, TileColumns))
	rows := SparseList(make([]Sparse, 8), 8)
	for name, call := range map[string]func(){
		"Dot":                     func() { Dot(long, short) },
		"Axpy":                    func() { Axpy(1, long, short) },
		"Mul":                     func() { Mul(short, long, long) },
		"Add":                     func() { Add(long, long, short) },
		"WeightedDistance":        func() { WeightedDistance(long, short, long) },
		"Logistic":                func() { Logistic(long, long, short, long, long) },
		"Weigh":                   func() { Weigh(short, long, long, long, long) },
		"Change":                  func() { Change(long, long, long, long, long, long, short) },
		"Block":                   func() { Block(short, 2, 4) },
		"List":                    func() { List([][]float64{long, short}, 8) },
		"Slice":                   func() { block.Slice(0, 9, 0, 8) },
		"AddDots":                 func() { block.AddDots(long, short) },
		"AddCombination":          func() { block.AddCombination(short, long) },
		"AddRowMoments":           func() { block.AddRowMoments(long, long, long, long, short) },
		"AddColumnMoments":        func() { block.AddColumnMoments(long, short, long, long, long) },
		"Pack":                    func() { Pack(long, new([PanelRows][]float64), 0, long[:2]) },
		"Unpack":                  func() { Unpack(new([PanelRows][]float64), long, 4) },
		"GatherLines":             func() { GatherLines(long, 4, []int{0}, [][]float64{short}, 0) },
		"AddProducts":             func() { AddProducts(long, long, &columns, 4, 4, PanelRows) },
		"SubtractProducts":        func() { SubtractProducts(long, long, short, 1) },
		"Divide":                  func() { Divide(long, long, short) },
		"Reflect":                 func() { Reflect(long, long, short, 4, 1) },
		"Exp":                     func() { Exp(short, long) },
		"Log1p":                   func() { Log1p(short, long) },
		"Compressed":              func() { Compressed([]int{0, 8}, make([]int32, 8), short, 8) },
		"SparseList":              func() { SparseList([]Sparse{{[]int32{8}, long}}, 8) },
		"sparse Slice":            func() { rows.Slice(0, 9) },
		"sparse Dots":             func() { rows.Dots(short, long) },
		"sparse RowMoments":       func() { rows.RowMoments(long, nil, long, short, long) },
		"sparse LaneDots":         func() { rows.LaneDots(0, long[:63], long) },
		"sparse AddCombination":   func() { rows.AddCombination(long, short) },
		"sparse AddColumnMoments": func() { rows.AddColumnMoments(long, nil, long[:31]) },
		"Mark":                    func() { Mark(make([]uint64, 1), make([]int32, 2*MaskBits), []int32{0}) },
		"Deal":                    func() { Deal(Sparse{make([]int32, 8), short}, 0, 0, nil, nil, Sparse{}) },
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
