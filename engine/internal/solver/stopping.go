package solver

import (
	"math"
	"slices"

	"github.com/twometric/twometric/engine/internal/smooth"
)

// relative is a subgradient entry as a share of its scale, from 0 to 1.
func relative(v, scale float64) float64 {
	if v = math.Abs(v); v >= scale {
		if v == 0 {
			return 0
		}
		return 1
	}
	return v / scale
}

// optimalityAt is the largest relative entry of the least subgradient.
func (s *Solver) optimalityAt(which []int, g []float64) (worst float64) {
	x, scale := s.f.X, s.f.Scales(which)
	for _, j := range which {
		if v := math.Abs(s.penalty.Subgradient(j, x[j], g[j])); !(v <= worst*scale[j]) {
			worst = max(worst, relative(v, scale[j]))
		}
	}
	if math.IsNaN(worst) {
		return 1
	}
	return worst
}

func (s *Solver) optimality() float64 {
	g := s.f.Gradient()
	s.unsettled = s.penalty.AppendUnsettled(s.unsettled[:0], s.f.X, g)
	return s.optimalityAt(s.unsettled, g)
}

// confirmedOptimality is the optimality with f recomputed from x alone.
func (s *Solver) confirmedOptimality() float64 {
	s.refresh()
	return s.optimality()
}

// checkedOptimality is the optimality, confirmed if it is within tol.
func (s *Solver) checkedOptimality() float64 {
	if optimality := s.optimality(); optimality > s.Tol {
		return optimality
	}
	return s.confirmedOptimality()
}

func (s *Solver) refresh() { s.f.Refresh(s.Tol / 100) }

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

// verdict is the status of a run that converges once its residual is within a threshold.
func (s *Solver) verdict(residual, threshold float64) Status {
	switch {
	case residual > threshold:
		return s.interruption(residual)
	case s.last.Iteration > 0 && s.recedes():
		return Unbounded
	}
	return Converged
}

// interruption is the status for a run that should take no further step, though
// it has not converged. residual is what the method drives to 0.
func (s *Solver) interruption(residual float64) Status {
	switch k := s.last.Iteration; {
	case k > 0 && (k <= 64 || k%32 == 0) && s.recedes():
		return Unbounded
	case k >= 256 && k&(k-1) == 0 && s.drifts(k/16):
		return Unbounded
	case s.isStalled(residual):
		return Stalled
	}
	return s.budgetSpent()
}

// stuck is the status for a run whose last step could not be taken.
func (s *Solver) stuck() Status {
	if s.team.Stopped() {
		return Stopped
	}
	return Stalled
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
	if residual < better*t.leastResidual || t.decrease > s.noise(1e-15) {
		t.leastResidual, t.since, t.decrease = min(residual, t.leastResidual), s.last.Iteration, 0
	}
	return s.last.Iteration-t.since > patience
}

// noise is that share of the objective, or its rounding error if that is more.
func (s *Solver) noise(share float64) float64 {
	return max(share*math.Abs(s.objective()), s.f.Resolution())
}

// recedes looks along the last step and along x itself.
func (s *Solver) recedes() bool {
	which, step := s.f.LastStep()
	return s.recession(which, func(k, _ int) float64 { return step[k] }) == smooth.Receding ||
		s.recession(s.f.Support(), func(_, j int) float64 { return s.f.X[j] }) == smooth.Receding
}

// drifts looks along the flat part of x, since steps that zigzag down a flat
// valley never point along it. It spends at most that many products.
func (s *Solver) drifts(products int) bool {
	s.recession(s.f.Support(), func(_, j int) float64 { return s.f.X[j] })
	which, flat := slices.Clone(s.ray.which), slices.Clone(s.ray.step)
	return s.f.Flatten(which, flat, products) &&
		s.recession(which, func(k, _ int) float64 { return flat[k] }) == smooth.Receding
}

// ray is a packed direction.
type ray struct {
	which []int
	step  []float64
}

// recession examines a direction without the entries that a bound would stop.
func (s *Solver) recession(which []int, direction func(k, j int) float64) smooth.Recession {
	if !s.f.MayRecede {
		return smooth.NoRecession
	}
	r, p := &s.ray, s.penalty
	r.which, r.step = r.which[:0], r.step[:0]
	// A loss is bounded below, so no penalised coordinate can go far.
	onlyUnpenalised := s.f.Linear() != nil
	var slope float64
	for k, j := range which {
		if onlyUnpenalised && (p.L1(j) > 0 || s.f.RidgeAt(j) > 0) {
			continue
		}
		if d := direction(k, j); d > 0 && math.IsInf(p.Upper[j], 1) || d < 0 && math.IsInf(p.Lower[j], -1) {
			r.which, r.step = append(r.which, j), append(r.step, d)
			slope += p.L1(j) * math.Abs(d)
		}
	}
	if len(r.which) == 0 {
		return smooth.NoRecession
	}
	return s.f.Recession(r.which, r.step, slope)
}
