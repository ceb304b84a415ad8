package solver

import "math"

const (
	// stageAccuracy is the ‖ḡ + ω̄‖, as a share of γₖ, at which a stage ends.
	stageAccuracy = 0.1
	// mostStagesAtOnce bounds the stages that may pass without a step.
	mostStagesAtOnce = 200
)

// continuation lowers the penalty's γ to its target by γₖ₊₁ = max(ηγₖ, γ).
type continuation struct {
	*Solver
	target float64
	idle   int // stages begun since the last step
	since  int
}

// descendByStages is Wu and Xie's Algorithm 3 around any descent step, which
// gets the current optimality and returns false if it cannot move.
func (s *Solver) descendByStages(step func(optimality float64) bool) Status {
	stages := s.startContinuation()
	defer stages.finish()
	for {
		stages.advance()
		optimality := s.checkedOptimality()
		s.report(optimality)
		if status := stages.verdict(optimality); status != running {
			return status
		}
		for !step(optimality) {
			if s.team.Stopped() || !stages.lower() {
				return s.stuck()
			}
		}
	}
}

// startContinuation raises γ to γ₀. By default that is η times the γ that would
// balance the largest gradient, so that a warm start is not thrown away.
func (s *Solver) startContinuation() *continuation {
	p := s.f.Penalty
	c := &continuation{Solver: s, target: p.Gamma}
	if s.Eta == 1 || p.Gamma == 0 {
		return c
	}
	first := s.Gamma0
	if first == 0 {
		for j, g := range s.f.Gradient() {
			if p.Weight[j] > 0 && !p.IsFixed(j) {
				first = max(first, s.Eta*math.Abs(g)/p.Weight[j])
			}
		}
	}
	p.Gamma = max(min(first, math.MaxFloat64), c.target)
	return c
}

func (c *continuation) finish() { c.f.Penalty.Gamma = c.target }

func (c *continuation) isFinal() bool { return c.f.Penalty.Gamma == c.target }

// lower starts the next stage, and returns false if there is none.
func (c *continuation) lower() bool {
	if c.isFinal() {
		return false
	}
	if c.since != c.last.Iteration {
		c.since, c.idle = c.last.Iteration, 0
	}
	c.f.Penalty.Gamma = max(c.Eta*c.f.Penalty.Gamma, c.target)
	c.idle++
	if c.idle == 100*mostStagesAtOnce { // an η this near 1 would never arrive
		c.finish()
	}
	c.stall.reset()
	return true
}

// advance passes the stages that the current point already solves.
func (c *continuation) advance() {
	for range mostStagesAtOnce {
		if c.isFinal() {
			return
		}
		x, g := c.f.X, c.f.Gradient()
		if !c.isSolved(norm(len(x), func(j int) float64 { return c.f.Penalty.Subgradient(j, x[j], g[j]) })) {
			return
		}
		c.lower()
	}
}

func (c *continuation) isSolved(residual float64) bool {
	return residual <= stageAccuracy*c.f.Penalty.Gamma
}

// verdict is the solver's, except that only the last stage can converge or stall.
func (c *continuation) verdict(optimality float64) Status {
	status := c.Solver.verdict(optimality, c.Tol)
	if (status == Converged || status == Stalled) && c.lower() {
		return c.budgetSpent()
	}
	return status
}
