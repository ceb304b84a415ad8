package design_test

import (
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/twometric/twometric/engine/internal/design"
	"github.com/twometric/twometric/engine/internal/enginetest"
)

// mixed has sparse columns, and then two full ones, of which the last is far from 0. With categories it starts
// with their levels. Column 0 is then nearly full, so that it is centred too.
func mixed(rng *rand.Rand, height int, hasCategories bool) (a enginetest.Table, centredColumns []int) {
	const width = 60
	a = enginetest.Zeros(height, width)
	for _, row := range a {
		for range 6 {
			row[30+rng.IntN(28)] = rng.NormFloat64()
		}
		row[width-2], row[width-1] = rng.NormFloat64(), 10+rng.NormFloat64()
		for first := 2; first < 30; first += 4 {
			if level := first + rng.IntN(4); hasCategories {
				row[level] = 1
			} else {
				row[level] = rng.NormFloat64()
			}
		}
		row[rng.IntN(20)/19] = 1
	}
	return a, []int{0, width - 1}
}

// Selections that grow, shrink and jump take a matrix through all its forms.
func TestEveryFormGivesTheSameProducts(t *testing.T) {
	const height = 1500
	seen := map[string]bool{}
	for k := range uint64(8) {
		layout, hasCategories, bytes := enginetest.Layout{Sparse: true, ByRows: k&1 != 0}, k&2 != 0, []float64{1e9, 6e4}[k>>2]
		t.Run(fmt.Sprint(layout, hasCategories, bytes), func(t *testing.T) {
			rng := rand.New(rand.NewPCG(k, 0))
			a, far := mixed(rng, height, hasCategories)
			m, want := centred(t, a, a.Source(layout).WithForms(enginetest.Team(t), bytes), far...)
			c, w, order, all := m.NewColumns(), enginetest.Weights(height), rng.Perm(len(want)), make([]float64, len(want))
			spans := [][2]int{{0, 5}, {0, 25}, {0, 40}, {25, 40}, {35, 61}, {10, 20}, {0, 45}, {0, 61}}
			if k>>2 == 1 || k == 1 {
				slices.Reverse(spans)
			}
			for _, span := range spans {
				which := order[span[0]:span[1]]
				picked := enginetest.Table(enginetest.Pick(want, which))
				c.Select(which)
				for range 2 {
					requireProducts(t, c, picked, w)
					for range 30 {
						c.NormalProduct(w, make([]float64, len(which)), all)
					}
					seen[c.Forms()] = true
				}
				m.MulTrans(w, all)
				enginetest.Near(t, "MulTrans", 1e-8, all, want.Times(w)...)
				if own := m.OwnTileBytes(); own > 1.5*bytes {
					t.Errorf("the tiles take %g bytes", own)
				}

				weights := enginetest.Normals(rng.Uint64(), height, 1)
				c.Reweigh()
				for _, from := range []int{0, len(which) / 2, 0} {
					requireGram(t, c, from, weights, picked.Gram(weights))
				}
				seen[c.Forms()] = true
			}
		})
	}
	for _, form := range []string{"codes", "own tiles", "whole tiles", "in place", "listed", "crosstab"} {
		if !slices.ContainsFunc(slices.Collect(maps.Keys(seen)), func(forms string) bool { return strings.Contains(forms, form) }) {
			t.Errorf("no selection used %s, only %v", form, seen)
		}
	}
}

func TestOneProductCutsNoTiles(t *testing.T) {
	a, far := mixed(rand.New(rand.NewPCG(1, 0)), 1500, false)
	m, _ := centred(t, a, a.Source(enginetest.Layout{Sparse: true}).WithForms(enginetest.Team(t), math.Inf(1)), far...)
	c := m.NewColumns()
	c.Select(design.Sequence(40))
	c.Image(make([]float64, 40))
	if forms := c.Forms(); forms != "listed" {
		t.Errorf("it used %s", forms)
	}
}
