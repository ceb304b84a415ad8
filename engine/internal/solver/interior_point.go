package solver

import (
	"slices"

	"github.com/twometric/twometric/engine/internal/metric"
	"github.com/twometric/twometric/engine/internal/smooth"
	"github.com/twometric/twometric/engine/internal/sqp"
)

// interiorPoint finds the active set for a Huber-like loss, or for a constant, banded Hessian. It minimises
// the objective on some coordinates as one quadratic programme.
type interiorPoint struct {
	passive
	model *sqp.Model // nil until it is used
	// phases counts this run's, and wasNeeded says that the previous run had any.
	phases    int
	wasNeeded bool
	// cutBefore is how many of the run's Newton steps had backtracked by the last phase.
	cutBefore int
	nearest   []ranked
}

func (c *interiorPoint) startRun(*auto) { c.phases, c.wasNeeded, c.cutBefore = 0, c.phases > 0, 0 }

// isDue reports whether Newton's steps are finding the active set a little at a time.
func (c *interiorPoint) isDue(a *auto) bool {
	const mostPhases = 30
	switch {
	case !a.Metric.IsNewton() || !a.f.Penalty.Traits().IsPiecewiseLinear || a.isPrecise || a.isWithinTol() || c.phases >= mostPhases || a.budgetSpent() != running:
		return false
	case a.f.IsHuberLike:
		return c.hasFewQuadraticRows(a)
	}
	// Once Newton's steps have cost half as much as an interior-point phase, the phase is the safer bet.
	return a.history.solves >= interiorPointSolves/2 && len(a.partition.entrants()) > 0 && c.phases == 0 && a.f.Convex && metric.IsCheapOnAll(a.metric)
}

// interiorPointSolves is about what an interior-point phase costs, in factorisations.
const interiorPointSolves = 14

// hasFewQuadraticRows reports whether Newton's steps keep backtracking, or soon will. That happens where
// hardly more rows lie in the loss's quadratic zone than there are free coordinates.
func (c *interiorPoint) hasFewQuadraticRows(a *auto) bool {
	const fewSteps = 2
	cutSteps := a.history.cutSteps - c.cutBefore
	if cutSteps >= interiorPointSolves {
		return true
	}
	isLikely := cutSteps >= fewSteps<<min(c.phases, 2) || c.wasNeeded && c.phases == 0 && a.last.Iteration == 0
	return isLikely && a.f.Smooth.(smooth.HuberLike).QuadraticRows() < 2*float64(len(a.partition.free))
}

// afterPartition takes a whole phase as one iteration, if one is due and it lowers the objective.
func (c *interiorPoint) afterPartition(a *auto) transition {
	if !c.isDue(a) {
		return goTo(direction)
	}
	if c.model == nil {
		c.model = sqp.New(a.team, sqp.NewProblem(a.f, nil))
	}
	defer c.model.Release()
	// A factor is worth a share of the time that Newton's steps have taken, or one that nobody would notice.
	const unnoticedSeconds = 0.2
	c.model.Bytes, c.model.Seconds = a.Room(), max(a.history.seconds, unnoticedSeconds)
	c.cutBefore, c.phases = a.history.cutSteps, c.phases+1
	which := c.withNearest(a, a.f.Gradient())
	if !c.model.Choose(which) {
		return a.widen()
	}
	target, _ := c.model.Minimise(0)
	for _, j := range which {
		target[j] = c.model.Coordinate(j, target[j])
	}
	if !a.stepIfLower(which, target) {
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
	which := slices.Clone(a.partition.free[:a.partition.inside])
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
	if metric.IsCheapOnAll(a.metric) {
		count = len(c.nearest)
	}
	selectLeast(c.nearest, count)
	for _, v := range c.nearest[:count] {
		which = append(which, v.coordinate)
	}
	slices.Sort(which)
	return which
}
