package solver

import (
	"math"

	"github.com/twometric/twometric/engine/internal/interior"
	"github.com/twometric/twometric/engine/internal/metric"
	"github.com/twometric/twometric/engine/internal/penalty"
	"github.com/twometric/twometric/engine/internal/smooth"
)

// interiorPoint finds the active set for a Huber-like loss, or for a constant, banded Hessian, in a phase of
// interior-point steps.
type interiorPoint struct {
	passive
	method *interior.Method // nil until it is used
	// cutBefore is how many of the run's Newton steps had backtracked by the last phase.
	cutBefore int
	// firstValue is the objective at the start of the run.
	firstValue float64
	nearest    []ranked
}

// interiorPhase is the record that interiorPoint shares with the method of multipliers. count is the number
// of phases in this run, and wasNeeded says that the previous run had any.
type interiorPhase struct {
	count     int
	wasNeeded bool
}

func (c *interiorPoint) startRun(a *auto) {
	c.cutBefore, c.firstValue = 0, a.f.Value()
	a.interiorPhase = interiorPhase{wasNeeded: a.interiorPhase.count > 0}
}

// isDue reports whether Newton's steps are finding the active set a little at a time.
func (c *interiorPoint) isDue(a *auto) bool {
	const mostPhases = 30
	switch {
	case !a.Metric.IsNewton() || !a.f.Penalty.Traits().IsPiecewiseLinear || a.isPrecise || a.isWithinTol() || a.interiorPhase.count >= mostPhases || a.budgetSpent() != running:
		return false
	case a.f.IsHuberLike:
		return c.hasFewQuadraticRows(a)
	}
	if a.f.IsStiff {
		return (a.history.solves >= interiorPointSolves<<a.interiorPhase.count || a.interiorPhase.wasNeeded && a.interiorPhase.count == 0) && a.f.Convex && a.f.ConstantHessian && a.f.Penalty.Gamma == 0 && metric.IsSparseFactor(a.metric)
	}
	// Once Newton's steps have cost half as much as an interior-point phase, the phase is the safer bet.
	// It is not used with a γ, since it would have to know the coefficients' signs.
	return a.history.solves >= interiorPointSolves/2 && len(a.partition.entrants()) > 0 && a.interiorPhase.count == 0 &&
		a.f.Convex && a.f.Penalty.Gamma == 0 && metric.IsCheapOnAll(a.metric) && a.f.Value() < c.firstValue
}

// interiorPointSolves is about what an interior-point phase costs, in factorisations.
const interiorPointSolves = 14

// hasFewQuadraticRows reports whether Newton's steps keep backtracking, or soon will. That happens where
// hardly more rows lie in the loss's quadratic zone than there are free coordinates.
func (c *interiorPoint) hasFewQuadraticRows(a *auto) bool {
	const fewSteps = 2
	phases, cutSteps := a.interiorPhase, a.history.cutSteps-c.cutBefore
	if cutSteps >= interiorPointSolves {
		return true
	}
	isLikely := cutSteps >= fewSteps<<min(phases.count, 2) || phases.wasNeeded && phases.count == 0 && a.last.Iteration == 0
	return isLikely && a.f.Smooth.(smooth.HuberLike).HuberTerms().QuadraticRows() < 2*float64(len(a.partition.free))
}

// afterPartition takes a whole phase as one iteration, if one is due and it lowers the objective.
func (c *interiorPoint) afterPartition(a *auto) transition {
	if !c.isDue(a) {
		return goTo(direction)
	}
	if c.method == nil {
		c.method = interior.New(a.setup)
	}
	g, x, gain := a.f.Gradient(), a.f.X, c.firstValue-a.f.Value()
	if a.f.IsHuberLike {
		gain = a.f.Smooth.Value()
	}
	if a.f.IsStiff { // New multipliers may have raised the value.
		gain = math.Abs(a.f.Value()) + math.Abs(gain)
	}
	which := c.withNearest(a, g)
	c.cutBefore = a.history.cutSteps
	a.interiorPhase.count++
	target := c.method.Minimise(a.metric, which, func(j int) penalty.Piece { return a.f.Penalty.Piece(j, x[j], g[j]) }, gain)
	if target == nil || !a.stepIfLower(which, target) {
		return a.widen()
	}
	a.damping = leastDamping
	a.onNewActiveSet()
	return goTo(stop)
}

// withNearest lists the free coordinates, and half as many again of those that are nearest to leaving
// their breaks. One that was left out and entered later would cost another phase.
func (c *interiorPoint) withNearest(a *auto, g []float64) []int {
	const fewest = 10
	h, x, scale := a.f.Penalty, a.f.X, a.f.Scales(a.f.All)
	which := a.partition.free[:a.partition.inside]
	c.nearest = c.nearest[:0]
	for j := range x {
		if left, right := h.Subdifferential(j, x[j]); !h.Inside(j, x[j]) && !h.IsFixed(j) {
			piece := h.Piece(j, x[j], g[j])
			if piece.From < piece.To {
				c.nearest = append(c.nearest, ranked{j, min(g[j]+right, -g[j]-left) / scale[j]})
			}
		}
	}
	c.nearest = a.partition.duplicates.thin(a.Solver, which, c.nearest, g, scale)
	count := min(len(c.nearest), len(a.partition.entrants())+len(a.partition.free)/2+fewest)
	if metric.IsCheapOnAll(a.metric) || a.f.IsStiff {
		count = len(c.nearest)
	}
	selectLeast(c.nearest, count)
	for _, v := range c.nearest[:count] {
		which = append(which, v.coordinate)
	}
	return which
}
