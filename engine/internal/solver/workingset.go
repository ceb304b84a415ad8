package solver

import (
	"github.com/twometric/twometric/engine/internal/team"
)

// workingSet is Auto's gradient. Between whole ones it covers only the members:
// the coordinates that the last whole one made free.
type workingSet struct {
	s *Solver
	g []float64
	// optimality is that of the coordinates covered. One within tol is always of all.
	optimality float64
	isWhole    bool

	members []int
	// outside is the worst optimality that the last whole gradient left out of them.
	outside float64
	// seconds estimates the work since then.
	seconds float64
}

func newWorkingSet(s *Solver) workingSet {
	return workingSet{s: s, members: team.List[int](s.team, len(s.f.X))}
}

// forget makes the next gradient whole.
func (w *workingSet) forget() { w.members = w.members[:0] }

// candidates lists the covered coordinates that may be inside a piece or not optimal.
func (w *workingSet) candidates() []int {
	if w.isWhole {
		return w.s.unsettled
	}
	return w.members
}

// restrict sets the members after a whole gradient.
func (w *workingSet) restrict(members []int, outside float64) {
	w.members, w.outside = append(w.members[:0], members...), outside
}

// update computes the gradient at a new point, as cheaply as will serve.
func (w *workingSet) update() {
	w.seconds += w.s.metric.Seconds()
	if w.worthStaying() && w.stay() {
		return
	}
	w.isWhole, w.seconds = true, 0
	w.optimality = w.s.checkedOptimality()
	w.g = w.s.f.Gradient()
}

// worthStaying weighs a partial gradient against a whole one. Staying no longer
// than a whole one would take bounds the loss if the members are the wrong ones.
func (w *workingSet) worthStaying() bool {
	pass := w.s.f.PassSeconds
	return len(w.members) > 0 && w.s.Metric.IsNewton() && w.seconds < pass && w.partialSeconds() < pass/3
}

func (w *workingSet) partialSeconds() float64 { return w.s.f.Smooth.GradientSeconds(w.members) }

// stay computes the members' gradient, and reports whether they still have
// more to gain than the coordinates outside.
func (w *workingSet) stay() bool {
	s := w.s
	w.seconds += 2 * w.partialSeconds() // with the step's own pass
	w.isWhole, w.g = false, s.f.PartialGradient(w.members)
	w.optimality = s.optimalityAt(w.members, w.g)
	if w.optimality <= s.Tol && w.outside <= s.Tol {
		s.refresh() // the whole gradient is likely to be the last
	}
	return w.optimality > max(s.Tol, 0.3*w.outside)
}

// reportedOptimality is what an observer is told.
func (w *workingSet) reportedOptimality() float64 {
	if w.s.ExactTrace && !w.isWhole {
		return w.s.optimality()
	}
	return w.optimality
}
