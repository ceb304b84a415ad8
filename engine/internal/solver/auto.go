package solver

import (
	"github.com/twometric/twometric/engine/internal/certificate"
	"github.com/twometric/twometric/engine/internal/metric"
	"github.com/twometric/twometric/engine/internal/smooth"
)

// Auto is the adaptive two-metric projection for bounds and ℓ1 together. It
// admits few coordinates at a time, and solves again where a step leaves its
// piece, so that Newton's full step is nearly always taken.
//
// Only search, extrapolate, explore, cross, chain and bend count an iteration. Between two of them each phase leads
// back a bounded number of times, and escalate does once in all, so the iteration limit
// bounds the loop.
func Auto(s *Solver) Status {
	a := s.startAuto()
	for next := goTo(measure); ; {
		switch next.phase {
		case measure: // the gradient, and whether it ends the run
			next = a.measure()
		case update: // under constraints, their multipliers
			next = a.update()
		case propose: // the free set, and the model's minimiser on it
			next = a.propose()
		case extrapolate: // on a path, along the line of the last two solutions
			next = a.extrapolate()
		case explore: // first-order steps, where they find the active set sooner
			next = a.explore()
		case cross: // interior-point steps, where the active set is hard to find
			next = a.cross()
		case chain: // the same for the multipliers too, under a long chain of rows
			next = a.chain()
		case confirm: // within tol: whether that step is still worth taking
			next = a.confirm()
		case search: // the Armijo step towards it
			next = a.search()
		case widen: // after a failed search, the whole gradient and a true Hessian
			next = a.widen()
		case escalate: // QR and twice the precision, where Cholesky is blind
			next = a.escalate()
		case giveUp: // the status of a point that no step improves
			next = a.giveUp()
		case conclude: // the last check of a point that no gap proves
			next = a.conclude()
		case bend: // off a saddle, along negative curvature
			next = a.bend()
		case done:
			return next.status
		}
	}
}

type phase int

const (
	measure phase = iota
	update
	propose
	extrapolate
	explore
	cross
	chain
	confirm
	search
	widen
	escalate
	giveUp
	conclude
	bend
	done
)

// A transition is what a phase says should happen next.
type transition struct {
	phase  phase
	status Status // if that is done
}

func goTo(next phase) transition   { return transition{phase: next} }
func end(status Status) transition { return transition{done, status} }

// auto is the state of Auto. Each part owns its buffers.
type auto struct {
	*Solver
	gradient    workingSet
	partition   partition
	model       model
	history     history
	scout       scout
	opening     opening
	trail       trail
	crossing    crossing
	chaining    chaining
	multipliers multipliers
	// orthogonal is the QR metric, once it has been found necessary and affordable.
	orthogonal metric.Metric
	saddles    *certificate.Saddles // nil until it is used
}

func (s *Solver) startAuto() *auto {
	if s.auto == nil {
		s.auto = &auto{Solver: s, gradient: newWorkingSet(s), partition: newPartition(s), model: newModel(s), scout: newScout(s)}
	}
	a := s.auto
	a.gradient.forget()
	a.model.reset()
	a.scout.reset()
	a.crossing.reset(a.f.Value())
	a.chaining.reset()
	a.opening = opening{}
	a.trail.note(s)
	a.multipliers.reset(a.f.Smooth)
	a.history, a.orthogonal = newHistory(), nil
	a.leaveRemoteStart()
	return a
}

// leaveRemoteStart begins from the origin instead. Steps would keep what the
// loss cannot see of such a start, and end among its rounding errors.
func (a *auto) leaveRemoteStart() {
	f, ok := a.f.Smooth.(smooth.Cancelling)
	if !ok || !a.f.Own.Convex || !f.IsRemote(func(j int) float64 { return a.f.Penalty.Clip(j, 0) }) {
		return
	}
	a.restart(f)
}

func (a *auto) restart(f smooth.Cancelling) {
	for j := range a.to {
		a.to[j] = a.f.Penalty.Clip(j, 0)
	}
	f.Restart(a.to)
	a.f.Invalidate()
}

// leastOptimality is so far below rounding error that going lower is no progress.
const leastOptimality = 1e-20

func (a *auto) measure() transition {
	a.gradient.update()
	a.report(a.gradient.reportedOptimality())
	if a.last.Iteration > 0 && !(a.gradient.rate < 0.5) {
		a.history.slowSteps++
	}
	if a.shouldUpdate() {
		return goTo(update)
	}
	if a.isWithinTol() && a.RoughTol == 0 {
		a.learnTightening()
	}
	switch {
	case a.fitsRounding() && a.budgetSpent() == running && a.prepareQR():
		a.restart(a.f.Smooth.(smooth.Cancelling)) // QR will not go there, but nor would it come back.
		return goTo(escalate)
	case a.isRoughlyOptimal(), a.isWithinTol() && !a.isStrained() && a.isCertified():
		return end(a.atRest(Converged))
	case a.isUnbounded():
		return end(Unbounded)
	case a.isStalled(max(a.gradient.optimality, leastOptimality)):
		return goTo(giveUp)
	case a.budgetSpent() == running, a.isWithinTol() && !a.team.Stopped():
		a.model.isTrusting = a.trustsOldHessian()
		return goTo(propose)
	}
	return end(a.budgetSpent())
}

