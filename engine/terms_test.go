package engine_test

import (
	"cmp"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/combin"

	"github.com/twometric/twometric/engine"
	"github.com/twometric/twometric/internal/matrix"
)

// requireSameOutcome compares two statements of one convex problem. The first must have its proof.
func requireSameOutcome(t *testing.T, name any, got, want *engine.Result) {
	t.Helper()
	switch {
	case want.Status != engine.Converged && want.Status != engine.Unbounded:
		t.Logf("%v: the restated problem is %s", name, want.Status)
	case got.Status != want.Status:
		t.Errorf("%v: %s, want %s", name, got.Status, want.Status)
	case got.Status == engine.Unbounded:
	case math.Abs(got.Objective-want.Objective) > 1e-7*math.Abs(want.Objective)+1e-11:
		t.Errorf("%v: the objective is %v, want %v", name, got.Objective, want.Objective)
	case got.DualityGap == nil && want.DualityGap != nil:
		t.Errorf("%v: there is no gap; %q", name, got.Warnings)
	}
}

func TestAPenaltyCentreIsAShiftOfX(t *testing.T) {
	forTrials(t, 40, func(t *testing.T, c trial) {
		c.Ridge, c.Gamma, c.X0 = 0, cmp.Or(c.Gamma, 3), nil
		rng, n := seeded(c.seed), len(c.a[0])
		centred, shifted := c.explicit().limit(3, true), c.explicit().limit(3, true)
		centre := drawn(n, func() float64 { return oneOf(rng, 0, 0.1, -0.7, 1) })
		centred.PenaltyCenter, shifted.Offset = centre, c.a.times(centre)
		for j, v := range centre {
			shifted.Lower[j], shifted.Upper[j] = shifted.Lower[j]-v, shifted.Upper[j]-v
		}
		for i, v := range shifted.rows.times(centre) {
			shifted.from[i], shifted.to[i] = shifted.from[i]-v, shifted.to[i]-v
		}
		if centred.Sum, shifted.Sum = nil, nil; c.seed%2 == 0 {
			centred.rows, shifted.rows = nil, nil
		}
		got := centred.solve(t, engine.Options{})
		requireSameOutcome(t, c, got, shifted.solve(t, engine.Options{}))
		for j, x := range got.X {
			if x < centred.Lower[j] || x > centred.Upper[j] {
				t.Errorf("%v: x[%d] = %v is outside its bounds", c, j, x)
			}
			if _, g := evaluate(c.a, c.Problem, got.X, got.Intercept); got.Status == engine.Converged && centred.rows == nil &&
				math.Abs(g[j]) < 0.99*c.Gamma*centred.PenaltyWeights[j] && x != min(max(centre[j], centred.Lower[j]), centred.Upper[j]) {
				t.Errorf("%v: x[%d] = %v is not exactly its centre", c, j, x)
			}
		}
	})
}

// differences draws a penalty matrix, whose rows may be dependent or empty.
func (c trial) differences(most int) (d table) {
	rng := seeded(c.seed + 3<<32)
	for range 1 + rng.IntN(most) {
		d = append(d, drawn(len(c.a[0]), func() float64 { return oneOf(rng, 0.0, 0, 1, -1, 2) }))
	}
	return d
}

// lifted has a further variable for each row of D, which equals it and alone has a penalty.
func (c trial) lifted(t *testing.T, d table) trial {
	c = c.explicit()
	n, zeros, inf := len(c.X0), make([]float64, len(d)), slices.Repeat([]float64{math.Inf(1)}, len(d))
	var rows table
	for i, row := range d {
		rows = append(rows, slices.Concat(row, zeros))
		rows[i][n+i] = -1
	}
	for i := range c.a {
		c.a[i] = append(c.a[i], zeros...)
	}
	c.Upper = append(c.Upper, inf...)
	scale(-1, inf)
	c.Lower, c.X0 = append(c.Lower, inf...), nil
	c.PenaltyWeights = append(make([]float64, n), slices.Repeat([]float64{1}, len(d))...)
	c.Constraints = &engine.Constraints{A: rows.matrix(t, matrix.CSR), Lower: []float64{0}, Upper: []float64{0}}
	return c
}

func TestAPenaltyMatrixIsALassoOnFurtherVariables(t *testing.T) {
	forTrials(t, 40, func(t *testing.T, c trial) {
		c.Ridge, c.PenaltyWeights, c.Gamma = 0, nil, cmp.Or(c.Gamma, 3)
		d := c.differences(8)
		want := c.lifted(t, d).solve(t, engine.Options{})
		c.PenaltyMatrix = d.matrix(t, layouts[c.seed%4])
		requireSameOutcome(t, c, c.solve(t, engine.Options{}), want)
	})
}

