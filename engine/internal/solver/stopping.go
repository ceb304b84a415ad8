package solver

import (
	"math"

	"github.com/twometric/twometric/engine/internal/penalty"
	"github.com/twometric/twometric/engine/internal/team"
)

// relative is a subgradient entry as a share of its scale, from 0 to 1.
func relative(v, scale float64) float64 {
	v = math.Abs(v)
	if v >= scale {
		if v == 0 {
			return 0
		}
		return 1
	}
	return v / scale
}

// optimalityAt is the largest relative entry of the least subgradient.
func (s *Solver) optimalityAt(which []int, g []float64) float64 {
	return team.Merge(s.team, which, violations{s.f.Penalty, s.f.X, g, s.f.Scales(which)}, violations.worst, math.Max)
}

type violations struct {
	h           *penalty.Penalty
	x, g, scale []float64
}

func (of violations) worst(which []int) (worst float64) {
	h, x, g, scale := of.h, of.x, of.g, of.scale
	for _, j := range which {
		if v := math.Abs(h.Subgradient(j, x[j], g[j])); !(v <= worst*scale[j]) {
			worst = max(worst, relative(v, scale[j]))
		}
	}
	if math.IsNaN(worst) {
		return 1
	}
	return worst
}

func (s *Solver) optimality() float64 {
	g, live := s.f.Screened()
	return s.optimalityAt(live, g)
}

// confirmedOptimality is the optimality with f recomputed from x alone.
func (s *Solver) confirmedOptimality() float64 {
	s.refresh()
	return s.optimality()
}

// checkedOptimality is the optimality, confirmed if it is within tol.
func (s *Solver) checkedOptimality() float64 {
	if optimality := s.optimality(); optimality > s.Tol || s.refresh() {
		return optimality
	}
	return s.optimality()
}

// refresh reports whether the gradient still holds.
func (s *Solver) refresh() bool { return s.f.Refresh(s.Tol / 100) }

// budgetSpent is the status for a run that may take no further step.
func (s *Solver) budgetSpent() Status {
	switch {
	case s.team.Stopped():
		return Stopped
	case s.last.Iteration >= s.MaxIterations:
		return IterationLimit
	}
	return running
}

// negligibleDecrease is what a step may still promise at convergence. That only
// estimates the error, so it must be far below the accuracy.
func (s *Solver) negligibleDecrease() float64 { return s.f.Noise(s.Accuracy() / 5e3) }

// verdict is the status of a run that converges once its residual is within a threshold.
func (s *Solver) verdict(residual, threshold float64) Status {
	switch {
	case residual <= threshold && s.last.Iteration > 0 && s.certificate.Recedes():
		return Unbounded
	case residual <= threshold:
		return s.atRest(Converged)
	case s.isUnbounded():
		return Unbounded
	case s.isStalled(residual):
		return s.atRest(Stalled)
	}
	return s.budgetSpent()
}

// isUnbounded looks for a ray: after every step at first, and then so rarely
// that it costs a small share of the run.
func (s *Solver) isUnbounded() bool {
	k := s.last.Iteration
	isDue := k <= 64 || k%32 == 0
	if s.f.Convex && s.f.ConstantHessian && s.Metric.IsNewton() { // A step along a ray is so long that x shows it for ever.
		isDue = k&(k-1) == 0
	}
	if k > 0 && isDue && s.certificate.Recedes() {
		return true
	}
	products := k / 16
	if s.Metric.IsNewton() { // Each iteration has cost several.
		products = k / 4
	}
	return k >= 256 && k&(k-1) == 0 && s.certificate.RecedesDownValley(products)
}

// atRest is the status for a run that has stopped moving: the one given, or Unbounded if the problem is
// known to have no minimiser.
func (s *Solver) atRest(status Status) Status {
	if s.HasNoMinimiser || status == Converged && s.mayHaveReceded() && s.certificate.RecedesDownValley(s.last.Iteration) {
		return Unbounded
	}
	return status
}

// mayHaveReceded reports whether the run is long enough to have come within tol of an infimum that no point
// attains. Each Newton step towards one gains about a factor of e, and a small gap does not tell it from a minimum.
func (s *Solver) mayHaveReceded() bool {
	return !s.f.Own.ConstantHessian && s.Metric.IsNewton() && float64(s.last.Iteration) >= -math.Log(s.Tol)
}

// stuck is the status for a run whose last step could not be taken.
func (s *Solver) stuck() Status {
	if s.team.Stopped() {
		return Stopped
	}
	return s.atRest(Stalled)
}

// stall watches for steps that lower neither the objective nor the residual.
type stall struct {
	leastResidual float64
	since         int     // the last iteration that made progress
	decrease      float64 // of the objective since then
}

func (t *stall) reset() { *t = stall{leastResidual: math.Inf(1)} }

func (s *Solver) isStalled(residual float64) bool {
	patience, better := 500, 0.999
	if s.Metric.IsNewton() {
		patience, better = 6, 0.7
	}
	t := &s.stall
	if residual < better*t.leastResidual || t.decrease > s.f.Noise(1e-15) {
		t.leastResidual, t.since, t.decrease = min(residual, t.leastResidual), s.last.Iteration, 0
	}
	return s.last.Iteration-t.since > patience
}
