package engine_test

import (
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/twometric/twometric/engine"
)

// awkwardColumn draws one of the kinds that real tables have. Some follow an earlier column.
func awkwardColumn(rng *rand.Rand, earlier []float64) []float64 {
	unit, noise, i := math.Pow(10, float64(rng.IntN(15)-7)), math.Pow(10, -3-5*rng.Float64()), -1
	next := func() float64 { i++; return earlier[i] }
	return drawn(len(earlier), oneOf(rng,
		rng.NormFloat64,
		func() float64 { return unit * rng.NormFloat64() },
		func() float64 { return float64(rng.IntN(2)) },
		func() float64 { return float64(1990 + rng.IntN(35)) },                          // years
		func() float64 { return float64(1_750_000_000 + 60*rng.IntN(50_000)) },          // timestamps
		func() float64 { return math.Round(100*math.Exp(4+2*rng.NormFloat64())) / 100 }, // prices
		func() float64 { return next()*2.54 + 273.15 },                                  // other units
		func() float64 { return next() * (1 + noise*rng.NormFloat64()) },                // measured twice
	))
}

// awkwardTrial has a minimiser: a loss that could recede gets a penalty or a box.
func awkwardTrial(seed uint64, loss engine.Loss) trial {
	rng := rand.New(rand.NewPCG(seed, uint64(len(loss))+uint64(loss[0])))
	m, n := 4+rng.IntN(20), 1+rng.IntN(5)
	columns, z := table{}, make([]float64, m)
	c := trial{seed: seed, Problem: engine.Problem{Loss: loss, Intercept: rng.IntN(3) > 0, Ridge: oneOf(rng, 0, 0, 0, 0, 1e-5, 1)}}
	var spreads []float64
	for column := normals(rng, m); len(columns) < n; {
		column = awkwardColumn(rng, column)
		mean, spread := stat.PopMeanStdDev(column, nil)
		if spread <= 1e-12*math.Abs(mean) {
			spread = 1
		}
		effect := rng.NormFloat64()
		for i, v := range column {
			z[i] += effect * (v - mean) / spread
		}
		columns, spreads = append(columns, column), append(spreads, spread)
	}
	c.a, c.B = columns.transposed(), awkwardTargets(rng, loss, z)
	if loss == engine.Huber {
		c.LossScale = oneOf(rng, 1, 0.1, 1e-3)
	}
	c.SampleWeights = oneOf(rng, nil, nil, drawn(m, func() float64 { return math.Exp(3 * rng.NormFloat64()) }))
	c.Lower = oneOf(rng, nil, nil, []float64{0})
	if rng.IntN(4) == 0 {
		c.Lower = nil
		for _, spread := range spreads {
			c.Lower, c.Upper = append(c.Lower, -rng.Float64()/spread), append(c.Upper, rng.Float64()/spread)
		}
	}
	if rng.IntN(2) == 0 || c.Upper == nil && c.mayRecede() {
		c.Gamma, c.PenaltyWeights = math.Pow(10, 1-5*rng.Float64()), oneOf(rng, nil, spreads)
	}
	return c
}

func awkwardTargets(rng *rand.Rand, loss engine.Loss, z []float64) []float64 {
	b, noise, level := make([]float64, len(z)), oneOf(rng, 1, 1e-2, 1e-4), oneOf(rng, 0, 0, 1e5)
	for i, v := range z {
		switch loss {
		case engine.Logistic, engine.SquaredHinge:
			b[i] = math.Copysign(1, v+rng.NormFloat64())
		case engine.Binomial:
			b[i] = math.Round(5/(1+math.Exp(-v-rng.NormFloat64()))) / 5
		case engine.Poisson, engine.Tweedie:
			b[i] = math.Floor((1 + level) * math.Exp(min(v, 5)) * rng.ExpFloat64())
		default:
			b[i] = level + v + noise*rng.NormFloat64()
		}
	}
	switch loss {
	case engine.Logistic, engine.SquaredHinge:
		b[0], b[1] = 1, -1
	case engine.Binomial:
		b[0] = 0.4
	case engine.Poisson, engine.Tweedie:
		b[0]++
	}
	return b
}