func TestFusedNeighboursAreExactlyEqual(t *testing.T) {
	const n, jump, gamma = 400, 200, 30.0
	b := normals(seeded(1), n)
	scale(0.01, b)
	var before, after float64
	for i := range jump {
		b[jump+i] += 10
		before, after = before+b[i], after+b[jump+i]
	}
	result := solve(t, engine.Problem{A: stencil(t, n, 1), B: b, PenaltyMatrix: stencil(t, n, -1, 1), Gamma: gamma}, engine.Options{})
	requireProved(t, result)
	requireNear(t, slices.Compact(result.X), []float64{(before + gamma) / jump, (after - gamma) / jump}, 1e-14)
}

func TestFactorsAddTheirProductToQ(t *testing.T) {
	for seed := range 150 * *seedFactor {
		c := newTrial(seed, engine.Squares, 8, 25).explicit()
		rng, n, l := seeded(seed), len(c.X0), c.limit(1+20*int(seed%3/2), true)
		factors, own, whole := c.a.transposed(), make(table, n), gramOf(c.a)
		for j := range own {
			own[j] = make([]float64, n)
			own[j][j] = oneOf(rng, 0.5, 2, float64(seed%2))
			whole[j][j] += own[j][j]
		}
		p := engine.Problem{Gamma: c.Gamma, PenaltyWeights: c.PenaltyWeights, Lower: c.Lower, Upper: c.Upper}
		if seed%3 > 0 {
			p.Constraints = &engine.Constraints{A: l.rows.matrix(t, matrix.CSR), Lower: l.from, Upper: l.to}
		}
		p.Quadratic = &engine.Quadratic{Q: whole.matrix(t, matrix.RowMajor), C: normals(rng, n)}
		want := solve(t, p, engine.Options{})
		p.Quadratic.Q, p.Quadratic.Factors = own.matrix(t, layouts[seed/2%4]), factors.matrix(t, layouts[seed/8%4])
		requireSameOutcome(t, c, solve(t, p, engine.Options{}), want)
	}
}

func TestABatchOfCEqualsSeparateSolves(t *testing.T) {
	for k, layout := range layouts {
		rng := seeded(uint64(k))
		q := engine.Quadratic{Q: gramOf(randomTable(rng, 30, 8, 0.7)).matrix(t, layout), Factors: randomTable(rng, 8, 2, 1).matrix(t, layout)}
		columns := randomTable(rng, 5, 8, 0.8)
		p := engine.Problem{Quadratic: new(q), Lower: []float64{0}, Gamma: 0.1, PenaltyCenter: slices.Repeat([]float64{0.125}, 8)}
		if p.Quadratic.CBatch = columns.transposed().matrix(t, layout); k%2 == 0 {
			p.Sum = new(1.0)
		}
		requireSolutions(t, solve(t, p, engine.Options{}), len(columns), func(k int) engine.Problem {
			q.C, p.Quadratic = columns[k], &q
			return p
		})
	}
}

// pinball is the quantile objective, with the ℓ1 term taken of Dx. z has x and then the intercept.
func (l limited) pinball(d table, z []float64) (sum float64) {
	n := len(z) - 1
	for i, fitted := range l.a.times(z[:n]) {
		r := l.B[i] - fitted - z[n]
		sum += l.SampleWeights[i] * max(l.Quantile*r, (l.Quantile-1)*r)
	}
	for _, v := range d.times(z[:n]) {
		sum += l.Gamma * math.Abs(v)
	}
	return sum
}

// leastPinball tries every point at which as many kinks and limits meet as there are coordinates.
func (l limited) leastPinball(d table) float64 {
	n, best := len(l.X0), math.Inf(1)
	var planes table
	add := func(row []float64, intercept float64, values ...float64) {
		for _, v := range slices.Compact(values) {
			if !math.IsInf(v, 0) {
				planes = append(planes, append(slices.Clone(row), intercept, v))
			}
		}
	}
	for i, row := range l.a {
		add(row, 1, l.B[i])
	}
	for i, row := range l.rows {
		add(row, 0, l.from[i], l.to[i])
	}
	for _, row := range d {
		add(row, 0, 0)
	}
	for j := range n {
		unit := make([]float64, n)
		unit[j] = 1
		add(unit, 0, l.Lower[j], 0, l.Upper[j])
	}
	add(make([]float64, n), 1, 0)
	for _, chosen := range combin.Combinations(len(planes), n+1) {
		system := mat.NewDense(n+1, n+2, nil)
		for k, i := range chosen {
			system.SetRow(k, planes[i])
		}
		var vertex mat.VecDense
		if vertex.SolveVec(system.Slice(0, n+1, 0, n+1), system.ColView(n+1)) != nil {
			continue
		}
		z := vertex.RawVector().Data
		for j := range n {
			z[j] = min(max(z[j], l.Lower[j]), l.Upper[j])
		}
		if !l.Intercept {
			z[n] = 0
		}
		if l.excess(z[:n], 1) <= 1e-12 && largest(z) < 1e9 {
			best = min(best, l.pinball(d, z))
		}
	}
	return best
}

