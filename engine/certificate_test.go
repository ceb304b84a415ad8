package engine_test

import (
	"math"
	"math/big"
	"slices"
	"testing"

	"github.com/twometric/twometric/engine"
)

func largest(v []float64) float64 { return max(slices.Max(v), -slices.Min(v)) }

func TestGapIsNeverBelowTheTrueError(t *testing.T) {
	forTrials(t, 150, func(t *testing.T, c trial) {
		best := c.solve(t, engine.Options{Tol: 1e-13})
		least := c.objective(best.X, best.Intercept)
		for _, method := range []engine.Method{engine.Auto, engine.ProximalGradient} {
			for _, limit := range []int{1, 2, 3, 5, 9} {
				r := c.solve(t, engine.Options{Method: method, MaxIterations: limit})
				objective := c.objective(r.X, r.Intercept)
				rounding := 1e-12*(1+math.Abs(objective)) + 1e-14*largest(append(r.X, r.Intercept))
				if math.Abs(r.Objective-objective) > rounding {
					t.Errorf("%v, %s, %d steps: objective %v, reported as %v", c, method, limit, objective, r.Objective)
				}
				if r.DualityGap != nil && *r.DualityGap < max(0, objective-least-rounding) {
					t.Errorf("%v, %s, %d steps: gap %g, error %g", c, method, limit, *r.DualityGap, objective-least)
				}
			}
		}
	})
}

// confined is the problem in a box of that half-width, where it must have an optimum.
func (c trial) confined(width float64) trial {
	c = c.explicit()
	for j := range c.Lower {
		c.Lower[j], c.Upper[j] = max(c.Lower[j], -width), min(c.Upper[j], width)
	}
	return c
}

func (c trial) isPenalised() bool {
	return c.Ridge > 0 || c.Gamma > 0 && slices.Max(c.explicit().PenaltyWeights) > 0
}

func TestGapIsSmallWithDependentOrUncurvedFreeColumns(t *testing.T) {
	for name, c := range map[string]hardCase{
		"dummies and an intercept": {
			a: table{{1, 0, 1}, {1, 0, 3}, {0, 1, 2}, {0, 1, 5}},
			p: engine.Problem{B: vector{1, 4, 0, 7}, Gamma: 1, PenaltyWeights: vector{0, 0, 1}, Intercept: true},
		},
		"no residual within the scale": {
			a: table{{1, 1}, {1, 0}},
			p: engine.Problem{Loss: engine.Huber, B: vector{-5, 5}, Gamma: 2, PenaltyWeights: vector{0, 1}},
		},
	} {
		inEveryLayout(t, name, c.a, c.p, func(t *testing.T, p engine.Problem) {
			r := solve(t, p, engine.Options{})
			if r.Status != engine.Converged {
				t.Fatalf("%s: %s", r.Status, r.Message)
			}
			if r.DualityGap == nil || *r.DualityGap > 1e-7*r.Objective {
				t.Errorf("%s with no small gap", r.Status)
			}
		})
	}
}

func TestGapIsSmallAtConvergence(t *testing.T) {
	forTrials(t, 300, func(t *testing.T, c trial) {
		if !c.isPenalised() {
			c = c.confined(3)
		}
		r := c.solve(t, engine.Options{})
		switch {
		case r.Status == engine.Unbounded:
			// Only unpenalised coordinates can run off, so a wider box must then fit better.
			near, far := c.confined(3).solve(t, engine.Options{}), c.confined(6).solve(t, engine.Options{})
			if !c.mayRecede() || !(far.Objective < near.Objective) {
				t.Errorf("%v: unbounded, with %v in a box and %v in a wider one", c, near.Objective, far.Objective)
			}
		case r.Status != engine.Converged:
			t.Errorf("%v: %s: %s", c, r.Status, r.Message)
		case r.DualityGap == nil:
			t.Errorf("%v: no gap", c)
		case *r.DualityGap > 1e-6*(1+math.Abs(r.Objective)):
			t.Errorf("%v: gap %g at the objective %g", c, *r.DualityGap, r.Objective)
		}
	})
}

// holds reports whether every penalised entry is at the point of its interval nearest 0.
func (c trial) holds(x []float64) bool {
	c = c.explicit()
	for j, v := range x {
		if c.PenaltyWeights[j] > 0 && v != min(max(0, c.Lower[j]), c.Upper[j]) {
			return false
		}
	}
	return true
}

// The intercept alone converges slowly here, so gamma_max has only the digits of tol.
func TestGammaMaxHoldsAlongAFlatDirection(t *testing.T) {
	c := newTrial(1274, engine.Huber, 6, 4)
	c.X0 = nil
	c.Gamma = *c.solve(t, engine.Options{}).GammaMax
	if r := c.solve(t, engine.Options{}); r.Status != engine.Converged || !c.holds(r.X) {
		t.Errorf("%s at %v", r.Status, r.X)
	}
}

// No step points along this ray, since bounded coordinates move with it, and the gap closes on the way.
func TestAnInfimumWithASmallGapIsStillUnbounded(t *testing.T) {
	if r := newTrial(3198, engine.Tweedie, 6, 16).solve(t, engine.Options{}); r.Status != engine.Unbounded {
		t.Errorf("%s at %v", r.Status, r.X)
	}
}

