package solver

import (
	"math"

	"github.com/twometric/twometric/engine/internal/smooth"
)

// mostUpdates bounds those of a run. It takes a handful.
const mostUpdates = 200

// multipliers is the state of the method of multipliers (Hestenes; Powell), whose inner problems Auto solves.
type multipliers struct {
	f smooth.Multiplied // nil without constraints
	// updates counts this run's. The last was at that iteration, and with that residual of the rows.
	updates, iteration int
	residual           float64
}

func (m *multipliers) reset(f smooth.Function) {
	*m = multipliers{residual: math.Inf(1), iteration: -1}
	m.f, _ = f.(smooth.Multiplied)
}

// pull is how far the rows' residuals are from leaving the gradient as it is. It is 0 once they are met.
func (a *auto) pull() float64 {
	m := &a.multipliers
	if m.f == nil || m.updates == mostUpdates || a.team.Stopped() {
		return 0
	}
	if _, isMet := m.f.Residual(a.enough() / 10); isMet {
		return 0
	}
	return m.f.Pull(a.f.Scales(a.f.All))
}

// shouldUpdate reports whether the point is far nearer to its inner problem's answer than that is to the next one's.
func (a *auto) shouldUpdate() bool {
	const share = 1e-3
	optimality := a.gradient.optimality
	if a.multipliers.f == nil || optimality > max(share, a.Tol) {
		return false
	}
	// Breaks can absorb one update after another. Otherwise each needs a step.
	pull, hasStepped := a.pull(), a.multipliers.iteration < a.last.Iteration
	return pull > leastPull && (optimality <= share*pull || hasStepped && a.isNearlyDone(optimality) && pull > optimality)
}

// leastPull is near rounding error. Below it, residuals are left to a last projection.
const leastPull = 1e-10

// update moves the multipliers, and stiffens the rows if the last move gained little.
func (a *auto) update() transition {
	const leastGain = 20
	m := &a.multipliers
	residual, _ := m.f.Residual(0)
	m.f.Update()
	if residual > m.residual/leastGain && a.pull() > a.Tol && m.f.Stiffen() {
		a.forgetHessians()
	}
	a.crossing.count, a.history.solves = 0, 0
	m.updates, m.iteration, m.residual = m.updates+1, a.last.Iteration, residual
	a.f.Invalidate()
	a.proof = proof{}
	a.stall.reset()
	a.history.forgetSteps()
	a.history.optimality, a.history.gap = 1, math.Inf(1)
	a.gradient.optimality = 1
	return goTo(measure)
}

func (a *auto) forgetHessians() {
	for _, m := range a.metrics {
		m.Forget()
	}
	a.metric.Forget()
	a.certificate.Forget()
}
