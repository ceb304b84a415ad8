package solver

import (
	"github.com/twometric/twometric/engine/internal/certificate"
	"github.com/twometric/twometric/engine/internal/metric"
	"github.com/twometric/twometric/engine/internal/objective"
	"github.com/twometric/twometric/engine/internal/smooth"
)

// Auto is the adaptive two-metric projection for bounds and ℓ1 together. Each coordinate's penalty is
// linear on intervals ("pieces") between breakpoints ("breaks") at its bounds and at 0. Auto frees few
// coordinates at a time, and solves again where a step leaves its piece, so that Newton's full step is
// nearly always taken.
//
// Each phase returns the next. Only a step counts an iteration. Between two steps, each fallback loops back
// a bounded number of times, and escalate runs at most once in all. So the iteration limit bounds the loop.
func Auto(s *Solver) Status {
	a := s.startAuto()
	for next := goTo(stop); ; {
		switch next.phase {
		case partitioning: // the partition into free and active coordinates, and then the devices' turn
			next = a.choosePartition()
		case direction: // to the quadratic model's minimiser on the free set
			next = a.findDirection()
		case search: // the Armijo step along it
			next = a.search()
		case stop: // the gradient, and whether it ends the run
			next = a.checkStop()
		case done:
			return next.status
		}
	}
}

type phase int

const (
	partitioning phase = iota
	direction
	search
	stop
	done
)

// A transition is what a phase says should happen next.
type transition struct {
	phase  phase
	status Status // set when phase is done
}

func goTo(next phase) transition   { return transition{phase: next} }
func end(status Status) transition { return transition{done, status} }

// auto is the state of Auto. Each part owns its buffers.
type auto struct {
	*Solver
	gradient    workingSet
	partition   partition
	subproblem  subproblem
	history     history
	devices     devices
	multipliers multipliers
	// sparseHessian is nil unless the function's is sparse and constant.
	sparseHessian smooth.Hessian
	// orthogonal is the QR metric, once it has been found necessary and affordable.
	orthogonal metric.Metric
	saddles    *certificate.Saddles // nil until it is used
}

func (s *Solver) startAuto() *auto {
	if s.auto == nil {
		s.auto = &auto{Solver: s, gradient: newWorkingSet(s), partition: newPartition(s), subproblem: newSubproblem(s), sparseHessian: newSparseHessian(s.f)}
	}
	a := s.auto
	a.onNewRun()
	a.multipliers.reset(a.f.Smooth)
	for _, d := range a.devices.list() {
		d.startRun(a)
	}
	a.leaveRemoteStart()
	return a
}

func newSparseHessian(f *objective.Objective) smooth.Hessian {
	if !f.Own.ConstantHessian || f.IsStiff || len(f.X) > f.Rank {
		return nil
	}
	h := f.Smooth.NewHessian()
	if _, isSparse := h.(smooth.Graph); !isSparse {
		return nil
	}
	return h
}

// isSparseQuadratic reports whether the problem is sparse and quadratic, and the choice of metric is open.
// It is false with more coordinates than the Hessian's rank, where a device that frees many at once would
// free more than a solution can have.
func (a *auto) isSparseQuadratic() bool {
	return a.sparseHessian != nil && a.f.ConstantHessian && a.Metric == metric.Cheapest && !a.isPrecise
}

// leaveRemoteStart restarts from the feasible point nearest the origin if the start is so large that its
// rounding error hides the data. Steps would never remove the part of such a start that lies in the loss's
// null space.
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
}

// leastOptimality is so far below rounding error that going lower is no progress.
const leastOptimality = 1e-20

func (a *auto) checkStop() transition {
	a.gradient.update()
	a.report(a.gradient.reportedOptimality())
	if a.last.Iteration > 0 && !(a.gradient.rate < 0.5) {
		a.history.slowSteps++
	}
	if a.shouldUpdate() {
		return a.update()
	}
	switch {
	case a.fitsRounding() && a.budgetSpent() == running && a.prepareQR():
		a.restart(a.f.Smooth.(smooth.Cancelling)) // QR steps would avoid such a point, but would not leave it.
		return a.escalate()
	case a.isRoughlyOptimal(), a.isWithinTol() && !a.isStrained() && a.isCertified():
		return end(a.atRest(Converged))
	case a.isUnbounded():
		return end(Unbounded)
	case a.isStalled(max(a.gradient.optimality, leastOptimality)):
		return a.giveUp()
	case a.budgetSpent() == running, a.isWithinTol() && !a.team.Stopped():
		a.subproblem.isTrusting = a.trustsOldHessian()
		return goTo(partitioning)
	}
	return end(a.budgetSpent())
}

