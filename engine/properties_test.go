package engine_test

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/twometric/twometric/engine"
)

var seedFactor = flag.Uint64("seed-factor", 1, "run this many times as many seeds in the property tests")

var convexLosses = []engine.Loss{engine.Squares, engine.Huber, engine.Logistic, engine.Poisson, engine.Binomial, engine.Tweedie, engine.SquaredHinge}

// A trial is a seeded problem, with its matrix as a table.
type trial struct {
	engine.Problem
	a    table
	seed uint64
	// pull is what multipliers add to the gradient, by class, and pullSize is the largest of them.
	pull     table
	pullSize float64
}

func oneOf[T any](rng *rand.Rand, choices ...T) T { return choices[rng.IntN(len(choices))] }

func drawn(n int, draw func() float64) []float64 {
	v := make([]float64, n)
	for i := range v {
		v[i] = draw()
	}
	return v
}

// newTrial mixes every feature. Half have small integer entries, so that ties
// and dependent columns are common.
func newTrial(seed uint64, loss engine.Loss, mostRows, mostCols int) trial {
	rng := seeded(seed)
	m, n := 2+rng.IntN(mostRows-1), 1+rng.IntN(mostCols)
	entry := oneOf(rng, rng.NormFloat64, func() float64 { return float64(rng.IntN(5) - 2) })
	c := trial{seed: seed, Problem: engine.Problem{
		Loss: loss, B: drawn(m, entry), Intercept: rng.IntN(2) == 0,
		Gamma: oneOf(rng, 0, 0.01, 0.5, 1, 2), Ridge: oneOf(rng, 0, 0, 0, 0.5),
	}}
	for i := range m {
		c.a = append(c.a, drawn(n, entry))
		switch loss {
		case engine.Logistic, engine.SquaredHinge:
			c.B[i] = oneOf(rng, -1.0, 1)
		case engine.Binomial:
			c.B[i] = oneOf(rng, 0, 0, 0.25, 1, 1)
		case engine.Poisson, engine.Tweedie:
			c.B[i] = oneOf(rng, 0.0, 0, 1, 2, 7)
		case engine.Huber:
			c.LossScale = oneOf(rng, 0.1, 1)
		}
	}
	c.SampleWeights = oneOf(rng, nil, drawn(m, func() float64 { return oneOf(rng, 0, 0.5, 1, 2) }))
	if c.SampleWeights != nil {
		c.SampleWeights[0], c.SampleWeights[1] = 1, 2
	}
	switch loss {
	case engine.Logistic, engine.SquaredHinge:
		c.B[0], c.B[1] = 1, -1
	case engine.Poisson, engine.Binomial, engine.Tweedie:
		c.B[0], c.B[1] = 1, 0
	}
	if loss == engine.Tweedie {
		c.LossPower = oneOf(rng, 0, 1.1, 1.9, 2)
	}
	for i := 0; i < m && c.LossPower == 2; i++ {
		c.B[i] += 0.1
	}
	c.PenaltyWeights = oneOf(rng, nil, drawn(n, func() float64 { return oneOf(rng, 0.0, 1, 1, 3) }))
	if inf := math.Inf(1); rng.IntN(3) > 0 {
		for range n {
			box := oneOf(rng, [][2]float64{{-inf, inf}, {0, inf}, {-inf, 0}, {-1, 1}, {0.5, 2}, {-inf, -1}, {0, 0.25}, {1, 1}}...)
			c.Lower, c.Upper = append(c.Lower, box[0]), append(c.Upper, box[1])
		}
	}
	c.X0 = oneOf(rng, nil, nil, drawn(n, entry))
	return c
}

// forTrials runs a test on that many problems of each loss, tiny and small.
func forTrials(t *testing.T, count uint64, test func(*testing.T, trial)) {
	for _, loss := range convexLosses {
		t.Run(string(loss), func(t *testing.T) {
			for seed := range count * *seedFactor {
				test(t, newTrial(seed, loss, 6+24*int(seed%4/3), 4+12*int(seed%8/6)))
			}
		})
	}
}

func (c trial) String() string { return fmt.Sprintf("seed %d (%d×%d)", c.seed, len(c.a), len(c.a[0])) }

func (c trial) solve(t testing.TB, options engine.Options) *engine.Result {
	t.Helper()
	c.A = c.a.matrix(t, layouts[c.seed/8%4])
	return solve(t, c.Problem, options)
}

func (c trial) objective(x []float64, intercept float64) float64 {
	objective, _ := evaluate(c.a, c.Problem, x, intercept)
	return objective
}

// explicit returns a copy that shares nothing and leaves no vector to its default.
func (c trial) explicit() trial {
	spell := func(v []float64, n int, absent float64) []float64 {
		full := make([]float64, n)
		for j := range full {
			full[j] = pick(v, j, absent)
		}
		return full
	}
	m, n := len(c.a), len(c.a[0])
	c.a, c.B, c.SampleWeights = c.a.transposed().transposed(), slices.Clone(c.B), spell(c.SampleWeights, m, 1)
	c.Lower, c.Upper = spell(c.Lower, n, math.Inf(-1)), spell(c.Upper, n, math.Inf(1))
	c.PenaltyWeights, c.X0 = spell(c.PenaltyWeights, n, 1), spell(c.X0, n, 0)
	return c
}

