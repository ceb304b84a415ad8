package solver

import (
	"math"
	"slices"

	"github.com/twometric/twometric/engine/internal/metric"
	"github.com/twometric/twometric/engine/internal/smooth"
)

// history is what Auto remembers of its last step, to tell whether the next is faster.
type history struct {
	optimality float64 // before it
	size       float64 // relative to x
	gap        float64
	// seconds estimates the time of the run's Newton steps.
	seconds float64
	// slowSteps counts those that did not halve the optimality.
	slowSteps int
}

func newHistory() history { return history{optimality: 1, size: math.Inf(1), gap: math.Inf(1)} }

func (h *history) forgetSteps() { h.size = math.Inf(1) }

// confirm decides, at a point within tol that no gap proves, whether the run is
// over. A small gradient proves little where the Hessian is ill-conditioned.
func (a *auto) confirm() transition {
	x := a.f.X
	recession := a.certificate.Along(a.partition.free, func(_, j int) float64 { return a.model.target[j] - x[j] })
	switch {
	case recession == smooth.Receding:
		return end(Unbounded)
	case recession == smooth.Inconclusive, a.promisesMuch(), a.budgetSpent() == running && (a.refines() || a.closesGap()):
		return a.stepOrEscalate()
	case !a.needsQR():
		return goTo(conclude)
	case a.hasPaidForQR():
		return goTo(escalate)
	}
	return goTo(search)
}

// learnTightening lets inexact steps aim at the optimality that closes the gap,
// which is in proportion to it. A few more products then spare a whole step.
func (a *auto) learnTightening() {
	const least = 0.03
	a.tightening = 1
	if share := a.f.Noise(a.Accuracy()) / a.dualityGap() * a.gradient.optimality / a.Tol; share > least*least {
		a.tightening = min(max(share, least), 1)
	}
}

func (a *auto) promisesMuch() bool { return a.model.decrease > a.negligibleDecrease() }

// conclude is the one way to Converged without a gap. Under QR it first tries
// each entrant alone: where rounding hides the signs of their gradients, two can
// push each other out though one of them should enter.
func (a *auto) conclude() transition {
	const mostTried = 16
	entrants := a.partition.entrants()
	if !a.isPrecise || len(entrants) < 2 {
		return end(a.atRest(Converged))
	}
	best, promise := -1, a.negligibleDecrease()
	for _, j := range slices.Clone(entrants[:min(len(entrants), mostTried)]) {
		if !a.proposeWithOnly(j) {
			return end(a.stuck())
		}
		if a.model.decrease > promise {
			best, promise = j, a.model.decrease
		}
	}
	switch {
	case best < 0:
		return end(a.atRest(Converged))
	case !a.proposeWithOnly(best):
		return end(a.stuck())
	}
	return goTo(search)
}

func (a *auto) proposeWithOnly(entrant int) bool {
	a.partition.admitOnly(entrant)
	return a.model.minimise(&a.partition, &a.gradient)
}

// crawls reports whether Newton's steps, near the end, have lost their speed,
// as they do where the shift outweighs the Hessian.
func (a *auto) crawls() bool {
	optimality := a.gradient.optimality
	isNearEnd := a.isWithinTol() || a.model.wasSettled && optimality < 1e-6
	return isNearEnd && optimality > a.history.optimality/2
}

// closesGap reports whether more steps may yet prove by the duality gap what the
// metric cannot vouch for, which costs far less than QR.
func (a *auto) closesGap() bool {
	previous := a.history.gap
	a.history.gap = a.dualityGap()
	return a.history.gap < previous/2 && a.metric.ProbeFlatness()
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
		step += math.Abs(a.model.target[j]-x[j]) * scale[j]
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

// hasPaidForQR reports whether the run has taken as long as a QR step would. Until
// then, steps that still descend are the cheaper hope of closing the gap.
func (a *auto) hasPaidForQR() bool {
	const negligibleSeconds, flopSeconds = 1e-3, 0.3e-9
	rows, k := float64(a.f.Rank), float64(len(a.partition.free))
	return 2*rows*k*k*flopSeconds <= negligibleSeconds+a.history.seconds
}

// needsQR probes the metric for a direction that it cannot see and, if there is
// one, prepares the QR metric. It reports whether that is ready.
func (a *auto) needsQR() bool {
	if _, ok := a.f.Smooth.(smooth.Cancelling); !ok || !a.f.Convex || a.isPrecise || !a.probeFlatness() {
		return false
	}
	a.orthogonal = metric.NewOrthogonal(a.setup, len(a.partition.free))
	return a.orthogonal != nil
}

// probeFlatness looks on the free set and then, within tol, among the coordinates
// whose multipliers are too small to be sure of. A face may be well-conditioned
// while the way off it is so flat that such a multiplier hides a large decrease.
func (a *auto) probeFlatness() bool {
	if a.metric.ProbeFlatness() {
		return true
	}
	if !a.isWithinTol() {
		return false
	}
	wider := a.partition.withDoubtful(&a.gradient)
	if len(wider) == len(a.partition.free) {
		return false
	}
	a.metric.Begin(a.plan(wider, a.gradient.optimality))
	return a.metric.ProbeFlatness()
}

// trustsOldHessian reports whether the next step may use a Hessian whose error is
// not bounded: while steps on one face keep gaining and, within tol, where the
// gap leaves its promise little to hide.
func (a *auto) trustsOldHessian() bool {
	const mostGap = 200 // times the accuracy
	// A sample of the rows can miss the error in one that outweighs all others.
	const mostSlowSteps = 6
	switch {
	case a.f.ConstantHessian || !a.f.Convex || a.isPrecise || a.history.slowSteps > mostSlowSteps:
		return false
	case a.isWithinTol():
		return a.dualityGap() <= a.f.Noise(mostGap*a.Accuracy())
	}
	return a.last.Iteration == 0 || !a.model.wasSettled || a.gradient.rate < 0.5
}

// isRoughlyOptimal reports whether the predictions are within about RoughTol.
func (a *auto) isRoughlyOptimal() bool {
	// While each violation is this small beside its ℓ1 term, no flat direction
	// can lead far.
	const shareOfL1 = 1e-2
	w, h := &a.gradient, a.f.Penalty
	if a.RoughTol == 0 || w.optimality > a.RoughTol || h.Gamma == 0 || !a.f.Convex {
		return false
	}
	// The objective's excess falls as the square of the optimality.
	if w.optimality > a.Tol && !(a.model.decrease*w.rate*w.rate <= a.f.Noise(a.RoughTol*a.RoughTol)) {
		return false
	}
	return !slices.ContainsFunc(w.covered, func(j int) bool {
		return h.L1(j) > 0 && math.Abs(h.Subgradient(j, a.f.X[j], w.g[j])) > shareOfL1*h.L1(j)
	})
}
