package solver

import (
	"math"

	"github.com/twometric/twometric/engine/internal/metric"
	"github.com/twometric/twometric/engine/internal/team"
)

// workingSet is Auto's gradient. Between two whole gradients it covers only the members, which are the
// coordinates that the last whole gradient made free.
type workingSet struct {
	s *Solver
	g []float64
	// optimality is that of the coordinates covered, and goal the one at which the run is expected to end.
	// A value within goal always comes from a whole gradient.
	optimality, goal float64
	// rate is the ratio of this optimality to the previous one.
	rate float64
	// covered lists the coordinates at which g is valid, except those that are surely optimal at 0.
	covered []int
	isWhole bool

	members []int
	// outside is the worst optimality of any non-member, at the last whole gradient.
	outside float64
	// seconds estimates the work since then.
	seconds float64
}

func newWorkingSet(s *Solver) workingSet {
	return workingSet{s: s, members: team.List[int](s.team, len(s.f.X))}
}

// forget makes the next gradient whole.
func (w *workingSet) forget() { w.members = w.members[:0] }

// coverAll makes g right everywhere, for a step that may leave the working set.
func (w *workingSet) coverAll() {
	w.g = w.s.f.Gradient()
	w.forget()
}

// restrict sets the members after a whole gradient: the free coordinates and,
// along a path, those that the strong rule expects to join them (Tibshirani and
// others, "Strong rules for discarding predictors in lasso-type problems").
func (w *workingSet) restrict(free []int, outside float64) {
	f := w.s.f
	w.members, w.outside = append(w.members[:0], free...), outside
	if !w.isOnPath() {
		return
	}
	w.members = w.members[:0]
	for _, j := range w.covered {
		if f.X[j] != 0 || math.Abs(w.g[j]) >= f.Lookahead*f.Penalty.L1(j) {
			w.members = append(w.members, j)
		}
	}
	w.outside = 0
}

func (w *workingSet) isOnPath() bool { return w.s.f.Lookahead < 1 && !w.s.f.ConstantHessian }

// update computes the gradient at a new point, as cheaply as will serve.
func (w *workingSet) update() {
	before := w.optimality
	w.seconds += w.s.metric.Seconds()
	if !w.worthStaying() || !w.stay() {
		w.isWhole, w.seconds = true, 0
		w.optimality = w.s.checkedOptimality()
		w.g, w.covered = w.s.f.Screened()
		w.aim()
	}
	w.rate = w.optimality / before
}

// aim sets the goal. The cheap gap is about the penalty's value times the worst violation of an ℓ1 term,
// as a share of that term, and so it often needs a digit or two beyond tol. Steps that know this
// take them in one solve, and spare the whole gradients in between.
func (w *workingSet) aim() {
	// The goal is estimated within so many times tol, and is never less than that share of it.
	const nearEnd, leastShare = 1e5, 1e-3
	s, f := w.s, w.s.f
	if w.goal = max(s.Tol, s.RoughTol); s.RoughTol > 0 || w.optimality > nearEnd*s.Tol || !s.stepsCloseGap() {
		return
	}
	gap := f.Penalty.WorstShare(w.covered, f.X, w.g) * f.Penalty.Value(f.Support, f.X)
	if goal := w.optimality * s.enough() / (2 * gap); goal < s.Tol {
		w.goal = max(goal, leastShare*s.Tol)
	}
}

// stepsCloseGap reports whether further steps are a cheaper way to a small gap than a proof on the face.
func (s *Solver) stepsCloseGap() bool {
	return s.f.Convex && !s.f.IsStiff && (s.metric.Kind() == metric.NewtonCG || !s.f.ConstantHessian)
}

// worthStaying reports whether to compute only the members' gradient. It spends no more time on the
// members than a whole gradient takes, which bounds the waste if they are the wrong ones.
func (w *workingSet) worthStaying() bool {
	pass := w.s.f.ScreenSeconds()
	switch {
	case len(w.members) == 0 || !w.s.Metric.IsNewton():
		return false
	case w.isOnPath(): // The strong rule is seldom wrong, so only the last step's partial gradient is wasted.
		return w.optimality*min(w.rate, 1) > w.goal && w.partialSeconds() < 0.8*pass
	}
	return w.seconds < pass && w.partialSeconds() < pass/3
}

func (w *workingSet) partialSeconds() float64 { return w.s.f.Smooth.GradientSeconds(w.members) }

// stay computes the members' gradient, and reports whether they still have
// more to gain than the coordinates outside.
func (w *workingSet) stay() bool {
	s, before := w.s, w.optimality
	w.seconds += 2 * w.partialSeconds() // with the step's own pass
	w.isWhole, w.covered, w.g = false, w.members, s.f.PartialGradient(w.members)
	w.optimality = s.optimalityAt(w.members, w.g)
	w.aim()
	isDone := w.optimality <= w.goal || w.optimality <= s.Tol && w.optimality > before/2
	if isDone && w.optimality <= s.Tol && w.outside <= s.Tol {
		s.refresh() // the whole gradient is likely to be the last
	}
	return w.optimality > 0.3*w.outside && !isDone
}

// reportedOptimality is what an observer is told.
func (w *workingSet) reportedOptimality() float64 {
	if w.s.ExactTrace && !w.isWhole {
		return w.s.optimality()
	}
	return w.optimality
}
