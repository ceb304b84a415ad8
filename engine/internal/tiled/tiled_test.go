package tiled_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/twometric/twometric/engine/internal/design"
	"github.com/twometric/twometric/engine/internal/enginetest"
	"github.com/twometric/twometric/engine/internal/kernel"
	"github.com/twometric/twometric/engine/internal/sparse"
	"github.com/twometric/twometric/engine/internal/team"
	"github.com/twometric/twometric/engine/internal/tiled"
)

// entries are a matrix as triplets, which plain loops can multiply.
type entries struct {
	rows, columns int
	row, column   []int32
	value         []float64
}

func (a *entries) add(i, j int, v float64) {
	a.row, a.column, a.value = append(a.row, int32(i)), append(a.column, int32(j)), append(a.value, v)
}

func (a *entries) stored(byRows bool) tiled.Matrix {
	if byRows {
		return tiled.Matrix{Lines: sparse.FromTriplets(a.rows, a.columns, a.row, a.column, a.value), ByRows: true}
	}
	return tiled.Matrix{Lines: sparse.FromTriplets(a.columns, a.rows, a.column, a.row, a.value)}
}

func (a *entries) vectors() (columns []sparse.Vector) {
	lines := a.stored(false)
	for j := range a.columns {
		columns = append(columns, lines.Line(j))
	}
	return columns
}

// text has up to so many words in each row, of which the first are far the most common.
func text(rng *rand.Rand, rows, columns, words int, isBinary bool) *entries {
	a := &entries{rows: rows, columns: columns}
	for i := range rows {
		found := make([]int, rng.IntN(words+1))
		for k := range found {
			found[k] = int(math.Pow(float64(columns+1), rng.Float64())) - 1
		}
		slices.Sort(found)
		for _, j := range slices.Compact(found) {
			if isBinary {
				a.add(i, j, 1)
			} else {
				a.add(i, j, rng.NormFloat64())
			}
		}
	}
	return a
}

// survey has a category for each number of levels, whose first is the most common, and then a column of
// other values. Every other category is missing in some rows.
func survey(rng *rand.Rand, rows int, levels ...int) *entries {
	a := &entries{rows: rows, columns: 1}
	for k, count := range levels {
		for i := range rows {
			if k%2 == 0 || rng.IntN(4) > 0 {
				a.add(i, a.columns-1+int(float64(count)*math.Pow(rng.Float64(), 3)), 1)
			}
		}
		a.columns += count
	}
	for i := 0; i < rows; i += 3 {
		a.add(i, a.columns-1, 1+float64(i%2))
	}
	return a
}

// requireProducts compares each product of the columns which, in those slots of a block, with plain loops.
func requireProducts(t *testing.T, a *entries, windows tiled.Windows, block tiled.Block, which []int, slot func(j int) int32) {
	t.Helper()
	threads, k := enginetest.Team(t), len(which)
	threads.Parts(1 << 30) // Small products then use the threads too.
	term, places := new(tiled.Term), map[int32]int{}
	term.Reset(threads, block, k)
	for place, j := range which {
		term.Add(place, slot(j))
		places[int32(j)] = place
	}
	each := func(do func(i, place int, v float64)) {
		for e, j := range a.column {
			if place, ok := places[j]; ok {
				do(int(a.row[e]), place, a.value[e])
			}
		}
	}
	v, w, base := enginetest.Normals(1, k, 1), enginetest.Normals(2, a.rows, 1), enginetest.Normals(3, a.rows, 1)
	image, sum, square, normal := make([]float64, a.rows), make([]float64, k), make([]float64, k), make([]float64, k)
	each(func(i, place int, entry float64) {
		image[i], sum[place], square[place] = image[i]+entry*v[place], sum[place]+entry*w[i], square[place]+entry*entry*w[i]
	})
	each(func(i, place int, entry float64) { normal[place] += entry * w[i] * (image[i] + base[i]) })

	o, terms := tiled.NewOps(threads, windows), []*tiled.Term{term}
	got, first, second := slices.Clone(base), make([]float64, k), make([]float64, k)
	o.NormalProduct(terms, w, v, got, true, first)
	enginetest.Near(t, "NormalProduct", 1e-9, first, normal...)
	o.Combine(terms, v, got, false)
	enginetest.Near(t, "Combine", 1e-10, got, image...)
	o.Moments(terms, w, first, second)
	enginetest.Near(t, "Moments' sums", 1e-10, first, sum...)
	enginetest.Near(t, "Moments' squares", 1e-10, second, square...)
}

