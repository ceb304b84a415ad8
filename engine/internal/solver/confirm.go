package solver

import (
	"math"
	"slices"

	"github.com/twometric/twometric/engine/internal/design"
	"github.com/twometric/twometric/engine/internal/metric"
	"github.com/twometric/twometric/engine/internal/smooth"
)

// history is what Auto remembers of its last step, to tell whether the next is faster.
type history struct {
	optimality float64 // before the step
	size       float64 // the step's length, relative to x
	gap        float64
	// seconds estimates the time of the run's Newton steps.
	seconds float64
	// solves counts their linear solves. Pinning makes several in one step.
	solves int
	// cutSteps counts the Newton steps that backtracked.
	cutSteps int
	// slowSteps counts the steps that did not halve the optimality.
	slowSteps int
	// enteredAt is the last iteration that tried freeing the coordinate that a failed proof suggested.
	enteredAt int
	// spareSteps is how many more steps may be taken only to make a proof succeed.
	spareSteps int
}

func newHistory() history {
	return history{optimality: 1, size: math.Inf(1), gap: math.Inf(1), enteredAt: -1, spareSteps: 3}
}

func (h *history) forgetSteps() { h.size, h.enteredAt = math.Inf(1), -1 }

// confirm decides, at a point within tol that no gap proves, whether the run is
// over. A small gradient proves little where the Hessian is ill-conditioned.
func (a *auto) confirm() transition {
	x := a.f.X
	recession := a.certificate.Along(a.partition.free, func(_, j int) float64 { return a.subproblem.target[j] - x[j] })
	switch {
	case recession == smooth.Receding:
		return end(Unbounded)
	case recession == smooth.Inconclusive, a.promisesMuch(), a.budgetSpent() == running && (a.refines() || a.closesGap()):
		return a.stepOrEscalate()
	}
	return a.conclude()
}

func (a *auto) promisesMuch() bool { return a.subproblem.decrease > a.negligibleDecrease() }

// conclude is the one way to Converged without the cheap gap. Where the proof
// fails, it follows what that found: a coordinate that should enter, or a
// direction that only QR can see.
func (a *auto) conclude() transition {
	if !a.f.Convex {
		return a.followNegativeCurvature()
	}
	if !a.certificate.HasDual() || a.prove(false) && !a.needsDigits() {
		return end(a.atRest(Converged))
	}
	if entrant := a.currentProof().Entrant; entrant >= 0 && a.history.enteredAt < a.last.Iteration {
		a.history.enteredAt = a.last.Iteration
		if !a.proposeWithOnly(entrant) {
			return end(a.stuck())
		}
		if a.promisesMuch() {
			return goTo(search)
		}
	}
	isProved := a.prove(true) && !a.needsDigits()
	isGoodEnough := !a.isPrecise && !a.currentProof().IsBlind && !a.hasPaidForQR() && a.dualityGap() <= PromisedGap*a.enough()
	switch {
	case a.team.Stopped():
		return end(Stopped)
	case !isProved && !isGoodEnough && a.prepareQR():
		return a.escalate()
	case !isProved && !isGoodEnough && a.subproblem.decrease > 0 && a.history.spareSteps > 0 && a.budgetSpent() == running:
		a.history.spareSteps-- // A step that gains nothing may still reach the break that a flat direction leads to.
		return goTo(search)
	case !isProved && a.isPrecise && a.currentProof().Dependent == nil: // Nothing is left to try.
		return a.endUnproved(Stalled)
	case !isProved:
		return a.endUnproved(Converged)
	}
	return end(a.atRest(Converged))
}

// needsDigits reports whether the value's rounding error spoils the gap.
func (a *auto) needsDigits() bool {
	return !a.isPrecise && a.currentProof().Rounding > PromisedGap/10*a.enough()
}

func (a *auto) proposeWithOnly(entrant int) bool {
	a.partition.admitOnly(entrant)
	return a.minimiseModel()
}

// crawls reports whether Newton's steps have stopped converging fast near the solution. That happens where
// the diagonal shift outweighs the Hessian's least eigenvalues.
func (a *auto) crawls() bool {
	// The free set may never settle, as a dependent column comes and goes.
	const manySlowSteps = 12
	optimality := a.gradient.optimality
	isNearEnd := a.isWithinTol() || a.subproblem.wasSettled && optimality < 1e-6 || a.history.slowSteps >= manySlowSteps && optimality < 1e-4
	return isNearEnd && optimality > a.history.optimality/2
}

// closesGap reports whether another step is likely to close the cheap gap. That costs
// less than a proof on the face, unless a factor of the Hessian there is in hand.
func (a *auto) closesGap() bool {
	previous := a.history.gap
	a.history.gap = a.dualityGap()
	return a.history.gap < min(previous/2, PromisedGap*a.enough()) && (a.metric.Kind() == metric.NewtonCG || !a.f.ConstantHessian)
}

