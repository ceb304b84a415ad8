package objective_test

import (
	"math"
	"slices"
	"testing"

	"github.com/twometric/twometric/engine/internal/enginetest"
	"github.com/twometric/twometric/engine/internal/family"
	"github.com/twometric/twometric/engine/internal/objective"
	"github.com/twometric/twometric/engine/internal/smooth"
)

const wide = 300

// wideObjectives returns two copies of one objective, of which the first keeps
// its gradients. Their γ frees the largest gradient's coordinate and few others.
func wideObjectives(t *testing.T, seed uint64, loss string) (o, plain *objective.Objective) {
	a, b := enginetest.Random(seed, 40, wide), enginetest.Normals(seed+100, 40, 1)
	for i := range b {
		b[i] = math.Copysign(1, b[i])
	}
	newObjective := func() *objective.Objective {
		o := enginetest.Objective(t, enginetest.Linear(t, family.Named(loss, family.Parameters{Scale: 2}).(family.Family), a, b), 0, float64(seed%2), 9)
		o.Penalty.Gamma = 0.9 * slices.Max(o.Gradient())
		for j := 0; j < wide; j += 3 {
			o.Penalty.Lower[j] = 0
		}
		return o
	}
	o, plain = newObjective(), newObjective()
	o.Smooth.(*smooth.Linear).KeepGradients()
	return o, plain
}

func TestScreeningLeavesOutOnlyCoordinatesOptimalAtZero(t *testing.T) {
	for seed := range uint64(12) {
		o, plain := wideObjectives(t, seed, []string{"squares", "logistic", "huber"}[seed%3])
		o.Lookahead = []float64{1, 0.98}[seed/6]
		var estimates int
		for step := range 30 {
			plain.MoveTo(o.X)
			want, to := plain.Gradient(), slices.Clone(o.X)
			// γ falls at one point, within the lookahead and then past it.
			for _, fall := range []float64{1, 0.995, 0.98} {
				o.Penalty.Gamma *= fall
				g, live := o.Screened()
				enginetest.Near(t, "the live gradient", 1e-11, enginetest.Pick(g, live), enginetest.Pick(want, live)...)
				for j, x := range o.X {
					if _, isLive := slices.BinarySearch(live, j); !isLive && (x != 0 || o.Penalty.Subgradient(j, 0, want[j]) != 0) {
						t.Fatalf("seed %d, step %d: left out %d at %v, with the gradient %v under γ = %v", seed, step, j, x, want[j], o.Penalty.Gamma)
					}
				}
				if len(live) > wide/2 {
					t.Fatalf("seed %d, step %d: %d are live", seed, step, len(live))
				}
				if !slices.EqualFunc(g, want, func(u, v float64) bool { return math.Abs(u-v) < 1e-9 }) {
					estimates++
				}
			}
			for j, x := range o.X {
				to[j] = x - 0.01*want[j]
			}
			o.Penalty.Prox(o.All, o.X, to, func(int) float64 { return 0.01 })
			if _, moves := o.Try(o.All, to); moves {
				o.Accept()
			}
		}
		if estimates < 30 {
			t.Errorf("seed %d: only %d of 90 gradients were spared a pass", seed, estimates)
		}
	}
}

func TestScreenedSmoothGivesEverythingWhereTheSlackExceedsItsMargin(t *testing.T) {
	o, plain := wideObjectives(t, 1, "squares")
	for _, size := range []float64{0.01, 0.02} { // the second point's gradient is estimated
		x := enginetest.Spread(wide, []int{1, int(1000 * size)}, []float64{size, -size})
		o.MoveTo(x)
		plain.MoveTo(x)
		g, live := o.ScreenedSmooth(0)
		enginetest.Near(t, "the live gradient", 1e-11, enginetest.Pick(g, live), enginetest.Pick(plain.SmoothGradient(), live)...)
		if len(live) > wide/10 {
			t.Errorf("%d are live without slack", len(live))
		}
	}
	g, live := o.ScreenedSmooth(0.01)
	enginetest.Near(t, "the gradient", 1e-11, enginetest.Pick(g, live), plain.SmoothGradient()...)
}

func TestANewPenaltyIsScreenedAfresh(t *testing.T) {
	o, _ := wideObjectives(t, 0, "squares")
	o.Screened()
	unweighted := enginetest.Penalty(wide, o.Penalty.Gamma, 0, 9)
	clear(unweighted.Weight)
	o.SetPenalty(unweighted)
	if _, live := o.Screened(); len(live) != wide {
		t.Errorf("%d of %d unpenalised coordinates are live", len(live), wide)
	}
}