func TestTinyQuantileFitsMatchEnumeration(t *testing.T) {
	for seed := range 300 * *seedFactor {
		l := newTrial(seed, engine.Squares, 6, 3).explicit().limit(2, seed%5 > 0)
		l.Loss, l.Quantile, l.Ridge = engine.Quantile, oneOf(seeded(seed), 0.5, 0.1, 0.75), 0
		if seed%2 == 0 {
			l.rows, l.Sum = nil, nil
		}
		d := l.differences(3)
		if seed%3 == 0 {
			l.PenaltyWeights, l.PenaltyMatrix = nil, d.matrix(t, layouts[seed%4])
		} else {
			d = make(table, len(l.X0))
			for j, weight := range l.PenaltyWeights {
				d[j] = make([]float64, len(d))
				d[j][j] = weight
			}
		}
		want, result := l.leastPinball(d), l.solve(t, engine.Options{})
		switch got := l.pinball(d, append(result.X, result.Intercept)); {
		case math.IsInf(want, 1):
			if result.Status != engine.Infeasible {
				t.Errorf("%v: %s, but no point is feasible", l, result.Status)
			}
		case result.Status != engine.Converged || result.DualityGap == nil:
			t.Errorf("%v: %s with the gap %v", l, result.Status, result.DualityGap)
		case max(math.Abs(got-want), math.Abs(result.Objective-want), *result.DualityGap) > 1e-9*(1+want):
			t.Errorf("%v: %v, said to be %v with the gap %v, want %v", l, got, result.Objective, *result.DualityGap, want)
		}
	}
}

// forTerms runs a test on a regression with each of the terms, with and without rows.
func forTerms(t *testing.T, test func(*testing.T, table, engine.Problem)) {
	for seed := range 4 * *seedFactor {
		rng := seeded(seed)
		a := randomTable(rng, 40, 6, 1)
		base := engine.Problem{A: a.matrix(t, layouts[seed%4]), B: targets(rng, a, engine.Squares), Intercept: seed%2 == 0}
		if seed%4 > 1 {
			base.Sum, base.Upper = new(1.0), []float64{0.6}
		}
		centred, fused, quantile := base, base, base
		centred.PenaltyCenter, fused.PenaltyMatrix = normals(rng, 6), stencil(t, 6, -1, 1)
		quantile.Loss, quantile.Quantile, quantile.PenaltyWeights = engine.Quantile, 0.33, []float64{1, 2, 3, 4, 5, 6}
		for name, p := range map[string]engine.Problem{"centre": centred, "matrix": fused, "quantile": quantile} {
			t.Run(name, func(t *testing.T) { test(t, a, p) })
		}
	}
}

func TestPathsOfTermsEqualSeparateSolves(t *testing.T) {
	forTerms(t, func(t *testing.T, _ table, p engine.Problem) {
		requirePathOfSeparateSolves(t, p, engine.Options{}, 1.1, 1e4, 0.13, 5.3, 0)
	})
}

func TestXStopsChangingAtTheGammaMaxOfTerms(t *testing.T) {
	forTerms(t, func(t *testing.T, _ table, p engine.Problem) {
		p.Gammas, p.GammaIsRatio = []float64{100, 1.001, 0.99}, true
		path := solve(t, p, engine.Options{}).Solutions
		requireNear(t, path[1].X, path[0].X, 1e-8)
		if slices.EqualFunc(path[2].X, path[0].X, func(u, v float64) bool { return math.Abs(u-v) < 1e-8 }) {
			t.Errorf("x is still %v below gamma_max", path[2].X)
		}
	})
}

func TestAStartHighOnAnExponentialChangesNothing(t *testing.T) {
	for seed := range 60 * *seedFactor {
		c := newTrial(seed, engine.Poisson, 8, 4)
		c.Ridge, c.PenaltyWeights, c.X0 = 0.1, nil, nil
		if c.Gamma = 1; seed%2 == 0 {
			c.PenaltyMatrix = c.differences(3).matrix(t, matrix.CSR)
		}
		l := c.limit(2, true)
		want := l.solve(t, engine.Options{})
		l.X0 = normals(seeded(seed), len(c.a[0]))
		scale(12, l.X0)
		requireSameOutcome(t, c, l.solve(t, engine.Options{}), want)
	}
}