// refines reports whether a step that costs only a solve would still add digits to x.
func (a *auto) refines() bool {
	if !a.isRefinementCheap() {
		return false
	}
	// Digits beyond tol are worth a step only if nobody would notice its time.
	const unnoticedSeconds = 1e-3
	size, least := a.relativeSize(), a.Tol/100
	if a.metric.Seconds() > unnoticedSeconds {
		least = 10 * a.Tol
	}
	return size > least && size < a.history.size/4
}

func (a *auto) isRefinementCheap() bool {
	return a.f.ConstantHessian && a.f.Convex && a.metric.Kind() == metric.Newton
}

// relativeSize is the proposed step's length over x's, where each coordinate
// counts by its effect on the function.
func (a *auto) relativeSize() float64 {
	var step, whole float64
	x, scale := a.f.X, a.f.Scales(a.partition.free)
	for _, j := range a.partition.free {
		step += math.Abs(a.subproblem.target[j]-x[j]) * scale[j]
	}
	if step == 0 {
		return 0
	}
	scale = a.f.Scales(a.f.Support)
	for _, j := range a.f.Support {
		whole += math.Abs(x[j]) * scale[j]
	}
	return step / whole
}

// qrSeconds estimates what a QR step would cost, beyond a time that nobody would notice.
func (a *auto) qrSeconds() float64 {
	// Its flops count in those of a Gram matrix, as the Newton steps' do, so that the choice holds on any processor.
	const negligibleSeconds, gramFlops = 1e-3, 30
	rows, k := float64(a.f.Rank), float64(len(a.partition.free))
	return 2*rows*k*k*gramFlops*design.GramFlopSeconds - negligibleSeconds
}

// hasPaidForQR reports whether the run's solves have taken as long as a QR step would. Until
// then, steps that still descend are the cheaper hope of closing the gap.
func (a *auto) hasPaidForQR() bool { return a.qrSeconds() <= a.history.seconds }

// hasCrawledEnough is hasPaidForQR for a run whose steps have become slow. With an old factor their solves
// cost next to nothing, so their gradients count too. Half of the iterations is enough at any price.
func (a *auto) hasCrawledEnough() bool {
	step := a.f.StepSeconds + 2*a.f.Smooth.GradientSeconds(a.partition.free)
	return a.qrSeconds() <= a.history.seconds+float64(a.history.slowSteps)*step || 2*a.history.slowSteps >= a.MaxIterations
}

// needsQR looks for a direction that the metric cannot see and, if there is one,
// prepares the QR metric. It reports whether that is ready.
func (a *auto) needsQR() bool {
	return a.mayUseQR() && a.certificate.IsBlind(a.newtonMetric(), a.partition.free) && a.prepareQR()
}

func (a *auto) fitsRounding() bool {
	f, ok := a.f.Smooth.(smooth.Cancelling)
	return ok && !a.isPrecise && f.FitsRounding()
}

func (a *auto) mayUseQR() bool {
	_, ok := a.f.Smooth.(smooth.Cancelling)
	return ok && a.f.Convex && !a.isPrecise && a.Metric.IsNewton() && !a.isBlindedByRows()
}

func (a *auto) prepareQR() bool {
	if !a.mayUseQR() {
		return false
	}
	a.orthogonal = metric.NewOrthogonal(a.setup, a.partition.free)
	return a.orthogonal != nil
}

// trustsOldHessian reports whether the next step may use an old Hessian with no bound on its error. It may
// while the free set is changing or the steps converge fast. Within tol it may only if the duality gap is
// small, since a wrong Hessian could understate the decrease that is left.
func (a *auto) trustsOldHessian() bool {
	// The Hessian's error is estimated from a sample of rows, which can miss one row that outweighs all
	// others. Slow steps are the sign of that.
	const mostSlowSteps = 6
	switch {
	case a.f.ConstantHessian || !a.f.Convex || a.isPrecise || a.history.slowSteps > mostSlowSteps:
		return false
	case a.isWithinTol():
		return a.dualityGap() <= PromisedGap*a.enough()
	}
	return a.last.Iteration == 0 || !a.subproblem.wasSettled || a.gradient.rate < 0.5
}

// isRoughlyOptimal reports whether the predictions are within about RoughTol.
func (a *auto) isRoughlyOptimal() bool {
	// While each violation is this small beside its ℓ1 term, the solution cannot be far away along a flat
	// direction.
	const shareOfL1 = 1e-2
	w, h := &a.gradient, a.f.Penalty
	if a.RoughTol == 0 || w.optimality > a.RoughTol || h.Gamma == 0 || !a.f.Convex {
		return false
	}
	// The objective's excess falls as the square of the optimality.
	if w.optimality > a.Tol && !(a.subproblem.decrease*w.rate*w.rate <= a.f.Noise(a.RoughTol*a.RoughTol)) {
		return false
	}
	return !slices.ContainsFunc(w.covered, func(j int) bool {
		return h.L1(j) > 0 && math.Abs(h.Subgradient(j, a.f.X[j], w.g[j])) > shareOfL1*h.Gamma*h.Strength(j)
	})
}
