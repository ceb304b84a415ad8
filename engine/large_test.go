package engine_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/twometric/twometric/engine"
)

// These sizes reach what small problems never do: working sets, threads,
// gradients derived from the Hessian, kept Hessians, and conjugate gradients by choice.
func TestLargerProblemsAreStationaryWithEveryFeature(t *testing.T) {
	shapes := []struct {
		rows, columns int
		density       float64
	}{{4200, 260, 1}, {150, 4000, 1}, {1500, 1200, 0.01}}
	for k := range uint64(12) {
		shape, rng := shapes[k%3], seeded(k)
		a := randomTable(rng, shape.rows, shape.columns, shape.density)
		p := engine.Problem{Loss: []engine.Loss{engine.Squares, engine.Squares, engine.Logistic, engine.Poisson}[k/3], Intercept: true}
		p.B, p.Gamma, p.Ridge = targets(rng, a, p.Loss), 3*shape.density+0.3, float64(k%2)
		p.SampleWeights = slices.Repeat([]float64{1, 0, 2.5}, shape.rows/3)
		p.PenaltyWeights = slices.Repeat([]float64{1, 2}, shape.columns/2)
		p.PenaltyWeights[5], p.Lower = 0, []float64{-0.2}
		for _, row := range a {
			row[1], row[2], row[3], row[4] = 0, 7, row[3]+5, row[6]
		}
		for _, layout := range [][]engine.Layout{{engine.RowMajor, engine.CSC}, {engine.ColumnMajor, engine.CSR}}[k%2] {
			t.Run(fmt.Sprint(k, "/", layout), func(t *testing.T) {
				p.A = a.matrix(t, layout)
				requireStationary(t, a, p, solve(t, p, engine.Options{}))
			})
		}
	}
}
