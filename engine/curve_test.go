package engine_test

import (
	"math"
	"slices"
	"testing"

	"github.com/twometric/twometric/engine"
)

func TestAFoldWithNoMinimiserIsLeftOutOfTheCurve(t *testing.T) {
	const m = 200
	rng := seeded(1)
	a := randomTable(rng, m, 4, 1)
	p := engine.Problem{Loss: engine.Logistic, Intercept: true, PenaltyWeights: vector{0, 1, 1, 1}, CV: &engine.CV{}, Path: &engine.Path{Count: 20}}
	for i, row := range a {
		// The first column marks six rows, of which only the one in fold 3 is negative.
		row[0] = float64(max(0, 1-i/6))
		label := math.Copysign(1, 2*row[1]+rng.NormFloat64())
		if i < 6 {
			label = vector{1, 1, 1, -1, 1, 1}[i]
		}
		p.B, p.CV.FoldIDs = append(p.B, label), append(p.CV.FoldIDs, i%5)
	}
	inEveryLayout(t, "one", a, p, func(t *testing.T, p engine.Problem) {
		r := solve(t, p, engine.Options{})
		if r.Status != engine.Converged || r.X[1] < 1.5 || slices.Max(r.CV.MeanLoss) > 1 || !warns(r, "leaves out fold 3") || !warns(r, "x[0]") {
			t.Errorf("%s at %v, with the curve %v and the warnings %q", r.Status, r.X, r.CV.MeanLoss, r.Warnings)
		}
	})
}

func TestPoissonFoldsShareRareCounts(t *testing.T) {
	a := randomTable(seeded(2), 40, 2, 1)
	b := make([]float64, len(a))
	b[7], b[21] = 1, 3
	for seed := range int64(30) {
		p := engine.Problem{A: a.matrix(t, engine.RowMajor), B: b, Loss: engine.Poisson, Intercept: true, CV: &engine.CV{Folds: 2, Seed: seed}, Path: &engine.Path{Count: 3}}
		if r := solve(t, p, engine.Options{}); r.Status != engine.Converged || warns(r, "fold") {
			t.Errorf("seed %d: %s, %q", seed, r.Status, r.Warnings)
		}
	}
}

func TestTheDefaultGridGoesOnWhileItsLastGammaIsBest(t *testing.T) {
	rng := seeded(3)
	a := randomTable(rng, 100, 12, 1)
	x := append(vector{30, 0.5, -0.5}, make([]float64, 9)...)
	for noise, solutions := range map[float64]int{1e-4: 199, 1: 133, 30: 100} {
		p := engine.Problem{A: a.matrix(t, engine.RowMajor), B: a.times(x), Intercept: true, CV: &engine.CV{}}
		for i := range p.B {
			p.B[i] += noise * seeded(uint64(i)).NormFloat64()
		}
		r := solve(t, p, engine.Options{SparseX: noise == 1})
		if len(r.Solutions) != solutions || warns(r, "min_ratio") != (solutions == 199) {
			t.Fatalf("noise %v: %d solutions, with the warnings %q", noise, len(r.Solutions), r.Warnings)
		}
		p.Path = &engine.Path{Count: solutions, MinRatio: math.Pow(0.01, float64(solutions-1)/99)}
		asked := solve(t, p, engine.Options{})
		requireDigits(t, "gamma_min", r.CV.GammaMin, asked.CV.GammaMin, 1e-12)
		for k, loss := range asked.CV.MeanLoss {
			requireDigits(t, "mean loss", r.CV.MeanLoss[k], loss, 1e-5)
		}
	}
}

func TestABestGammaAtEitherEndOfAGridGetsAWarning(t *testing.T) {
	rng := seeded(4)
	a := randomTable(rng, 60, 30, 1)
	for _, c := range []struct {
		b, ratios []float64
		want      string
	}{
		{a.times(normals(rng, 30)), vector{1, 0.5, 0.2}, "smallest"},
		{normals(rng, 60), vector{0.01, 0.1, 0.03}, "largest"},
		{a.times(normals(rng, 30)), vector{1, 0.5, 0}, ""},
	} {
		r := solve(t, engine.Problem{A: a.matrix(t, engine.CSR), B: c.b, Gammas: c.ratios, GammaIsRatio: true, CV: &engine.CV{}}, engine.Options{})
		if warns(r, "min_ratio") != (c.want != "") || warns(r, c.want) != (c.want != "") {
			t.Errorf("%v: warnings %q", c.ratios, r.Warnings)
		}
	}
}