// scaleColumn changes the units of one coordinate of an explicit trial with no ridge.
func (c trial) scaleColumn(j int, by float64) {
	for _, row := range c.a {
		row[j] *= by
	}
	c.PenaltyWeights[j] *= by
	c.Lower[j], c.Upper[j], c.X0[j] = c.Lower[j]/by, c.Upper[j]/by, c.X0[j]/by
}

func (c trial) mayRecede() bool { return !c.isOfResidual() && c.Loss != engine.SquaredHinge }

func (c trial) isOfResidual() bool { return c.Loss == engine.Squares || c.Loss == engine.Huber }

// requireSameOptimum compares with a problem whose objective is unit times this one's.
func (c trial) requireSameOptimum(t *testing.T, other trial, unit float64) {
	t.Helper()
	want, got := c.solve(t, engine.Options{}), other.solve(t, engine.Options{})
	switch {
	case want.Status == engine.Unbounded && got.Status == engine.Unbounded && c.mayRecede():
	case want.Status != engine.Converged || got.Status != engine.Converged:
		t.Errorf("%v: %s after %d iterations, and %s after %d", c, want.Status, want.Iterations, got.Status, got.Iterations)
	case math.Abs(got.Objective/unit-want.Objective) > 1e-8*math.Abs(want.Objective)+1e-14:
		t.Errorf("%v: objective %v became %v", c, want.Objective, got.Objective/unit)
	}
}

// eliminate solves the augmented system of a positive definite matrix, or
// returns nil if it is singular.
func eliminate(system table) []float64 {
	for k, pivot := range system {
		if pivot[k] < 1e-11 {
			return nil
		}
		for i, row := range system {
			for j, factor := k, row[k]/pivot[k]; i != k && j < len(row); j++ {
				row[j] -= factor * pivot[j]
			}
		}
	}
	x := make([]float64, len(system))
	for k, row := range system {
		x[k] = row[len(system)] / row[k]
	}
	return x
}

// enumerate finds the least-squares optimum by trying every coordinate on
// every break, and free with either sign.
func (c trial) enumerate() float64 {
	c = c.explicit()
	n, columns := len(c.X0), c.a.transposed()
	columns = append(columns, slices.Repeat([]float64{1}, len(c.a)))
	best, x, sign := math.Inf(1), make([]float64, n+1), make([]float64, n+1)
	var visit func(j int, free []int)
	visit = func(j int, free []int) {
		if j == n {
			best = min(best, c.onFace(columns, slices.Clone(x), sign, free))
			return
		}
		for _, x[j] = range slices.Compact([]float64{c.Lower[j], min(max(0, c.Lower[j]), c.Upper[j]), c.Upper[j]}) {
			if !math.IsInf(x[j], 0) {
				visit(j+1, free)
			}
		}
		for _, sign[j] = range []float64{-1, 1} {
			if x[j] = 0; sign[j] < 0 && c.Lower[j] < 0 || sign[j] > 0 && c.Upper[j] > 0 {
				visit(j+1, append(free, j))
			}
		}
	}
	if c.Intercept {
		visit(0, []int{n})
	} else {
		visit(0, nil)
	}
	return best
}

// onFace is the objective at a face's stationary point, clipped to the box.
func (c trial) onFace(columns table, x, sign []float64, free []int) float64 {
	n := len(c.X0)
	_, g := evaluate(c.a, c.Problem, x[:n], 0)
	system := make(table, len(free))
	for k, j := range free {
		system[k] = make([]float64, len(free)+1)
		for l, other := range free {
			for i, w := range c.SampleWeights {
				system[k][l] += w * columns[j][i] * columns[other][i]
			}
		}
		if system[k][len(free)] = -g[j] - sign[j]*c.Gamma*pick(c.PenaltyWeights, j, 1); j < n {
			system[k][k] += c.Ridge
		}
	}
	step := eliminate(system)
	if step == nil {
		return math.Inf(1)
	}
	for k, j := range free {
		if x[j] = step[k]; j < n {
			x[j] = min(max(x[j], c.Lower[j]), c.Upper[j])
		}
	}
	return c.objective(x[:n], x[n])
}

func TestTinyProblemsMatchEnumerationOfTheirActiveSets(t *testing.T) {
	for seed := range 3000 * *seedFactor {
		c := newTrial(seed, engine.Squares, 6, 4)
		want := c.enumerate()
		for _, metric := range []engine.Metric{"", engine.NewtonCG} {
			result := c.solve(t, engine.Options{Metric: metric})
			got := c.objective(result.X, result.Intercept)
			if result.Status != engine.Converged || math.Abs(got-want) > 1e-8*want+1e-16 {
				t.Errorf("%v, metric %q: %s at %v, want %v", c, metric, result.Status, got, want)
			}
		}
	}
}

