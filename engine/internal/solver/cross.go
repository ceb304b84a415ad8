package solver

import (
	"math"

	"github.com/twometric/twometric/engine/internal/interior"
	"github.com/twometric/twometric/engine/internal/metric"
	"github.com/twometric/twometric/engine/internal/penalty"
	"github.com/twometric/twometric/engine/internal/smooth"
)

// A crossing is an outing of the interior-point method, for a banded loss or a
// constant Hessian that is a band.
type crossing struct {
	method *interior.Method // nil until it is used
	// cutSteps counts Newton's steps that backtracked, since the run began or the last crossing.
	cutSteps int
	// count is of this run's crossings, and wasNeeded says that the last run had any.
	count     int
	wasNeeded bool
	// firstValue is the objective at the start of the run.
	firstValue float64
	nearest    []ranked
}

func (c *crossing) reset(value float64) {
	c.cutSteps, c.count, c.wasNeeded, c.firstValue = 0, 0, c.count > 0, value
}

// shouldCross reports whether Newton's steps are finding the active set a little at a time.
func (a *auto) shouldCross() bool {
	const mostCrossings = 30
	switch {
	case !a.Metric.IsNewton() || a.f.Penalty.IsBent() || a.isPrecise || a.isWithinTol() || a.crossing.count >= mostCrossings || a.budgetSpent() != running:
		return false
	case a.f.IsBanded:
		return a.isBandNarrow()
	}
	if a.f.IsStiff {
		return (a.history.solves >= crossingSolves<<a.crossing.count || a.crossing.wasNeeded && a.crossing.count == 0) && a.f.Convex && a.f.ConstantHessian && a.f.Penalty.Gamma == 0 && metric.IsSparseFactor(a.metric)
	}
	// Once steps have cost half a crossing, it is the safer bet. With a γ, it would need the signs.
	return a.history.solves >= crossingSolves/2 && len(a.partition.entrants()) > 0 && a.crossing.count == 0 &&
		a.f.Convex && a.f.Penalty.Gamma == 0 && metric.IsCheapOnAll(a.metric) && a.f.Value() < a.crossing.firstValue
}

// crossingSolves is about what a crossing costs, in factorisations.
const crossingSolves = 14

// isBandNarrow reports whether steps keep being cut short, or soon would be: where
// the band holds hardly more rows than there are free coordinates.
func (a *auto) isBandNarrow() bool {
	const fewSteps = 2
	c := &a.crossing
	if c.cutSteps >= crossingSolves {
		return true
	}
	isLikely := c.cutSteps >= fewSteps<<min(c.count, 2) || c.wasNeeded && c.count == 0 && a.last.Iteration == 0
	return isLikely && a.f.Smooth.(smooth.Banded).Band().Rows() < 2*float64(len(a.partition.free))
}

// cross takes the whole outing as one step, if that descends.
func (a *auto) cross() transition {
	c := &a.crossing
	if c.method == nil {
		c.method = interior.New(a.setup)
	}
	g, x, gain := a.f.Gradient(), a.f.X, c.firstValue-a.f.Value()
	if a.f.IsBanded {
		gain = a.f.Smooth.Value()
	}
	if a.f.IsStiff { // New multipliers may have raised the value.
		gain = math.Abs(a.f.Value()) + math.Abs(gain)
	}
	which := a.withNearest(g)
	c.cutSteps, c.count = 0, c.count+1
	target := c.method.Minimise(a.metric, which, func(j int) penalty.Piece { return a.f.Penalty.Piece(j, x[j], g[j]) }, gain)
	a.gradient.forget()
	if target == nil || !a.backtrack(which, len(which), func(alpha float64) float64 {
		copy(a.to, target)
		return math.Floor(alpha) * math.SmallestNonzeroFloat64
	}) {
		return goTo(widen)
	}
	a.damping = leastDamping
	a.history.forgetSteps()
	a.model.reset()
	return goTo(measure)
}

// withNearest lists the free coordinates, and half as many again of those nearest
// to leaving their breaks. Each that entered later would take another crossing.
func (a *auto) withNearest(g []float64) []int {
	const fewest = 10
	c, h, x, scale := &a.crossing, a.f.Penalty, a.f.X, a.f.Scales(a.f.All)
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
	c.nearest = a.partition.twins.thin(a.Solver, which, c.nearest, g)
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
