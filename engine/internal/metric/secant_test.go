package metric_test

import (
	"slices"
	"testing"

	"github.com/twometric/twometric/engine/internal/design"
	"github.com/twometric/twometric/engine/internal/enginetest"
	"github.com/twometric/twometric/engine/internal/family"
	"github.com/twometric/twometric/engine/internal/metric"
	"github.com/twometric/twometric/engine/internal/objective"
	"github.com/twometric/twometric/engine/internal/smooth"
)

// lagging is a Newton metric that may keep its Hessian, and a copy of that Hessian.
type lagging struct {
	metric.Metric
	f     *objective.Objective
	first smooth.Hessian
}

const laggingSize = 40

func forLagging(t *testing.T, test func(*testing.T, lagging)) {
	for _, name := range []string{"logistic", "poisson"} {
		loss := family.Named(name, family.Parameters{})
		t.Run(name, func(t *testing.T) {
			const m = 600
			f := enginetest.Objective(t, enginetest.Linear(t, loss.(family.Family), enginetest.Random(1, m, laggingSize), slices.Repeat([]float64{1}, m)), 0, 0, inf)
			f.MoveTo(enginetest.Normals(2, laggingSize, 0.1))
			l := lagging{metric.New(metric.Newton, setup(t, f, inf)), f, f.Smooth.NewHessian()}
			l.first.Update(0)
			l.first.Select(f.All)
			test(t, l)
		})
	}
}

func (l lagging) begin(t *testing.T, free []int) {
	l.Begin(metric.Plan{Free: free, MayLag: true, Gradient: l.f.Gradient(), Optimality: 1e-3, Tol: 1e-9})
	solve(t, l, free, l.f.Gradient())
}

// step moves those coordinates a little, and returns the changes of x and of the gradient.
func (l lagging) step(seed uint64, which []int) (s, y []float64) {
	s = enginetest.Spread(laggingSize, which, enginetest.Normals(seed, len(which), 2e-4))
	before := slices.Clone(l.f.Gradient())
	l.f.Try(which, enginetest.Along(l.f.X, 1, s))
	l.f.Accept()
	return s, enginetest.Along(l.f.Gradient(), -1, before)
}

// times multiplies by the first Hessian, scaled to the current point.
func (l lagging) times(v []float64) []float64 {
	out := make([]float64, laggingSize)
	l.first.Product(v, out)
	scale, _ := l.first.(smooth.Aging).Age(laggingSize)
	return enginetest.Along(make([]float64, laggingSize), scale, out)
}

// requireSecant requires B·s = y on which, to far better than any Hessian's own error.
func (l lagging) requireSecant(t *testing.T, which []int, s, y []float64) {
	t.Helper()
	d, _ := solve(t, l, which, y)
	enginetest.Near(t, "s − B⁻¹y", 1e-13, enginetest.Pick(enginetest.Along(s, 1, d), which), make([]float64, len(which))...)
}

func only(which []int, v []float64) []float64 {
	return enginetest.Spread(len(v), which, enginetest.Pick(v, which))
}

func TestCorrectedHessianIsSymmetricAndMeetsTheLastSecant(t *testing.T) {
	forLagging(t, func(t *testing.T, l lagging) {
		all, u, v := l.f.All, enginetest.Normals(50, laggingSize, 1), enginetest.Normals(51, laggingSize, 1)
		l.begin(t, all)
		for seed := range uint64(12) { // more steps than are remembered
			s, y := l.step(seed, all)
			l.begin(t, all)
			l.requireSecant(t, all, s, y)
			du, _ := solve(t, l, all, u)
			dv, _ := solve(t, l, all, v)
			enginetest.Near(t, "vᵀB⁻¹u", 1e-13, []float64{enginetest.Dot(v, du)}, enginetest.Dot(u, dv))
		}
	})
}

// The old Hessian supplies what a step did not show of the coordinates that come and go.
func TestSecantOutlastsChangesOfTheFreeSet(t *testing.T) {
	forLagging(t, func(t *testing.T, l lagging) {
		before, after := design.Sequence(34), design.Sequence(laggingSize)[3:]
		slices.Reverse(after)
		l.begin(t, before)
		s, y := l.step(1, before)
		l.begin(t, before)
		arrived := l.f.All[34:]
		y = enginetest.Along(only(before, y), 1, only(arrived, l.times(s)))
		l.requireSecant(t, before, s, y)
		l.begin(t, l.f.All[1:])
		y = enginetest.Along(y, -1, l.times(only([]int{0}, s)))
		l.requireSecant(t, l.f.All[1:], s, y)
		l.requireSecant(t, after, s, enginetest.Along(y, -1, l.times(only([]int{1, 2}, s))))
	})
}

func TestSecantDiscountsACoordinatePinnedOnTheWay(t *testing.T) {
	forLagging(t, func(t *testing.T, l lagging) {
		pinned, rest := l.f.All[:2], l.f.All[2:]
		l.begin(t, l.f.All)
		solve(t, l, rest, l.f.Gradient())
		s, y := l.step(1, l.f.All)
		l.begin(t, rest)
		l.requireSecant(t, rest, s, enginetest.Along(y, -1, l.times(only(pinned, s))))
	})
}

func TestCorrectionsEndWithAJumpOrAPlanWithoutAGradient(t *testing.T) {
	for _, jumps := range []bool{false, true} {
		forLagging(t, func(t *testing.T, l lagging) {
			l.begin(t, l.f.All)
			l.step(1, l.f.All)
			l.begin(t, l.f.All)
			if jumps {
				l.f.MoveTo(enginetest.Normals(3, laggingSize, 0.1))
				l.begin(t, l.f.All)
			} else {
				l.Begin(exact(l.f.All))
			}
			l.first.Update(0)
			s := enginetest.Normals(4, laggingSize, 1)
			l.requireSecant(t, l.f.All, s, l.times(s))
		})
	}
}