func TestEveryTrialIsSolvedPromptlyOrHasNoOptimum(t *testing.T) {
	forTrials(t, 800, func(t *testing.T, c trial) {
		result := c.solve(t, engine.Options{})
		_, g := evaluate(c.a, c.Problem, result.X, result.Intercept)
		switch slope := steepestSlope(t, c.Problem, result.X, g); {
		case result.Iterations > 100:
			t.Errorf("%v: %s after %d iterations", c, result.Status, result.Iterations)
		case result.Status == engine.Unbounded && c.mayRecede():
			// A finite optimum would not tell one faint ridge from another.
			c.Ridge = 1e-8
			near := c.solve(t, engine.Options{})
			c.Ridge = 1e-11
			far := c.solve(t, engine.Options{})
			if slices.EqualFunc(near.X, far.X, func(u, v float64) bool { return math.Abs(u-v) < 0.01 }) {
				t.Errorf("%v: unbounded, but faint ridges give %v and %v", c, near.X, far.X)
			}
		case result.Status != engine.Converged || slope > max(1e-6, 1e-8*result.Objective):
			t.Errorf("%v: %s with slope %g", c, result.Status, slope)
		}
	})
}

func permuted[T any](v []T, order []int) []T {
	out := make([]T, len(order))
	for k, i := range order {
		out[k] = v[i]
	}
	return out
}

func TestOrderAndLayoutDoNotMatter(t *testing.T) {
	forTrials(t, 200, func(t *testing.T, c trial) {
		rng, d := seeded(c.seed), c.explicit()
		rows, cols := rng.Perm(len(d.B)), rng.Perm(len(d.X0))
		d.a = table(permuted(table(permuted(d.a, rows)).transposed(), cols)).transposed()
		d.B, d.SampleWeights, d.seed = permuted(d.B, rows), permuted(d.SampleWeights, rows), rng.Uint64()
		for _, v := range []*[]float64{&d.Lower, &d.Upper, &d.PenaltyWeights, &d.X0} {
			*v = permuted(*v, cols)
		}
		c.requireSameOptimum(t, d, 1)
	})
}

func scale(by float64, vectors ...[]float64) {
	for _, v := range vectors {
		for i := range v {
			v[i] *= by
		}
	}
}

// decades is a power of two up to about 10^±most, which rescales without rounding.
func decades(rng *rand.Rand, most float64) float64 {
	return math.Exp2(math.Round(most * math.Log2(10) * oneOf(rng, -1, 1, 2*rng.Float64()-1)))
}

func TestUnitsOfColumnsDoNotMatter(t *testing.T) {
	forTrials(t, 200, func(t *testing.T, c trial) {
		c.Ridge = 0
		rng, d := seeded(c.seed), c.explicit()
		for j := range d.X0 {
			d.scaleColumn(j, decades(rng, 100))
		}
		c.requireSameOptimum(t, d, 1)
	})
}

func TestUnitsOfWeightsAndTargetsDoNotMatter(t *testing.T) {
	forTrials(t, 200, checkUnitsOfWeights)
}

func checkUnitsOfWeights(t *testing.T, c trial) {
	d, unit := c.explicit(), decades(seeded(c.seed), 100)
	scale(unit, d.SampleWeights)
	d.Gamma, d.Ridge = unit*c.Gamma, unit*c.Ridge
	c.requireSameOptimum(t, d, unit)
	if c.isOfResidual() {
		d = c.explicit()
		scale(unit, d.B, d.Lower, d.Upper, d.X0)
		d.Gamma, d.LossScale = unit*c.Gamma, unit*c.LossScale
		c.requireSameOptimum(t, d, unit*unit)
	}
}

func TestWholeWeightsRepeatOrRemoveRows(t *testing.T) {
	forTrials(t, 200, func(t *testing.T, c trial) {
		c = c.explicit()
		c.Standardize = c.seed%3 == 0
		var rows []int
		for i, w := range c.SampleWeights {
			c.SampleWeights[i] = math.Ceil(w)
			rows = append(rows, slices.Repeat([]int{i}, int(c.SampleWeights[i]))...)
		}
		d := c
		d.a, d.B, d.SampleWeights = permuted(c.a, rows), permuted(c.B, rows), nil
		c.requireSameOptimum(t, d, 1)
	})
}

func deviation(v, w []float64) float64 {
	var total, sum, squares float64
	for i := range v {
		total, sum = total+w[i], sum+w[i]*v[i]
	}
	for i := range v {
		squares += w[i] * (v[i] - sum/total) * (v[i] - sum/total)
	}
	return math.Sqrt(squares / total)
}

func TestStandardizeEqualsScalingTheColumns(t *testing.T) {
	forTrials(t, 200, func(t *testing.T, c trial) {
		d := c.explicit()
		for j, column := range c.a.transposed() {
			spread := deviation(column, d.SampleWeights)
			if spread < 1e-9 {
				return
			}
			d.scaleColumn(j, 1/spread)
		}
		c.Standardize, d.PenaltyWeights = true, c.PenaltyWeights
		c.requireSameOptimum(t, d, 1)
	})
}
