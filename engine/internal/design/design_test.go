package design_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/twometric/twometric/engine/internal/design"
	"github.com/twometric/twometric/engine/internal/enginetest"
)

const rows, cols = 37, 20

// forLayouts gives the test a way to make surveyed matrices, and the columns
// that they should have: two centred, one empty, and the intercept's.
func forLayouts(t *testing.T, test func(t *testing.T, surveyed func() *design.Matrix, want enginetest.Table)) {
	a, w, r := enginetest.Random(1, rows, cols), enginetest.Weights(rows), enginetest.Normals(2, rows, 1)
	for _, row := range a {
		row[2], row[5], row[7] = row[2]+10, row[5]+1e5, 0
	}
	ones := slices.Repeat([]float64{1}, rows)
	want, x := append(a.Transposed(), ones), enginetest.Normals(3, cols+1, 1)
	var shift float64
	for _, j := range []int{2, 5} {
		mean := enginetest.Dot(w, want[j]) / enginetest.Dot(w, ones)
		want[j] = enginetest.Along(want[j], -mean, ones)
		shift += mean * x[j]
	}
	for _, layout := range []enginetest.Layout{{}, {ByRows: true}, {Sparse: true}, {Sparse: true, ByRows: true}} {
		t.Run(fmt.Sprintf("%+v", layout), func(t *testing.T) {
			source := a.Source(layout)
			test(t, func() *design.Matrix {
				m, out := design.New(enginetest.Team(t), source, true), make([]float64, cols+1)
				if err := m.Survey(design.Survey{Weights: w, Centre: true}, r, out); err != nil {
					t.Fatal(err)
				}
				enginetest.Near(t, "the survey's product", 1e-8, out, want.Times(r)...)
				enginetest.Near(t, "Intercept", 1e-12, []float64{m.Intercept(0, x, 1), m.Intercept(0, x, -1)}, -shift, shift)
				return m
			}, want)
			enginetest.Near(t, "the source afterwards", 0, source.Value, a.Source(layout).Value...)
		})
	}
}

func TestSelectionsMatchPlainLoops(t *testing.T) {
	forLayouts(t, func(t *testing.T, surveyed func() *design.Matrix, want enginetest.Table) {
		m, w, r := surveyed(), enginetest.Weights(rows), enginetest.Normals(4, rows, 1)
		c := m.NewColumns()
		for _, which := range [][]int{{9, 2, cols}, {5, 7, 0, 2}, design.Sequence(cols + 1)} {
			c.Select(which)
			k, picked := len(which), enginetest.Table(enginetest.Pick(want, which))
			gram, out, v := picked.Gram(w), make([]float64, k), enginetest.Normals(5, k, 1)
			c.Dots(r, out)
			enginetest.Near(t, "Dots", 1e-8, out, picked.Times(r)...)
			for _, first := range []float64{1, 0} { // a factor of 0 takes another path
				v[0] = first
				enginetest.Near(t, "Image", 1e-8, c.Image(v), picked.Transposed().Times(v)...)
				c.NormalProduct(w, v, out)
				enginetest.Near(t, "NormalProduct", 1e-8, out, gram.Times(v)...)
			}
			sums := make([]float64, k)
			c.Moments(w, sums, out)
			enginetest.Near(t, "Moments", 1e-7, sums, picked.Times(w)...)
			for i, j := range which {
				enginetest.Near(t, "Moments and Norm²", 1e-8, []float64{out[i], m.Norm[j] * m.Norm[j]}, gram[i][i], gram[i][i])
			}
			for _, from := range []int{0, 2} {
				got := enginetest.Zeros(k-from, k)
				c.Gram(from, w, got)
				for i := from; i < k; i++ {
					enginetest.Near(t, "Gram", 1e-8, got[i-from][:i+1], gram[i][:i+1]...)
				}
			}
		}
	})
}

func TestOrderOfFetchingChangesNothing(t *testing.T) {
	forLayouts(t, func(t *testing.T, surveyed func() *design.Matrix, want enginetest.Table) {
		r, out, column := enginetest.Normals(4, rows, 1), make([]float64, cols+1), make([]float64, rows)
		for seed := range uint64(12) {
			m := surveyed()
			for which := range slices.Chunk(rand.New(rand.NewPCG(seed, 0)).Perm(cols+1), 1+int(seed%4*5)) {
				m.Fetch(which)
				m.MulTrans(r, out)
				enginetest.Near(t, "MulTrans", 1e-8, out, want.Times(r)...)
				if seed >= 8 {
					m = m.Fork(enginetest.Team(t))
				}
			}
			for j := range want {
				copy(column, design.Dense(m.Column(j), column))
				enginetest.Near(t, fmt.Sprint("column ", j), 1e-9, column, want[j]...)
			}
		}
	})
}

func TestEstimatesFetchNothingAndForeseeTheCounts(t *testing.T) {
	forLayouts(t, func(t *testing.T, surveyed func() *design.Matrix, _ enginetest.Table) {
		m, all := surveyed(), design.Sequence(cols+1)
		estimates := func() []float64 { return []float64{m.PassSeconds(), m.ColumnsSeconds(all), m.GramSeconds(all, 3)} }
		before := estimates()
		if m.HasEveryColumn() {
			t.Error("the estimates fetched the columns")
		}
		m.Fetch(all)
		if after := estimates(); !slices.Equal(before, after) || slices.Min(after) <= 0 {
			t.Errorf("estimates %v before fetching, and %v after", before, after)
		}
		for _, j := range all {
			if got, want := m.Count(j), len(m.Column(j).Value); got != want {
				t.Errorf("Count(%d) is %d, want %d", j, got, want)
			}
		}
	})
}

func TestFactorsAreRunsThatSumToOnes(t *testing.T) {
	for _, layout := range []enginetest.Layout{{Sparse: true}, {Sparse: true, ByRows: true}} {
		a := enginetest.Table{{7, 1, 0, 0, 0, 1, 2}, {8, 0, 1, 0, 1, 0, 0}, {9, 0, 0, 1, 1, 0, 0}}
		got := design.New(enginetest.Team(t), a.Source(layout), true).Factors()
		if want := []design.Factor{{From: 1, To: 4, Sum: 1}, {From: 4, To: 6, Sum: 1}}; !slices.Equal(got, want) {
			t.Errorf("%v, want %v", got, want)
		}
		a[1][4] = 2
		if got := design.New(enginetest.Team(t), a.Source(layout), true).Factors(); got != nil {
			t.Errorf("%v, where only the counts agree", got)
		}
	}
}
