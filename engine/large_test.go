package engine_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/twometric/twometric/engine"
	"github.com/twometric/twometric/internal/matrix"
)

// These sizes reach what small problems never do: working sets, threads,
// kept Hessians, and conjugate gradients by choice.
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
		for _, layout := range [][]matrix.Layout{{matrix.RowMajor, matrix.CSC}, {matrix.ColumnMajor, matrix.CSR}}[k%2] {
			t.Run(fmt.Sprint(k, "/", layout), func(t *testing.T) {
				p.A = a.matrix(t, layout)
				r := solve(t, p, engine.Options{Trace: true})
				requireStationary(t, a, p, r)
				requireNewtonSpeed(t, r)
				// On any processor, a small constant Hessian is worth factorising, and a large, changing, sparse one is not.
				if p.Loss == engine.Squares && shape.columns > 10*shape.rows && r.Metric != engine.Newton ||
					p.Loss != engine.Squares && shape.density < 1 && (layout == matrix.CSC || layout == matrix.CSR) && r.Metric != engine.NewtonCG {
					t.Errorf("ended with the metric %s", r.Metric)
				}
				widest := slices.MaxFunc(r.Trace, func(a, b engine.TraceEntry) int { return a.Free - b.Free }).Free
				if shape.columns > 10*shape.rows && widest > shape.columns/10 {
					t.Errorf("a step freed %d of %d coordinates", widest, shape.columns)
				}
			})
		}
	}
}

// requireNewtonSpeed allows about twice the steps that the hardest of these
// problems takes. A first-order method takes hundreds.
func requireNewtonSpeed(t *testing.T, r *engine.Result) {
	t.Helper()
	if r.Iterations > 60 || r.Backtracks > r.Iterations {
		t.Errorf("%d iterations and %d backtracks", r.Iterations, r.Backtracks)
	}
}