// hasDependentColumns is true within rounding, and counts the intercept.
func (c trial) hasDependentColumns() bool {
	columns := c.a.transposed()
	if c.Intercept {
		columns = append(columns, slices.Repeat([]float64{1}, len(c.a)))
	}
	for _, column := range columns {
		floats.Scale(1/max(floats.Norm(column, 2), 1e-300), column)
	}
	var svd mat.SVD
	svd.Factorize(mat.NewDense(len(columns), len(c.a), slices.Concat(columns...)), mat.SVDNone)
	return len(columns) > len(c.a) || slices.Min(svd.Values(nil)) < 1e-12
}

func warns(r *engine.Result, words string) bool {
	return slices.ContainsFunc(r.Warnings, func(warning string) bool { return strings.Contains(warning, words) })
}

// judge returns what is false in a result, and whether its gap fails to prove it.
func (c trial) judge(result *engine.Result) (falsehood string, isUnproved bool) {
	r := newReferee(c)
	x := widened(append(slices.Clone(result.X), result.Intercept))
	polished := r.polish(x)
	rounded, origin := make([]*big.Float, len(x)), make([]*big.Float, len(x))
	for j, v := range polished {
		rounded[j], origin[j] = wide(narrow(v)), wide(0)
	}
	// The rounded point is one that the engine could have returned.
	value, least := r.value(x), r.value(rounded)
	excess := narrow(minus(value, least))
	// An exact fit is judged by the data's size, and no x can do better than its own rounding.
	size := max(math.Abs(narrow(least)), 1e-6*math.Abs(narrow(r.value(origin))))
	attainable := max(size, 1e11*narrow(minus(least, r.value(polished))))
	switch {
	case math.Abs(result.Objective-narrow(value)) > 1e-8*max(size, math.Abs(result.Objective)):
		return "the objective is not that of x", false
	case warns(result, "dependent") && c.hasDependentColumns():
		return "", false
	case result.Status == engine.Converged && excess > 1e-8*attainable:
		return "converged, but not optimal", false
	case result.DualityGap != nil && excess > *result.DualityGap+1e-11*size:
		return "the gap is below the error", false
	}
	return "", result.DualityGap == nil || *result.DualityGap > 1e-6*attainable
}

// A longer search is go test ./engine -run Awkward -seed-factor 100.
func TestAwkwardColumnsNeverGetAWrongAnswer(t *testing.T) {
	count := 150 * int(*seedFactor)
	for _, loss := range convexLosses {
		t.Run(string(loss), func(t *testing.T) {
			t.Parallel()
			var unsolved, unproved []uint64
			for seed := range uint64(count) {
				c := awkwardTrial(seed, loss)
				result := c.solve(t, engine.Options{})
				switch falsehood, isUnproved := c.judge(result); {
				case falsehood != "":
					t.Errorf("%v: %s", c, falsehood)
				case result.Status != engine.Converged:
					unsolved = append(unsolved, seed)
				case isUnproved:
					unproved = append(unproved, seed)
				}
			}
			if len(unsolved) > 1+count/300 || len(unproved) > 1+count/100 {
				t.Errorf("of %d, unsolved are %v and unproved %v", count, unsolved, unproved)
			}
		})
	}
}

func TestTheRefereeSeesEachKindOfFalsehood(t *testing.T) {
	for _, loss := range convexLosses {
		a, p := randomProblem(1, loss)
		c := trial{a: a, Problem: p}
		early := c.solve(t, engine.Options{Method: engine.ProximalGradient, MaxIterations: 2})
		for want, forge := range map[string]func(*engine.Result){
			"":                               func(*engine.Result) {},
			"converged, but not optimal":     func(r *engine.Result) { r.Status = engine.Converged },
			"the objective is not that of x": func(r *engine.Result) { r.Objective *= 1 + 1e-7 },
			"the gap is below the error":     func(r *engine.Result) { r.DualityGap = new(0.0) },
		} {
			forged := *early
			forge(&forged)
			if got, _ := c.judge(&forged); got != want {
				t.Errorf("%s: found %q, want %q", loss, got, want)
			}
		}
	}
}