func ownSlot(j int) int32 { return int32(j) }

func TestTilesMatchPlainLoops(t *testing.T) {
	for seed, shape := range [][3]int{{1, 1, 1}, {7, 3, 3}, {50, 400, 9}, {1003, 90, 60}, {9001, 700, 25}, {70001, 70001, 3}, {40, 140000, 3000}} {
		for _, variant := range kernel.Variants() {
			t.Run(fmt.Sprint(shape, variant), func(t *testing.T) {
				defer kernel.Use(variant)()
				rng := rand.New(rand.NewPCG(uint64(seed), 0))
				a := text(rng, shape[0], shape[1], shape[2], seed%3 == 1)
				windows, threads := tiled.NewWindows(a.rows, a.columns, len(a.value), 1+seed%3), enginetest.Team(t)
				which := rng.Perm(a.columns)[:a.columns*3/4+1]
				requireProducts(t, a, windows, tiled.TilesOfRows(threads, windows, a.stored(true).Lines), which, ownSlot)

				tiles, columns := tiled.NewTiles(windows), a.vectors()
				for from := 0; from < a.columns; {
					to := from + 1 + rng.IntN(a.columns-from)
					if first := tiles.Append(threads, columns[from:to]); first != from {
						t.Fatalf("column %d got slot %d", from, first)
					}
					from = to
				}
				requireProducts(t, a, windows, tiles, which, ownSlot)
				if size := tiles.Size(); size.Entries != len(a.value) {
					t.Errorf("the tiles hold %d entries of %d", size.Entries, len(a.value))
				}
			})
		}
	}
}

func TestFullColumnsAndOnesMatchPlainLoops(t *testing.T) {
	const rows, columns = 9001, 11
	a, ones, full := &entries{rows: rows, columns: columns}, &entries{rows: rows, columns: 1}, new(tiled.Full)
	for j := range columns {
		full.Columns = append(full.Columns, enginetest.Normals(uint64(j), rows, 1))
	}
	for i := range rows {
		for j, column := range full.Columns {
			a.add(i, j, column[i])
		}
		ones.add(i, 0, 1)
	}
	windows := tiled.NewWindows(rows, columns, rows*columns, 2)
	requireProducts(t, a, windows, full, []int{10, 0, 3, 9}, ownSlot)
	requireProducts(t, ones, windows, &tiled.Ones{Rows: rows}, []int{0}, ownSlot)
}

func TestCodesMatchPlainLoops(t *testing.T) {
	for seed, levels := range [][]int{{2}, {3, 1, 1, 5, 40}, {2, 2, 2, 2, 2, 2, 2, 2, 2, 2}, {300, 7, 12}} {
		for _, byRows := range []bool{false, true} {
			t.Run(fmt.Sprint(levels, byRows), func(t *testing.T) {
				rng, threads := rand.New(rand.NewPCG(uint64(seed), 0)), enginetest.Team(t)
				a := survey(rng, 9000+seed, levels...)
				codes := tiled.NewCodes(threads, a.stored(byRows))
				if codes == nil || codes.Slot(a.columns-1) != 0 {
					t.Fatalf("the codes are %v, or hold a column of other values", codes)
				}
				which := slices.DeleteFunc(rng.Perm(a.columns), func(j int) bool { return codes.Slot(j) == 0 })
				if len(which) != a.columns-1 {
					t.Errorf("%d of %d levels are coded", len(which), a.columns-1)
				}
				requireProducts(t, a, tiled.NewWindows(a.rows, a.columns, len(a.value), 2), codes, which[len(which)/4:], codes.Slot)
				requireCrosstab(t, threads, a, codes, which)
			})
		}
	}
}

