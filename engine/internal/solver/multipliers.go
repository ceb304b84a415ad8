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
	if m.f == nil || a.HoldsMultipliers || m.updates == mostUpdates || a.team.Stopped() {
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
	if a.multipliers.f == nil || optimality > max(share, a.Tol) || a.isStrained() {
		return false
	}
	// Breaks can absorb one update after another. Otherwise each needs a step.
	pull := a.pull()
	return pull > leastPull && (optimality <= share*pull || a.hasSteppedSinceUpdate() && optimality <= a.gradient.goal && pull > optimality)
}

func (a *auto) hasSteppedSinceUpdate() bool { return a.multipliers.iteration < a.last.Iteration }

// isStrained reports whether stiffened rows are unmet. Their rounding then hides the
// function's gradient, and only a Newton step tells how near the inner problem's answer is.
func (a *auto) isStrained() bool {
	return a.multipliers.f != nil && a.multipliers.f.Strain() > 0 && a.pull() > a.Tol
}

// isBlindedByRows reports whether stiffened rows are met. Softening them then
// restores what they hide from a proof, for far less than QR costs.
func (a *auto) isBlindedByRows() bool {
	return a.multipliers.f != nil && a.multipliers.f.Strain() > 0 && a.isWithinTol() && a.pull() <= a.Tol && !a.hasPaidForQR()
}

// isInnerSolved compares the proposed step's gain with the strain, as Rockafellar's criterion does. The factor's
// shift can hide a gain, so each update needs a step: at one point, they would add the same error again and again.
func (a *auto) isInnerSolved() bool {
	const share = 1e-3
	if !a.hasSteppedSinceUpdate() {
		return false
	}
	return a.subproblem.decrease <= share*a.multipliers.f.Strain() && len(a.partition.entrants()) == 0 || a.subproblem.decrease <= share*share*a.multipliers.f.Strain()
}

// leastPull is near rounding error. Below it, residuals are left to a last projection.
const leastPull = 1e-10

// update moves the multipliers, and stiffens the rows if the last move gained little.
func (a *auto) update() transition {
	const leastGain, stiffenBy = 20, 30
	m := &a.multipliers
	residual, _ := m.f.Residual(0)
	m.f.Update(a.overshoot())
	if residual > m.residual/leastGain && a.pull() > a.Tol {
		m.f.Stiffen(stiffenBy)
	}
	m.updates, m.iteration, m.residual = m.updates+1, a.last.Iteration, residual
	a.stall.reset()
	a.history.forgetSteps()
	a.history.optimality, a.history.gap = 1, math.Inf(1)
	a.gradient.optimality = 1
	return goTo(stop)
}

// overshoot is for a group that the rows hold at 0. The multipliers approach those that
// do so from outside, so the group would shrink for ever.
func (a *auto) overshoot() float64 {
	if !a.f.Penalty.Traits().IsSeparable && a.multipliers.updates == 1 {
		return 0.9
	}
	return 0
}