func TestASingularQWithAPenaltyMatrixIsUnboundedJustBelowItsThreshold(t *testing.T) {
	var short []uint64
	for seed := range 200 * *seedFactor {
		// Q is flat along (v, −u) alone.
		rng := seeded(seed)
		u, v, c, d := rng.NormFloat64(), rng.NormFloat64(), normals(rng, 2), normals(rng, 2)
		threshold, margin := math.Abs((c[0]*v-c[1]*u)/(d[0]*v-d[1]*u)), oneOf(rng, 0.5, 1e-2, 1e-4)
		p := engine.Problem{
			Quadratic:     &engine.Quadratic{Q: gramOf(table{{u, v}}).matrix(t, matrix.RowMajor), C: c},
			PenaltyMatrix: table{d}.matrix(t, matrix.RowMajor), Gammas: []float64{threshold * (1 + margin), threshold * (1 - margin)},
		}
		path := solve(t, p, engine.Options{}).Solutions
		if path[1].Status == engine.Stalled {
			short = append(short, seed)
		} else if path[0].Status != engine.Converged || path[1].Status != engine.Unbounded {
			t.Errorf("seed %d: %s above the threshold, and %s below it", seed, path[0].Status, path[1].Status)
		}
	}
	requireFewShort(t, short, 200*int(*seedFactor))
}

func TestAnOptimumOfExactlyZeroIsProved(t *testing.T) {
	for name, p := range map[string]engine.Problem{
		"quadratic": {Quadratic: &engine.Quadratic{Q: stencil(t, 3, 0.7), C: []float64{0.3, -0.2, 0.1}}, PenaltyMatrix: stencil(t, 3, 0.9), Gamma: 2},
		"quantile":  {A: stencil(t, 3, 1), B: make([]float64, 3), Loss: engine.Quantile, Quantile: 0.9, Intercept: true, Ridge: 1},
	} {
		if r := solve(t, p, engine.Options{}); r.Status != engine.Converged || r.Objective != 0 || !(*orNaN(r.DualityGap) < 1e-20) {
			t.Errorf("%s: %s at %v, with the gap %v", name, r.Status, r.Objective, *orNaN(r.DualityGap))
		}
	}
}

func TestAWideQuantileLassoIsProved(t *testing.T) {
	rng := seeded(1)
	a := randomTable(rng, 50, 600, 1)
	p := engine.Problem{A: a.matrix(t, matrix.ColumnMajor), B: targets(rng, a, engine.Squares), Loss: engine.Quantile, Intercept: true}
	p.Gammas, p.GammaIsRatio = []float64{0.5, 0.1}, true
	for _, r := range solve(t, p, engine.Options{}).Solutions {
		if requireProved(t, &r); len(slices.DeleteFunc(r.X, func(x float64) bool { return x == 0 })) >= len(a) {
			t.Errorf("at γ = %v there are as many coefficients as rows", r.Gamma)
		}
	}
}

func TestFoldsUnderConstraintsMatchRefitsWhateverTheUnits(t *testing.T) {
	for seed := range 20 * *seedFactor {
		rng, ids := seeded(seed), slices.Repeat([]int{0, 1, 2}, 4)
		a, rows := randomTable(rng, 12, 10, 0.3), randomTable(rng, 6, 10, 0.7)
		for j := range 10 {
			by := decades(rng, 3)
			for _, row := range slices.Concat(a, rows) {
				row[j] *= by
			}
		}
		p := engine.Problem{A: a.matrix(t, matrix.RowMajor), B: normals(rng, 12), Intercept: true, Ridge: 0.3, Gamma: 0.2}
		p.Constraints = &engine.Constraints{A: rows.matrix(t, matrix.RowMajor), Lower: rows.times(normals(rng, 10))}
		var want float64
		for fold := range 3 {
			loss, _ := heldOutLoss(t, a, p, ids, fold)
			want += loss / 3
		}
		p.Gamma, p.Gammas, p.CV = 0, []float64{0.6, 0.2}, &engine.CV{FoldIDs: ids}
		requireClose(t, "the held-out loss", solve(t, p, engine.Options{}).CV.MeanLoss[1], want, 1e-5)
	}
}

func TestAVariableThatNoFactorCurvesMakesARay(t *testing.T) {
	for seed := range 50 * *seedFactor {
		const n = 30
		rng, own := seeded(seed), triplets{}
		factors := randomTable(rng, n, 1, 0.8)
		for j := range n {
			own.add(j, j, float64(min(j, 1+j%2)))
		}
		factors[0][0] = 0
		q := &engine.Quadratic{Q: own.matrix(t), Factors: factors.matrix(t, matrix.RowMajor), C: normals(rng, n)}
		lower := drawn(n, func() float64 { return oneOf(rng, 0, math.Inf(-1)) })
		lower[0] = math.Inf(-1)
		if result := solve(t, engine.Problem{Quadratic: q, Lower: lower}, engine.Options{}); result.Status != engine.Unbounded {
			t.Errorf("seed %d: %s", seed, result.Status)
		}
	}
}