func requireCrosstab(t *testing.T, threads *team.Team, a *entries, codes *tiled.Codes, which []int) {
	t.Helper()
	var x tiled.Crosstab
	columns := enginetest.Pick(a.vectors(), which)
	for seed := range uint64(2) {
		w, want := enginetest.Normals(seed, a.rows, 1), enginetest.Zeros(len(which), len(which))
		sparse.NewOps(threads).Gram(columns, a.rows, 0, w, want)
		x.Forget()
		for _, count := range []int{1, len(which) / 2, len(which)} {
			x.Cover(threads, codes, w, which[:count])
			if left := x.Seconds(codes, which[:count]); left != 0 {
				t.Errorf("%g seconds of counting are left", left)
			}
			for k, i := range which[:count] {
				var row []float64
				for _, j := range which[:k+1] {
					row = append(row, x.At(i, j))
				}
				enginetest.Near(t, fmt.Sprint("the crosstab's row ", k), 1e-10, row, want[k][:k+1]...)
			}
		}
	}
}

func TestTextAndFewRowsGetNoCodes(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 0))
	for name, a := range map[string]*entries{"text": text(rng, 5000, 300, 20, false), "few rows": survey(rng, 200, 3, 4), "rare levels": survey(rng, 2000, 1500)} {
		if tiled.NewCodes(enginetest.Team(t), a.stored(true)) != nil {
			t.Errorf("%s got codes", name)
		}
	}
}

// BenchmarkProduct gives the time of AᵀWA·v for each entry, in each form that suits a matrix.
func BenchmarkProduct(b *testing.B) {
	rng := rand.New(rand.NewPCG(1, 0))
	for name, a := range map[string]*entries{"text": text(rng, 20000, 5000, 90, false), "categories": survey(rng, 200000, 5, 8, 12, 20, 50, 100, 300)} {
		threads := team.Join(b.Context(), 1)
		windows, columns := tiled.NewWindows(a.rows, a.columns, len(a.value), 1), a.vectors()
		v, w, image, out := enginetest.Normals(1, a.columns, 1), enginetest.Weights(a.rows), make([]float64, a.rows), make([]float64, a.columns)
		measure := func(form string, run func()) {
			b.Run(name+"/"+form, func(b *testing.B) {
				for b.Loop() {
					run()
				}
				b.ReportMetric(float64(b.Elapsed())/float64(b.N*len(a.value)), "ns/entry")
			})
		}
		inBlock := func(form string, block tiled.Block, slot func(int) int32, which []int) {
			o, terms := tiled.NewOps(threads, windows), []*tiled.Term{{Block: block}}
			for _, j := range which {
				terms[0].Add(j, slot(j))
			}
			measure(form, func() { o.NormalProduct(terms, w, v, image, false, out) })
		}
		ops, tiles, all := sparse.NewOps(threads), tiled.NewTiles(windows), design.Sequence(a.columns)
		measure("compressed", func() {
			ops.Combine(columns, v, image)
			kernel.Mul(image, image, w)
			ops.Dots(columns, image, out)
		})
		tiles.Append(threads, columns)
		inBlock("tiles", tiles, ownSlot, all)
		if codes := tiled.NewCodes(threads, a.stored(true)); codes != nil {
			inBlock("codes", codes, codes.Slot, all[:a.columns-1])
		}
		memory, rewind := threads.Reusable()
		measure("cutting tiles", func() {
			rewind()
			tiled.NewTiles(windows).Append(memory, columns)
		})
		threads.Leave()
	}
}
