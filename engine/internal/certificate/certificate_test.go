package certificate_test

import (
	"math"
	"slices"
	"testing"

	"github.com/twometric/twometric/engine/internal/certificate"
	"github.com/twometric/twometric/engine/internal/enginetest"
	"github.com/twometric/twometric/engine/internal/family"
	"github.com/twometric/twometric/engine/internal/metric"
	"github.com/twometric/twometric/engine/internal/objective"
	"github.com/twometric/twometric/engine/internal/smooth"
)

var inf = math.Inf(1)

func setup(t *testing.T, f *objective.Objective) metric.Setup {
	return metric.Setup{Team: enginetest.Team(t), F: f, Solves: 1, Budget: &metric.Budget{Bytes: inf}}
}

// descend finds the optimum by plain proximal gradient steps, which owe nothing to the certificate.
func descend(f *objective.Objective) {
	const step = 2e-3
	x := slices.Clone(f.X)
	for range 4000 {
		for j, g := range f.Gradient() {
			x[j] -= step * g
		}
		f.Penalty.Prox(f.All, f.X, x, func(int) float64 { return step })
		f.MoveTo(x)
	}
}

func TestGapBoundsTheErrorAndClosesAtTheOptimum(t *testing.T) {
	enginetest.ForFunctions(t, func(t *testing.T, newFunction enginetest.Maker) {
		for name, p := range map[string]struct {
			gamma, ridge, width float64
			unpenalised         []int
		}{
			"lasso": {2, 0, inf, nil}, "ridge": {0, 3, inf, nil}, "box": {0, 0, 0.1, nil}, "all three": {1, 1, 0.2, nil},
			"free intercept": {2, 0, inf, []int{enginetest.N - 1}}, "free columns": {2, 0, inf, []int{0, 3}},
		} {
			f := enginetest.Objective(t, newFunction(t), p.gamma, p.ridge, p.width)
			for _, j := range p.unpenalised {
				f.Penalty.Weight[j] = 0
			}
			c := certificate.New(setup(t, f))
			if !f.Convex {
				if gap := c.Gap(0); !math.IsInf(gap, 1) {
					t.Errorf("%s: gap %v with no dual", name, gap)
				}
				continue
			}
			descend(f)
			best, least := slices.Clone(f.X), f.Value()
			if gap := c.Gap(0); !(gap <= 1e-7) {
				t.Errorf("%s: gap %g at the optimum", name, gap)
			}
			for seed := range uint64(24) {
				x := enginetest.Along(best, math.Pow(10, -float64(seed%4)), enginetest.Normals(seed, len(best), 1))
				for j := range x {
					x[j] = f.Penalty.Clip(j, x[j])
				}
				f.MoveTo(x)
				value, g := f.Value(), slices.Clone(f.Gradient())
				for _, enough := range []float64{0, inf} {
					if gap := c.Gap(enough); !(gap >= value-least-1e-11) {
						t.Errorf("%s, seed %d: gap %g, error %g", name, seed, gap, value-least)
					}
				}
				if c.Recedes() || !slices.Equal(f.X, x) || f.Value() != value || !slices.Equal(f.Gradient(), g) {
					t.Errorf("%s, seed %d: found a ray, or disturbed the objective", name, seed)
				}
			}
		}
	})
}

func TestRaysAreFoundOnlyWhereNothingStopsThem(t *testing.T) {
	a := enginetest.Table{{1, 0}, {0, 2}, {-1, -1}}
	for name, c := range map[string]struct {
		f       smooth.Function
		recedes bool
	}{
		"separable":   {enginetest.Linear(t, family.Logistic{}, a, []float64{1, 1, -1}), true},
		"overlapping": {enginetest.Linear(t, family.Logistic{}, a, []float64{1, 1, 1}), false},
		"zero counts": {enginetest.Linear(t, family.Poisson{}, enginetest.Table{{-1, 0}, {1, -1}}, []float64{0, 3}), true},
		"valley":      {enginetest.Quadratic(t, enginetest.Table{{1, -1}, {-1, 1}}, []float64{-1, -1}), true},
		"bowl":        {enginetest.Quadratic(t, enginetest.Table{{2, -1}, {-1, 2}}, []float64{-1, -1}), false},
	} {
		for k, p := range [][3]float64{{0, 0, inf}, {2, 0, inf}, {0, 1, inf}, {0, 0, 9}} {
			f := enginetest.Objective(t, c.f, p[0], p[1], p[2])
			f.MoveTo([]float64{3, 3})
			if got := certificate.New(setup(t, f)).Recedes(); got != (c.recedes && k == 0) {
				t.Errorf("%s with γ, ridge and width %v: recedes is %v", name, p, got)
			}
		}
	}
}

func TestAValleyIsFoundFromItsSide(t *testing.T) {
	f := enginetest.Objective(t, enginetest.Quadratic(t, enginetest.Table{{1, -1}, {-1, 1}}, []float64{-1, -1}), 0, 0, inf)
	f.MoveTo([]float64{5, 3})
	if c := certificate.New(setup(t, f)); c.Recedes() || !c.RecedesDownValley(5) {
		t.Error("want a ray along the flat part of x, and none along x")
	}
}
