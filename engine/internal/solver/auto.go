package solver

import (
	"math"
	"slices"

	"github.com/twometric/twometric/engine/internal/metric"
	"github.com/twometric/twometric/engine/internal/penalty"
	"github.com/twometric/twometric/engine/internal/smooth"
	"github.com/twometric/twometric/engine/internal/team"
)

// auto is the state of Auto.
type auto struct {
	*Solver
	workingSet
	model

	g         []float64
	violators []ranked
	pieces    []penalty.Piece // by coordinate, on the free set
	settled   bool            // this step admitted nothing and the last pinned nothing
	sharpened bool

	lastSize       float64 // of the last step, relative to x
	lastOptimality float64
	lastGap        float64
}

// Auto is the adaptive two-metric projection for bounds and ℓ1 together. It
// admits few coordinates at a time, and solves again where a step leaves its
// piece, so that Newton's full step is nearly always taken.
func Auto(s *Solver) Status {
	a := &s.auto
	a.start()
	a.leaveRemoteStart()
	for {
		optimality := a.measure()
		a.reportMeasured(optimality)
		if optimality <= a.Tol && a.isCertified() {
			return Converged
		}
		if status := a.interruption(optimality); status != running {
			if status = a.reconsider(status, optimality); status != running {
				return status
			}
		}
		if status := a.step(optimality); status != running {
			return status
		}
	}
}

func (a *auto) start() {
	if a.pieces == nil {
		n := len(a.f.X)
		a.pieces, a.target, a.correction = team.Take[penalty.Piece](a.team, n), team.Take[float64](a.team, n), team.Take[float64](a.team, n)
		a.violators, a.breaks = team.Take[ranked](a.team, n), team.List[ranked](a.team, n)
		for _, list := range []*[]int{&a.members, &a.moving, &a.pinned, &a.crossing} {
			*list = team.List[int](a.team, n)
		}
	}
	a.forgetMembers()
	a.lastOptimality, a.lastGap = 1, math.Inf(1)
	a.sharpened, a.lastSize, a.pinnedAny, a.decrease = false, math.Inf(1), true, math.Inf(1)
}

// leaveRemoteStart begins from the origin instead. Steps would keep what the
// loss cannot see of such a start, and end among its rounding errors.
func (a *auto) leaveRemoteStart() {
	if l := a.f.Linear(); l != nil && a.f.Convex && l.IsRemote() {
		for j := range a.target {
			a.target[j] = a.penalty.Clip(j, 0)
		}
		l.ForgetStart()
		a.f.MoveTo(a.target)
	}
}

// step makes one iteration, or gives the reason why there is none to make. It
// tries again after widening the working set or sharpening the metric.
func (a *auto) step(optimality float64) Status {
	for {
		a.partition(optimality)
		if !a.minimiseModel(optimality) {
			return a.stuck()
		}
		status := running
		if optimality <= a.Tol {
			status = a.judgeStep()
		}
		if status == Converged && a.sharpened {
			status = a.judgeEachEntrant(optimality)
		}
		if status == running && a.crawls(optimality) && a.sharpen() {
			optimality = a.measure()
			continue
		}
		a.lastOptimality = optimality
		if before := a.objective(); status == running && a.searchTowardsTarget() {
			a.stretch(before)
			return running
		}
		if status == running && (!a.whole || a.derived) {
			a.forgetMembers()
			optimality = a.measure()
			continue
		}
		if status == running && !a.f.Convex && optimality > a.Tol && a.searchAlongGradient() {
			return running
		}
		if status == running {
			status = a.stuck()
		}
		if status = a.reconsider(status, optimality); status != running {
			return status
		}
		optimality = a.measure()
	}
}

// crawls reports whether Newton's steps, near the end, have lost their speed,
// as they do where the shift outweighs the Hessian.
func (a *auto) crawls(optimality float64) bool {
	return (optimality <= a.Tol || a.settled && optimality < 1e-6) && optimality > a.lastOptimality/2
}

// judgeStep decides, at a point within tol, whether the next step is worth
// taking. A small gradient proves little where the Hessian is ill-conditioned.
func (a *auto) judgeStep() Status {
	x := a.f.X
	switch a.recession(a.free, func(_, j int) float64 { return a.target[j] - x[j] }) {
	case smooth.Receding:
		return Unbounded
	case smooth.Drifting:
		return running
	}
	if a.promisesMuch() || (a.refines() || a.closesGap()) && a.budgetSpent() == running {
		return running
	}
	return Converged
}

