package solver

import (
	"math"

	"github.com/twometric/twometric/engine/internal/interior"
	"github.com/twometric/twometric/engine/internal/penalty"
	"github.com/twometric/twometric/engine/internal/smooth"
)

// A crossing is an outing of the interior-point method, for a banded loss.
type crossing struct {
	method *interior.Method // nil until it is used
	// cutSteps counts Newton's steps that backtracked, since the run began or the last crossing.
	cutSteps int
	// count is of this run's crossings, and wasNeeded says that the last run had any.
	count     int
	wasNeeded bool
	nearest   []ranked
}

func (c *crossing) reset() { c.cutSteps, c.count, c.wasNeeded = 0, 0, c.count > 0 }

// shouldCross reports whether Newton's steps are finding the band a row at a time,
// or soon would: where it holds hardly more rows than there are free coordinates.
func (a *auto) shouldCross() bool {
	// A crossing costs about manySteps.
	const fewSteps, manySteps, mostCrossings = 2, 12, 30
	c := &a.crossing
	switch {
	case !a.f.IsBanded || !a.Metric.IsNewton() || a.isPrecise || a.isWithinTol() || c.count >= mostCrossings:
		return false
	case a.budgetSpent() != running:
		return false
	case c.cutSteps >= manySteps:
		return true
	}
	isLikely := c.cutSteps >= fewSteps<<min(c.count, 2) || c.wasNeeded && c.count == 0 && a.last.Iteration == 0
	return isLikely && a.f.Smooth.(smooth.Banded).Band().Rows() < 2*float64(len(a.partition.free))
}

// cross takes the whole outing as one step, if that descends.
func (a *auto) cross() transition {
	c, loss := &a.crossing, a.f.Smooth.(smooth.Banded)
	if c.method == nil {
		c.method = interior.New(a.setup, loss)
	}
	g, x, band := a.f.Gradient(), a.f.X, loss.Band()
	which := a.withNearest(g)
	// A guess at the move that is too large costs a step or two, and one too small dozens.
	var weight float64
	for _, w := range band.W {
		weight += w
	}
	move := max(0.3*a.f.Smooth.Value()/weight/band.Width, band.Width)
	c.cutSteps, c.count = 0, c.count+1
	target := c.method.Minimise(a.metric, which, func(j int) penalty.Piece { return a.f.Penalty.Piece(j, x[j], g[j]) }, move)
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
	selectLeast(c.nearest, count)
	for _, v := range c.nearest[:count] {
		which = append(which, v.coordinate)
	}
	return which
}