func (a *auto) isWithinTol() bool { return a.gradient.optimality <= a.Tol }

func (a *auto) propose() transition {
	if a.shouldChain() {
		return goTo(chain)
	}
	a.partition.choose(&a.gradient)
	switch {
	case a.trail.isReady && a.last.Iteration == 0 && !a.isWithinTol():
		return goTo(extrapolate)
	case a.shouldCross():
		return goTo(cross)
	case a.shouldExplore():
		return goTo(explore)
	}
	a.openIfDue()
	if !a.model.minimise(&a.partition, &a.gradient) {
		return end(a.stuck())
	}
	a.history.solves += a.model.solves
	a.history.seconds += a.metric.Seconds()
	a.scout.earn(a.metric.Seconds())
	switch isStrained := a.isStrained(); {
	case isStrained && a.isInnerSolved():
		return goTo(update)
	case !isStrained && a.isWithinTol():
		return goTo(confirm)
	}
	return a.stepOrEscalate()
}

// stepOrEscalate takes the proposed step, unless Newton's steps have lost their speed.
func (a *auto) stepOrEscalate() transition {
	if a.crawls() && a.hasPaidForQR() && a.needsQR() {
		return goTo(escalate)
	}
	return goTo(search)
}

func (a *auto) search() transition {
	if status := a.budgetSpent(); status != running {
		return end(status)
	}
	a.history.optimality = a.gradient.optimality
	if a.isRefinementCheap() {
		a.history.size = a.relativeSize()
	}
	switch {
	case a.searchTowards(a.model.target):
		a.crossing.cutSteps += min(a.last.Backtracks, 1)
		if a.isRefinementCheap() && !a.model.pinnedAny && len(a.partition.free) == len(a.f.X) {
			a.refresh() // The step is exact, so the next gradient is the last.
		}
		return goTo(measure)
	case !a.gradient.isWhole || a.model.isTrusting || a.opening.isNow:
		return goTo(widen)
	case (!a.f.Convex || a.f.Penalty.IsBent()) && !a.isWithinTol() && a.searchAlongGradient():
		return goTo(measure)
	}
	return goTo(giveUp)
}

func (a *auto) widen() transition {
	a.model.isTrusting = false
	a.gradient.forget()
	a.gradient.update()
	return goTo(propose)
}

func (a *auto) escalate() transition {
	if status := a.budgetSpent(); status != running {
		return end(status)
	}
	a.usePrecise(a.orthogonal)
	a.history.forgetSteps()
	return goTo(widen)
}

func (a *auto) giveUp() transition {
	switch {
	case a.team.Stopped():
		return end(Stopped)
	case a.pull() > a.Tol:
		return goTo(update)
	case a.budgetSpent() == running && a.needsQR():
		return goTo(escalate)
	case a.isWithinTol() && (a.model.decrease <= a.f.Noise(a.Accuracy()/5) || a.prove(true)):
		return goTo(conclude)
	case a.f.LearnsScale && a.confirmedOptimality() <= a.Tol:
		return goTo(conclude) // the failed search has shown the scale
	}
	return a.endUnproved(Stalled)
}

// endUnproved first looks for a ray that the point is so far along that no step shows it.
func (a *auto) endUnproved(status Status) transition {
	const mostProducts = 200
	if a.certificate.RecedesDownValley(mostProducts) {
		return end(Unbounded)
	}
	return end(a.atRest(status))
}

// searchTowards backtracks along the segment to a target that differs from x on
// the free set. A share of the step promises that share of the whole.
func (a *auto) searchTowards(target []float64) bool {
	x, p, free := a.f.X, a.f.Penalty, a.partition.free
	promise := -p.BoundChange(free, x, target)
	for _, j := range free {
		promise -= a.gradient.g[j] * (target[j] - x[j])
	}
	return a.backtrackTowards(free, target, promise)
}

func (a *auto) backtrackTowards(free []int, target []float64, promise float64) bool {
	x, p := a.f.X, a.f.Penalty
	return a.backtrack(free, len(free), func(alpha float64) float64 {
		for _, j := range free {
			a.to[j] = target[j]
			if alpha < 1 {
				a.to[j] = p.Clip(j, x[j]+alpha*(target[j]-x[j]))
			}
		}
		return alpha * promise
	})
}

// searchAlongGradient takes a scaled proximal gradient step. Negative curvature, or a
// group stopped at 0, can put the model's minimiser where no short step towards it descends.
func (a *auto) searchAlongGradient() bool {
	x, g, target := a.f.X, a.gradient.g, a.model.target
	step := func(j int) float64 { return 1 / a.f.Typical(j) }
	for _, j := range a.partition.free {
		target[j] = x[j] - step(j)*g[j]
	}
	a.f.Penalty.Prox(a.partition.free, x, target, step)
	return a.searchTowards(target)
}