func TestGammaMaxIsTheLeastThatHoldsEveryPenalisedEntry(t *testing.T) {
	forTrials(t, 300, func(t *testing.T, c trial) {
		c.X0 = nil
		first := c.solve(t, engine.Options{})
		if first.Status == engine.Unbounded {
			return
		}
		if first.GammaMax == nil {
			t.Errorf("%v: no gamma_max", c)
			return
		}
		if *first.GammaMax < 1e-6 { // the unpenalised columns leave only rounding error
			return
		}
		for _, ratio := range []float64{0.999, 1, 2} {
			c.Gamma = ratio * *first.GammaMax
			if r := c.solve(t, engine.Options{}); r.Status != engine.Converged || c.holds(r.X) != (ratio >= 1) {
				t.Errorf("%v: %s at %v for %v of gamma_max %v", c, r.Status, r.X, ratio, *first.GammaMax)
			}
		}
	})
}

// excessOnFace returns, in 400 bits, the least-squares objective at x and the
// least one when only the free coordinates may move.
func excessOnFace(a table, b, x []float64, free func(j int) bool) (objective, least float64) {
	residual, columns := widened(b), a.transposed()
	for j, column := range columns {
		wideSubtract(residual, widened(column), wide(x[j]))
	}
	objective, _ = wideDot(residual, residual).Float64()
	var basis [][]*big.Float
	remove := func(v, q []*big.Float) { wideSubtract(v, q, wide(0).Quo(wideDot(v, q), wideDot(q, q))) }
	for j, column := range columns {
		if free(j) {
			v := widened(column)
			for _, q := range basis {
				remove(v, q)
			}
			remove(residual, v)
			basis = append(basis, v)
		}
	}
	least, _ = wideDot(residual, residual).Float64()
	return objective / 2, least / 2
}

func polynomialDesign(n int) (a table) {
	const m = 40
	for i := range m {
		a = append(a, make([]float64, n))
		for j := range n {
			a[i][j] = math.Pow(float64(i)/float64(m-1), float64(j))
		}
	}
	return a
}

// kahanDesign is nearly singular, though no pivot shows it.
func kahanDesign(m, n int) table {
	sin, cos := math.Sincos(0.6)
	r := make(table, n)
	for i := range r {
		r[i] = make([]float64, n)
		for j := i; j < n; j++ {
			r[i][j] = -cos * math.Pow(sin, float64(i))
		}
		r[i][i] /= -cos
	}
	a := randomTable(seeded(1), m, n, 1)
	for i, row := range a {
		a[i] = r.transposed().times(row)
	}
	return a
}

// nearDuplicateDesign is well-conditioned but for two columns that far apart.
func nearDuplicateDesign(m, n int, apart float64) table {
	a := randomTable(seeded(1), m, n, 1)
	for _, row := range a {
		row[1] = row[0] + apart*row[1]
	}
	return a
}

func TestConvergedIsNeverSaidOfAnIllConditionedMiss(t *testing.T) {
	designs := map[string]table{
		"degree 5": polynomialDesign(6), "degree 8": polynomialDesign(9), "degree 11": polynomialDesign(12),
		"degree 14": polynomialDesign(15), "Kahan 12": kahanDesign(40, 12), "Kahan 18": kahanDesign(40, 18), "Kahan 24": kahanDesign(40, 24),
		"near duplicates": nearDuplicateDesign(40, 12, 1e-6), "nearer duplicates": nearDuplicateDesign(40, 12, 1e-10),
	}
	seeds := []uint64{89, 121} // With these, two coordinates at a bound push each other out.
	for seed := range 8 * *seedFactor {
		seeds = append(seeds, seed)
	}
	for name, a := range designs {
		for _, seed := range seeds {
			rng, n := seeded(seed), len(a[0])
			c := trial{a: a, seed: 8 * seed, Problem: engine.Problem{B: a.times(normals(rng, n))}}.explicit()
			noise := oneOf(rng, 1, 1e-3, 1e-6)
			for i := range c.B {
				c.B[i] += noise * rng.NormFloat64()
			}
			for range seed % 2 * 3 {
				c.Lower[rng.IntN(n)] = 0
			}
			for _, metric := range []engine.Metric{"", engine.NewtonCG} {
				r := c.solve(t, engine.Options{Metric: metric})
				objective, least := excessOnFace(a, c.B, r.X, func(j int) bool { return r.X[j] > c.Lower[j] })
				if r.Status == engine.Converged && objective-least > 1e-8*least {
					t.Errorf("%s, seed %d, metric %q: converged at %v, but %v is possible", name, seed, metric, objective, least)
				}
				if r.Status != engine.Converged && (r.Status != engine.Stalled || objective-least > 1e-6*least) {
					t.Errorf("%s, seed %d, metric %q: %s at %v, but %v is possible", name, seed, metric, r.Status, objective, least)
				}
				if better := c.bestRelease(r.X); r.Status == engine.Converged && objective-better > 1e-8*better {
					t.Errorf("%s, seed %d, metric %q: converged at %v, but leaving a bound gives %v", name, seed, metric, objective, better)
				}
			}
		}
	}
}

// bestRelease is the least objective found by solving again with one entry
// kept off its lower bound.
func (c trial) bestRelease(x []float64) float64 {
	best := math.Inf(1)
	for held := range x {
		if x[held] > c.Lower[held] {
			continue
		}
		free := func(j int) bool { return x[j] > c.Lower[j] }
		_, here := excessOnFace(c.a, c.B, x, free)
		nudged := slices.Clone(x)
		nudged[held] += 1e-3
		if _, there := excessOnFace(c.a, c.B, nudged, free); there < here {
			best = min(best, there)
		}
	}
	return best
}