func (a *auto) isWithinTol() bool { return a.gradient.isWhole && a.gradient.optimality <= a.Tol }

func (a *auto) choosePartition() transition {
	a.partition.choose(&a.gradient)
	for _, d := range a.devices.list() {
		if next := d.afterPartition(a); next.phase != direction {
			return next
		}
	}
	return goTo(direction)
}

func (a *auto) findDirection() transition {
	if !a.minimiseModel() {
		return end(a.stuck())
	}
	a.history.solves += a.subproblem.solves
	a.history.seconds += a.metric.Seconds()
	for _, d := range a.devices.list() {
		d.afterDirection(a)
	}
	switch isStrained := a.isStrained(); {
	case isStrained && a.isInnerSolved():
		return a.update()
	case !isStrained && a.isWithinTol():
		return a.confirm()
	}
	return a.stepOrEscalate()
}

// stepOrEscalate takes the proposed step, unless convergence has slowed in a way that QR can cure.
func (a *auto) stepOrEscalate() transition {
	if a.crawls() && a.hasCrawledEnough() && a.needsQR() {
		return a.escalate()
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
	case a.searchTowards(a.subproblem.target):
		a.history.cutSteps += min(a.last.Backtracks, 1)
		if a.isRefinementCheap() && !a.subproblem.pinnedAny && len(a.partition.free) == len(a.f.X) {
			a.refresh() // The step is exact, so the next gradient is the last.
		}
		return goTo(stop)
	case !a.gradient.isWhole || a.subproblem.isTrusting:
		return a.widen()
	case (!a.f.Convex || !a.f.Penalty.Traits().IsSeparable) && !a.isWithinTol() && a.searchAlongGradient():
		return goTo(stop)
	}
	return a.giveUp()
}

// widen tries the iteration again, with the whole gradient and a true Hessian.
func (a *auto) widen() transition {
	a.onFailedStep()
	a.gradient.update()
	return goTo(partitioning)
}

// escalate goes over to QR and twice the precision, where Cholesky is too ill-conditioned.
func (a *auto) escalate() transition {
	if status := a.budgetSpent(); status != running {
		return end(status)
	}
	a.usePrecise(a.orthogonal)
	a.onFreshDescent()
	return a.widen()
}

// giveUp settles the status of a point that no step improves, unless a fallback is left.
func (a *auto) giveUp() transition {
	switch {
	case a.team.Stopped():
		return end(Stopped)
	case a.pull() > a.Tol:
		return a.update()
	case a.budgetSpent() == running && a.needsQR():
		return a.escalate()
	case a.isWithinTol() && (a.subproblem.decrease <= a.f.Noise(a.Accuracy()/5) || a.prove(true)):
		return a.conclude()
	case a.f.LearnsScale && a.confirmedOptimality() <= a.Tol:
		return a.conclude() // the failed search has shown the scale
	}
	return a.endUnproved(Stalled)
}

// endUnproved ends a run that no duality gap certifies. It first checks for unboundedness, because the
// point may be so far along a ray that the steps no longer show it.
func (a *auto) endUnproved(status Status) transition {
	const mostProducts = 200
	if a.certificate.RecedesDownValley(mostProducts) {
		return end(Unbounded)
	}
	return end(a.atRest(status))
}

// searchTowards backtracks along the segment to a target that differs from x on the free set. The decrease
// that it predicts is linear in the step length.
func (a *auto) searchTowards(target []float64) bool {
	x, p, free := a.f.X, a.f.Penalty, a.partition.free
	promise := -p.PredictedChange(free, x, target)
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

// searchAlongGradient takes a scaled proximal gradient step. It is the fallback for when the direction to
// the quadratic model's minimiser does not descend, which negative curvature or a block stopped at 0 can
// cause.
func (a *auto) searchAlongGradient() bool {
	x, g, target := a.f.X, a.gradient.g, a.subproblem.target
	step := func(j int) float64 { return 1 / a.f.Typical(j) }
	for _, j := range a.partition.free {
		target[j] = x[j] - step(j)*g[j]
	}
	a.f.Penalty.Prox(a.partition.free, x, target, step)
	return a.searchTowards(target)
}
