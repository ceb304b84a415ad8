package engine

import (
	"cmp"
	"math"

	"github.com/twometric/twometric/engine/internal/constraint"
	"github.com/twometric/twometric/engine/internal/penalty"
	"github.com/twometric/twometric/engine/internal/smooth"
	"github.com/twometric/twometric/engine/internal/team"
)

// The default shapes are those of Breheny and Huang's ncvreg.
const defaultMCPShape, defaultSCADShape = 3, 3.7

func (p *Problem) checkPenaltyKind(n int) error {
	leastShape := map[Penalty]float64{MCP: 1, SCAD: 2}[p.Penalty]
	switch {
	case p.L1Ratio != nil && !(0 <= *p.L1Ratio && *p.L1Ratio <= 1):
		return invalid("l1_ratio", "l1_ratio is %v; expected a number from 0 to 1", *p.L1Ratio)
	case p.L2Weights != nil && p.L1Ratio == nil:
		return invalid("l2_weights", "l2_weights is given without l1_ratio, whose squared term it weighs; ridge takes no weights")
	case p.L2Weights != nil && len(p.L2Weights) != 1 && len(p.L2Weights) != n:
		return invalid("l2_weights", "l2_weights has %d entries; expected one number or %d, one for each variable", len(p.L2Weights), n)
	case p.Groups != nil && len(p.Groups) != n:
		return invalid("groups", "groups has %d entries; expected %d, one for each variable", len(p.Groups), n)
	case leastShape == 0 && p.Penalty != "" && p.Penalty != L1:
		return invalid("penalty", "penalty is %.40q; expected l1, mcp or scad, with l1_ratio or ridge for a squared term", p.Penalty)
	case leastShape == 0 && p.PenaltyShape != 0:
		return invalid("penalty_shape", "penalty_shape is %v; it has a meaning only with the mcp and scad penalties", p.PenaltyShape)
	case p.PenaltyShape != 0 && !(p.PenaltyShape > leastShape && isFinite(p.PenaltyShape)):
		return invalid("penalty_shape", "penalty_shape is %v; expected a finite number above %v for %s", p.PenaltyShape, leastShape, p.Penalty)
	}
	return checkNonNegatives("l2_weights", p.L2Weights)
}

func (p *Problem) isConcave() bool { return p.Penalty == MCP || p.Penalty == SCAD }

func (p *Problem) l1Ratio() float64 {
	if p.L1Ratio == nil {
		return 1
	}
	return *p.L1Ratio
}

// newPenalty returns the problem's for a formulation's coordinates, with γ = 0 and that share of its ℓ1
// term. The rows may be nil.
func (p *Problem) newPenalty(t *team.Team, m *formulation, share float64, rows *constraint.Rows) *penalty.Penalty {
	count, n := len(m.f.X), p.dimension()
	vector := func() []float64 { return team.Make[float64](t, count) }
	h := &penalty.Penalty{Weight: vector(), Lower: vector(), Upper: vector()}
	if p.Ridge > 0 && p.Quadratic == nil { // A quadratic has it in Q.
		h.Ridge = vector()
	}
	if share < 1 {
		h.Elastic = vector()
	}
	if p.PenaltyMatrix != nil {
		h.RowWeight = share
	}
	groupSize := p.groupSizes()
	for first := 0; first < m.size; first += n {
		for j := range n {
			norm, spread := m.part.column(j)
			p.setCoordinate(h, first+j, j, share, spread)
			if norm == 0 && !rows.Involves(first+j) && (h.Curvature(first+j) == 0 || p.PenaltyCenter == nil) { // nothing else depends on it
				h.Lower[first+j], h.Upper[first+j] = h.Clip(first+j, 0), h.Clip(first+j, 0)
			}
			if groupSize != nil {
				h.Weight[first+j] *= math.Sqrt(groupSize[p.Groups[j]])
			}
		}
	}
	for j := m.size; j < count; j++ {
		h.Lower[j], h.Upper[j] = p.interceptBounds()
	}
	if groupSize != nil {
		h.SetGroups(func(j int) int { return p.Groups[j%n] })
	}
	p.setConcave(h, m)
	return h
}

// setCoordinate fills in one that stands for feature j.
func (p *Problem) setCoordinate(h *penalty.Penalty, at, j int, share, spread float64) {
	weight := entry(p.PenaltyWeights, j, 1)
	if p.PenaltyMatrix == nil {
		h.Weight[at] = share * weight * spread
	}
	if h.Ridge != nil {
		h.Ridge[at] = p.Ridge * spread * spread
	}
	if h.Elastic != nil {
		h.Elastic[at] = (1 - share) * entry(p.L2Weights, j, weight) * spread * spread
	}
	lower, upper := p.boundsAt(j)
	centre := entry(p.PenaltyCenter, j, 0)
	h.Lower[at], h.Upper[at] = lower-centre, upper-centre
}

// shift is the penalty's centre for a formulation's coordinates.
func (p *Problem) shift(t *team.Team, m *formulation) smooth.Shift {
	vector := func() []float64 { return team.Make[float64](t, len(m.own.Point().X)) }
	s := smooth.Shift{Centre: vector(), Lower: vector(), Upper: vector()}
	if p.Ridge > 0 && p.Quadratic == nil {
		s.Tilt = vector()
	}
	for at := range s.Centre {
		if at >= m.size {
			s.Lower[at], s.Upper[at] = p.interceptBounds()
			continue
		}
		j := at % p.dimension()
		s.Centre[at] = p.PenaltyCenter[j]
		if s.Lower[at], s.Upper[at] = p.boundsAt(j); s.Tilt != nil {
			_, spread := m.part.column(j)
			s.Tilt[at] = p.Ridge * spread * spread * s.Centre[at]
		}
	}
	return s
}

// groupSizes is by label, and nil without groups.
func (p *Problem) groupSizes() map[int]float64 {
	if p.Groups == nil {
		return nil
	}
	sizes := map[int]float64{}
	for _, label := range p.Groups {
		sizes[label]++
	}
	return sizes
}

// setConcave adds the concave part of MCP or SCAD. Its concavity is measured against the curvature that
// least squares has in a standardised column.
func (p *Problem) setConcave(h *penalty.Penalty, m *formulation) {
	if !p.isConcave() {
		return
	}
	delay, span := 0.0, cmp.Or(p.PenaltyShape, defaultMCPShape)
	if p.Penalty == SCAD {
		delay, span = 1, cmp.Or(p.PenaltyShape, defaultSCADShape)-1
	}
	weight := p.totalWeight()
	h.SetConcave(delay, span, weight, func(j int) float64 {
		_, spread := m.part.column(j % p.dimension())
		return weight * spread * spread
	})
}

// totalWeight is the samples', or 1 without any.
func (p *Problem) totalWeight() (sum float64) {
	if p.A == nil {
		return 1
	}
	for i := range p.A.rows {
		sum += entry(p.SampleWeights, i, 1)
	}
	return sum
}
