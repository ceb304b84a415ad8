package kernel

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// matchTwin runs a case on the same guarded inputs with the Go twins and with each
// other variant, at every size up to largest, and compares what it returns.
func matchTwin(t *testing.T, largest int, run func(f fixture, n int) []float64) {
	variants := Variants()[1:]
	if len(variants) == 0 {
		t.Skip("this build has only the twins")
	}
	for _, variant := range variants {
		t.Run(variant.String(), func(t *testing.T) {
			for n := range largest + 1 {
				with := func(v Variant) []float64 {
					defer Use(v)()
					return run(fixture{t, rand.New(rand.NewPCG(1, uint64(n)))}, n)
				}
				fixture{T: t}.expect(fmt.Sprint("size ", n), with(variant), with(Go))
			}
		})
	}
}

func TestVectorsMatchTheirTwins(t *testing.T) {
	matchTwin(t, 140, func(f fixture, n int) []float64 {
		x, y, z, product, sum := f.vector(n), f.vector(n), f.vector(n), f.vector(n), f.vector(n)
		Axpy(0.3, x, z)
		Mul(product, x, y)
		Add(sum, x, y)
		return slices.Concat(z, product, sum, []float64{Dot(x, y), Sum(x), WeightedDistance(x, y, z)})
	})
}

func TestElementaryMatchTheirTwins(t *testing.T) {
	matchTwin(t, 24, func(f fixture, n int) []float64 {
		x, exponential, logarithm := f.vector(n), f.vector(n), f.vector(n)
		Exp(exponential, x)
		Log1p(logarithm, x)
		return slices.Concat(exponential, logarithm)
	})
}

func TestRowsMatchTheirTwins(t *testing.T) {
	matchTwin(t, 70, func(f fixture, length int) (results []float64) {
		const offset = 3
		for count := range 10 {
			list := make([][]float64, count)
			for i := range list {
				list[i] = f.vector(offset + length)
			}
			for _, whole := range []Rows{List(list, offset+length), Block(f.vector(count*(offset+length)), count, offset+length)} {
				a := whole.Slice(0, count, offset, offset+length)
				a.Prefetch(1 << 30)
				results = slices.Concat(results,
					f.sums(length, count, a.AddDots, a.AddRowMoments),
					f.sums(count, length, a.AddCombination, a.AddColumnMoments))
			}
		}
		return results
	})
}

func (f fixture) sums(terms, results int, product func(v, out []float64), moments func(r, w, dot, sum, square []float64)) []float64 {
	out, dot, sum, square := f.vector(results), f.vector(results), f.vector(results), f.vector(results)
	product(f.vector(terms), out)
	moments(f.vector(terms), f.vector(terms), dot, sum, square)
	return slices.Concat(out, dot, sum, square)
}

func TestPanelsMatchTheirTwins(t *testing.T) {
	matchTwin(t, 9, func(f fixture, depth int) []float64 {
		var rows [PanelRows][]float64
		offset := f.random.IntN(4)
		for i := range rows {
			rows[i] = f.vector(offset + depth)
		}
		panel, columns := f.vector(depth*PanelRows), (*[TileColumns][]float64)(rows[:])
		added, upper, subtracted, divided := f.vector(tileSize), f.vector(tileSize), f.vector(tileSize), f.vector(tileSize)
		Pack(panel, &rows, offset, f.vector(depth))
		AddProducts(added, panel, columns, offset, depth, PanelRows)
		AddProducts(upper, panel, columns, offset, depth, PanelRows/2)
		for j := range TileColumns {
			clear(upper[j*PanelRows:][PanelRows/2 : PanelRows]) // undefined
		}
		SubtractProducts(subtracted, panel, f.vector(max(0, (depth-1)*PanelRows+TileColumns)), depth)
		Divide(divided, f.vector(tileSize-PanelRows+TileColumns), f.vector(TileColumns))
		return slices.Concat(panel, added, upper, subtracted, divided)
	})
}

func TestReflectMatchesItsTwin(t *testing.T) {
	matchTwin(t, 5, func(f fixture, count int) (results []float64) {
		for rank := 1; rank <= MaxRank; rank *= 2 {
			panel, spill := f.vector(count*PanelRows), f.vector(rank*PanelRows)
			Reflect(panel, spill, f.vector(count*ReflectorSize(rank)), rank, count)
			results = slices.Concat(results, panel, spill)
		}
		return results
	})
}

func TestLaneDotsMatchTheirTwin(t *testing.T) {
	const first, length = 5, 25
	matchTwin(t, 14, func(f fixture, count int) (results []float64) {
		list, start, index := make([]Sparse, count), []int{0}, []int32(nil)
		for i, entries := range f.random.Perm(count) {
			for _, j := range slices.Sorted(slices.Values(f.random.Perm(length - first)[:entries])) {
				index = append(index, int32(first+j))
			}
			list[i], start = Sparse{index[start[i]:], f.vector(entries)}, append(start, len(index))
		}
		index = append(index, math.MaxInt32)[:len(index)] // a guard, far outside v
		compressed := Compressed(start, index, f.vector(len(index)), length)
		for _, a := range []SparseRows{SparseList(list, length), compressed, compressed.Slice(count/2, count)} {
			out := f.vector(a.count * Lanes)
			a.LaneDots(first, f.vector((length-first)*Lanes), out)
			results = append(results, out...)
		}
		return results
	})
}

func TestSlicesMatchTheirTwins(t *testing.T) {
	const length = 11 // so short that lanes often meet
	matchTwin(t, 6, func(f fixture, count int) (results []float64) {
		a := Slices{Lines: count * SliceLanes, Length: length}
		var lines []int32
		for range count {
			depth := 1 + f.random.IntN(5)
			a.Depth = append(a.Depth, uint16(depth))
			for range SliceLanes {
				lines = append(lines, f.random.Int32N(int32(a.Lines)))
				for range depth {
					a.Index = append(a.Index, uint16(f.random.IntN(length)))
				}
			}
		}
		for _, a.Line = range [][]int32{nil, lines} {
			for _, a.Value = range [][]float64{nil, f.vector(len(a.Index))} {
				for _, power := range []Power{Plain, Squared} {
					dots, combination := f.vector(a.Lines), f.vector(length)
					a.AddDots(power, f.vector(length), dots)
					a.AddCombination(power, f.vector(a.Lines), combination)
					results = slices.Concat(results, dots, combination)
				}
			}
		}
		return results
	})
}

func TestScreenMatchesItsTwin(t *testing.T) {
	matchTwin(t, 12, func(f fixture, count int) (results []float64) {
		n, masks := count*ScreenBits, make([]uint8, count)
		x, g := f.vector(n), f.vector(n)
		for j := range x {
			x[j], g[j] = max(x[j]-0.5, 0), []float64{g[j], g[j], g[j], math.NaN()}[f.random.IntN(4)]
		}
		Screen(masks, x, g, f.vector(n), f.vector(n), 3, 0.5)
		for _, mask := range masks {
			results = append(results, float64(mask))
		}
		return results
	})
}

func TestSumSlopesMatchesItsTwin(t *testing.T) {
	matchTwin(t, 40, func(f fixture, n int) []float64 {
		slope, curvature := f.vector(n), f.vector(n)
		for i := range curvature {
			if curvature[i] += 2; i%7 == 3 {
				slope[i], curvature[i] = 0, 0
			}
		}
		s := SumSlopes(f.vector(n), f.vector(n), slope, curvature)
		return []float64{s.Slope, s.Size, s.Pearson, s.Value, s.Steepest}
	})
}
