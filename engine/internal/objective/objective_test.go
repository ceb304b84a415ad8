package objective_test

import (
	"math"
	"slices"
	"testing"

	"github.com/twometric/twometric/engine/internal/enginetest"
)

const n = enginetest.N

func TestEachPenaltyTakesEffectAndOnlyGradientHasItsRidge(t *testing.T) {
	enginetest.ForFunctions(t, func(t *testing.T, newFunction enginetest.Maker) {
		o, plain := enginetest.Objective(t, newFunction(t), 0, 0, 9), newFunction(t)
		g, some := make([]float64, n), []int{5, 0}
		for seed := range uint64(2) {
			x := enginetest.Normals(seed, n, 0.3)
			o.MoveTo(x)
			plain.MoveTo(x)
			plain.Gradient(nil, g)
			for _, ridge := range []float64{2, 0, 7, 3} {
				o.SetPenalty(enginetest.Penalty(n, 1.5, ridge, 9))
				want, value := enginetest.Along(g, ridge, x), plain.Value()
				for _, v := range x {
					value += 1.5*math.Abs(v) + ridge*v*v/2
				}
				enginetest.Near(t, "PartialGradient", 1e-12, enginetest.Pick(o.PartialGradient(some), some), enginetest.Pick(want, some)...)
				enginetest.Near(t, "Gradient", 1e-12, o.Gradient(), want...)
				enginetest.Near(t, "SmoothGradient", 1e-12, o.SmoothGradient(), g...)
				enginetest.Near(t, "Value", 1e-12, []float64{o.Value()}, value)
			}
		}
	})
}

func TestTryCountsTheRidgeAndAcceptRenewsTheGradient(t *testing.T) {
	enginetest.ForFunctions(t, func(t *testing.T, newFunction enginetest.Maker) {
		o, there := enginetest.Objective(t, newFunction(t), 0, 2, 9), enginetest.Objective(t, newFunction(t), 0, 2, 9)
		o.MoveTo(enginetest.Normals(1, n, 0.3))
		o.Gradient()
		to := enginetest.Spread(n, []int{1, 4}, []float64{0.2, -0.1})
		there.MoveTo(to)
		change, _ := o.Try(o.All, to)
		enginetest.Near(t, "change", 1e-11, []float64{change}, there.Value()-o.Value())
		o.Accept()
		enginetest.Near(t, "Gradient", 1e-11, o.Gradient(), there.Gradient()...)
		if support := slices.Sorted(slices.Values(o.Support)); !slices.Equal(support, []int{1, 4}) {
			t.Errorf("support %v at %v", support, o.X)
		}
		if change, moves := o.Try(o.All, to); moves || change != 0 {
			t.Errorf("staying put gives %v, %v", change, moves)
		}
		for _, far := range []float64{1e300, math.Inf(-1), math.NaN()} {
			to[0] = far
			if change, _ := o.Try(o.All, to); !math.IsInf(change, 1) {
				t.Errorf("a step to %v gives %v, want +Inf", far, change)
			}
		}
	})
}
