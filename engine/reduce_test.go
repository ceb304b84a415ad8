package engine_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/twometric/twometric/engine"
)

// onData keeps a solve off the moments, as any choice of metric does.
var onData = engine.Options{Metric: engine.Newton}

// tallTwists change a tall problem in ways that cost its moments digits.
var tallTwists = map[string]func(c *trial){
	"plain": func(*trial) {},
	"huge means": func(c *trial) {
		c.Intercept = true
		for i, row := range c.a {
			row[0], row[3], c.B[i] = row[0]+1e6, row[3]-300, c.B[i]+1e4
		}
	},
	"nearly exact": func(c *trial) {
		c.Lower, c.Upper, c.Ridge, c.Path.MinRatio = nil, nil, 0, 1e-9
		for i, row := range c.a {
			c.B[i] = row[0] - 2*row[3] + row[5]/2 + 1e-6*c.B[i]
		}
	},
	"constant and empty columns": func(c *trial) {
		for _, row := range c.a {
			row[4], row[5] = 0.3, 0
		}
	},
	"column in one fold": func(c *trial) {
		for _, row := range c.a[1:] {
			row[4] = 0
		}
		c.a[0][4] = 1
	},
	"mixed units": func(c *trial) {
		for _, row := range c.a {
			row[3], row[4] = row[3]*1e3, row[4]*1e-4
		}
	},
}

// forTallPaths visits each twist in each layout, with a mix of the other features.
func forTallPaths(t *testing.T, test func(*testing.T, trial)) {
	for name, twist := range tallTwists {
		for seed := range 8 * *seedFactor {
			t.Run(fmt.Sprint(name, "/", seed), func(t *testing.T) {
				rng := seeded(seed + 1000*uint64(len(name)))
				m, n := 1500+rng.IntN(500), 8+rng.IntN(5)
				c := trial{seed: seed, a: randomTable(rng, m, n, 0.6)}
				c.B, c.Path = targets(rng, c.a, engine.Squares), &engine.Path{Count: 20}
				c.Intercept, c.Standardize, c.Ridge = seed&4 != 0, rng.IntN(2) == 0, oneOf(rng, 0.0, 30)
				c.SampleWeights = oneOf(rng, nil, slices.Repeat([]float64{1, 0.5, 0, 3, 1, 2, 1}, m)[:m])
				c.PenaltyWeights = oneOf(rng, nil, slices.Repeat([]float64{1, 0, 2.5}, n)[:n])
				if rng.IntN(2) == 0 {
					c.Lower, c.Upper = slices.Repeat([]float64{-0.2}, n), []float64{0.5}
					c.Lower[2] = 0.1
				}
				twist(&c)
				c.A = c.a.matrix(t, layouts[seed%4])
				test(t, c)
			})
		}
	}
}

func requireDigits(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance*math.Abs(want)) {
		t.Fatalf("%s is %v, want %v", what, got, want)
	}
}

// requireSameRoutes compares the solutions on the moments with those on the data.
func (c trial) requireSameRoutes(t *testing.T) (got, want *engine.Result) {
	t.Helper()
	if !c.IsWorthReducing() {
		t.Fatal("this problem is too small to be reduced")
	}
	got, want = solve(t, c.Problem, engine.Options{}), solve(t, c.Problem, onData)
	if got.Status != engine.Converged || want.Status != engine.Converged {
		t.Fatalf("on the moments: %s On the data: %s", got.Message, want.Message)
	}
	for k, s := range got.Solutions {
		w := want.Solutions[k]
		requireDigits(t, "gamma", s.Gamma, w.Gamma, 1e-8)
		requireDigits(t, fmt.Sprint("objective ", k), s.Objective, w.Objective, 1e-8)
		fitted, wanted := c.a[:20].times(s.X), c.a[:20].times(w.X)
		for i := range fitted {
			fitted[i] += s.Intercept - w.Intercept
		}
		requireNear(t, fitted, wanted, 1e-6)
	}
	return got, want
}

func (c trial) requireSameCurves(t *testing.T) {
	t.Helper()
	got, want := c.requireSameRoutes(t)
	for k, loss := range want.CV.MeanLoss {
		requireDigits(t, fmt.Sprint("mean loss ", k), got.CV.MeanLoss[k], loss, 1e-6)
	}
}

func TestPathOnTheMomentsEqualsThatOnTheData(t *testing.T) {
	forTallPaths(t, func(t *testing.T, c trial) { c.requireSameRoutes(t) })
}

func TestCVOnTheMomentsEqualsThatOnTheData(t *testing.T) {
	forTallPaths(t, func(t *testing.T, c trial) {
		c.CV = &engine.CV{Folds: 3, Seed: int64(c.seed)}
		c.requireSameCurves(t)
	})
}

// The moments of the first fold then have no digits for its loss, though the
// others have enough to train on.
func TestAFoldWhoseTermsCancelIsScoredOnItsRows(t *testing.T) {
	const m, n = 1800, 8
	for k, layout := range layouts {
		rng := seeded(uint64(k))
		c := trial{a: randomTable(rng, m, n, 0.6)}
		c.B, c.Gammas, c.CV = targets(rng, c.a, engine.Squares), []float64{300, 100, 30, 10}, &engine.CV{FoldIDs: slices.Repeat([]int{0, 1, 2}, m/3)}
		c.Lower, c.Upper = slices.Repeat([]float64{-9}, n), slices.Repeat([]float64{9}, n)
		c.Lower[0], c.Upper[0], c.Lower[1], c.Upper[1] = 0.3, 0.3, 0.3, 0.3
		c.a[0][0], c.a[0][1] = 1e8, -1e8
		c.A = c.a.matrix(t, layout)
		c.requireSameCurves(t)
	}
}