// promisesMuch reports whether the model's decrease is more than negligible. It
// only estimates the error, so it must be far below the accuracy.
func (a *auto) promisesMuch() bool { return a.decrease > a.noise(a.accuracy()/5e3) }

// judgeEachEntrant tries alone each coordinate that the step admitted and then
// pinned. Where rounding hides the signs of their gradients, two can push each
// other out though one of them should enter.
func (a *auto) judgeEachEntrant(optimality float64) Status {
	const mostTried = 16
	if len(a.free)-a.inside < 2 {
		return Converged
	}
	for _, j := range slices.Clone(a.free[a.inside:min(len(a.free), a.inside+mostTried)]) {
		if a.free = append(a.free[:a.inside], j); !a.minimiseModel(optimality) {
			return a.stuck()
		}
		if a.promisesMuch() {
			return running
		}
	}
	return Converged
}

// closesGap reports whether more steps may yet prove by the duality gap what the
// metric cannot vouch for, which costs far less than QR.
func (a *auto) closesGap() bool {
	previous := a.lastGap
	a.lastGap = a.dualityGap()
	return a.lastGap < previous/2 && !a.metric.Trusted()
}

// refines reports whether a step that costs only a solve would still add digits to x.
func (a *auto) refines() bool {
	l := a.f.Linear()
	if l == nil || !a.f.ConstantHessian || a.metric.Kind() != metric.Newton {
		return false
	}
	size := l.RelativeSize(a.free, a.f.X, a.target)
	return size > a.Tol/100 && size < a.lastSize/4
}

// reconsider has the last word on a status. It returns running if it has
// switched to QR, which it does once, when the factorisation cannot vouch for
// the point.
func (a *auto) reconsider(status Status, optimality float64) Status {
	switch {
	case status == IterationLimit && optimality <= a.Tol:
		a.partition(optimality)
		if a.minimiseModel(optimality) && a.judgeStep() == Converged && a.metric.Trusted() {
			return Converged
		}
		return status
	case status != Converged && status != Stalled:
		return status
	case a.budgetSpent() == running && a.sharpen():
		return running
	case status == Stalled && optimality <= a.Tol && a.decrease <= a.noise(a.accuracy()/5):
		return Converged
	case status == Stalled && a.f.Linear() == nil && a.confirmedOptimality() <= a.Tol:
		return Converged // the failed search has shown a caller's function's scale
	}
	return status
}

func (a *auto) sharpen() bool {
	if a.sharpened || !a.f.Convex || a.f.Linear() == nil || a.metric.Trusted() {
		return false
	}
	orthogonal := metric.NewOrthogonal(a.team, a.f, len(a.free))
	if orthogonal == nil {
		return false
	}
	a.f.Sharpen()
	a.metric, a.sharpened, a.lastSize, a.gap = orthogonal, true, math.Inf(1), math.NaN()
	a.stall.reset()
	a.forgetMembers()
	return true
}

// searchTowardsTarget backtracks along the segment to the model's minimiser.
// The penalty is convex, so the promise of the full step holds for any share of it.
func (a *auto) searchTowardsTarget() bool {
	x := a.f.X
	promise := -a.penalty.Change(a.free, x, a.target)
	for _, j := range a.free {
		promise -= a.g[j] * (a.target[j] - x[j])
	}
	if l := a.f.Linear(); l != nil {
		a.lastSize = l.RelativeSize(a.free, x, a.target)
	}
	return a.search(a.free, func(alpha float64) float64 {
		for _, j := range a.free {
			if a.to[j] = a.target[j]; alpha < 1 {
				a.to[j] = a.penalty.Clip(j, x[j]+alpha*(a.target[j]-x[j]))
			}
		}
		return alpha * promise
	})
}

// searchAlongGradient takes a scaled, projected gradient step. Negative curvature
// can put the model's minimiser uphill, where no short step towards it descends.
func (a *auto) searchAlongGradient() bool {
	x := a.f.X
	for _, j := range a.free {
		piece := a.penalty.Piece(j, x[j], a.g[j])
		a.target[j] = piece.Clip(x[j] - (a.g[j]+piece.Slope)/a.f.Typical(j))
	}
	return a.searchTowardsTarget()
}
