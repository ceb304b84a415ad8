package certificate

import (
	"math"
	"slices"

	"github.com/twometric/twometric/engine/internal/objective"
	"github.com/twometric/twometric/engine/internal/smooth"
	"github.com/twometric/twometric/engine/internal/team"
)

// linearGap is the duality gap of a convex linear model: the sum of the Fenchel
// gaps of the loss and of each coordinate's penalty, at a multiple of a dual point u.
type linearGap struct {
	f     *objective.Objective
	model *smooth.Linear
	dual  dual

	// unrestrained lists, in ascending order, the coordinates that could run off
	// with no penalty, so that u must be orthogonal to their columns.
	unrestrained []int
	terms        []term
}

// A term is a coordinate that may add to the gap, with an interval that holds −aⱼ·u.
type term struct {
	coordinate  int
	least, most float64
}

func newLinearGap(t *team.Team, f *objective.Objective, model *smooth.Linear) *linearGap {
	n := len(f.X)
	return &linearGap{f: f, model: model, dual: newDual(t, model), unrestrained: team.List[int](t, n), terms: team.List[term](t, n)}
}

// least tries multiples of a dual point: the largest that is feasible, the
// largest that the ℓ1 term alone makes feasible, and 0.
func (c *linearGap) least(enough float64) float64 {
	if !c.listUnrestrained() {
		return c.atOrigin(enough)
	}
	gap := math.Inf(1)
	ok := c.dual.find(c.unrestrained)
	c.listTerms(c.unrestrained)
	if ok {
		feasible, byL1 := c.largestShares()
		gap = c.at(feasible)
		if math.IsInf(gap, 1) {
			// Projection may have moved u a hair out of the conjugate's domain.
			gap = c.at(feasible * (1 - 1e-8))
		}
		if gap > enough && byL1 < feasible {
			gap = min(gap, c.at(byL1))
		}
	}
	if gap > enough && gap > c.f.Penalty.Value(c.f.Support, c.f.X) { // which the gap at 0 includes
		gap = min(gap, c.at(0))
	}
	return gap
}

// atOrigin is the gap at u = 0, which proves something only of a loss that is
// nearly at its own least value.
func (c *linearGap) atOrigin(enough float64) float64 {
	if c.f.Value() > enough && c.model.Family.Traits().OfResidual {
		return math.Inf(1)
	}
	c.dual.find(nil)
	c.listTerms(nil)
	if gap := c.at(0); gap <= enough {
		return gap
	}
	return math.Inf(1)
}

// listUnrestrained reports whether a dual point is worth finding: something is
// penalised or boxed, or at most one coordinate is not.
func (c *linearGap) listUnrestrained() bool {
	// A gradient of this share of its scale holds a coordinate at its bound even
	// after u is projected.
	const firm = 1e-7
	p, x, norm, size := c.f.Penalty, c.f.X, c.model.A.Norm, c.model.ResidualSize()
	isRestrained := func(j int) bool { return p.Grows(j) || !p.IsOpen(j, 1) && !p.IsOpen(j, -1) }
	isAnyRestrained := slices.ContainsFunc(c.f.All, func(j int) bool { return norm[j] > 0 && isRestrained(j) })
	g, live := c.f.ScreenedSmooth(0)
	c.unrestrained = c.unrestrained[:0]
	for _, j := range live {
		if norm[j] == 0 || isRestrained(j) {
			continue
		}
		if firmly := firm * size * norm[j]; p.Inside(j, x[j]) || p.IsOpen(j, 1) && g[j] < firmly || p.IsOpen(j, -1) && g[j] > -firmly {
			c.unrestrained = append(c.unrestrained, j)
		}
		if len(c.unrestrained) > 1 && !isAnyRestrained {
			return false
		}
	}
	return true
}

// listTerms leaves out the coordinates at 0 whose ℓ1 term outweighs any
// correlation with u. orthogonal ascends.
func (c *linearGap) listTerms(orthogonal []int) {
	p, x, norm := c.f.Penalty, c.f.X, c.model.A.Norm
	g, live := c.f.ScreenedSmooth(c.dual.slack)
	c.terms = c.terms[:0]
	for _, j := range live {
		centre, doubt := -g[j], c.dual.slack*norm[j]
		if len(orthogonal) > 0 && orthogonal[0] == j {
			centre, doubt, orthogonal = 0, 0, orthogonal[1:]
		}
		if x[j] != 0 || math.Abs(centre)+doubt > p.L1(j) {
			c.terms = append(c.terms, term{j, centre - doubt, centre + doubt})
		}
	}
}

func (c *linearGap) largestShares() (feasible, byL1 float64) {
	feasible, byL1 = 1, 1
	p, x := c.f.Penalty, c.f.X
	for _, t := range c.terms {
		j := t.coordinate
		for _, side := range [2]struct{ correlation, bound float64 }{{t.most, p.Upper[j]}, {-t.least, p.Lower[j]}} {
			if side.correlation <= p.L1(j) || x[j] == side.bound {
				continue
			}
			share := p.L1(j) / side.correlation * (1 - 4*epsilon)
			byL1 = min(byL1, share)
			if math.IsInf(side.bound, 0) && p.Curvature(j) == 0 {
				feasible = min(feasible, share)
			}
		}
	}
	return feasible, byL1
}

// at is the gap at share·u. No term is negative, so nothing cancels.
func (c *linearGap) at(share float64) float64 {
	p, x := c.f.Penalty, c.f.X
	gap := c.dual.lossGap(share) + 4*epsilon*p.Value(c.f.Support, x)
	for _, t := range c.terms {
		j := t.coordinate
		gap += max(p.FenchelGap(j, x[j], share*t.least), p.FenchelGap(j, x[j], share*t.most))
	}
	if math.IsNaN(gap) {
		return math.Inf(1)
	}
	return gap
}
