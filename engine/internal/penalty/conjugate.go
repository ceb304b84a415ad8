package penalty

import "math"

// epsilon is the spacing of float64 near 1.
const epsilon = 0x1p-52

// FenchelGap is hⱼ(x) + hⱼ*(t) − tx, for a coordinate in no group: how far x is from
// minimising hⱼ(x) − tx. It is +Inf where that has no minimum.
func (p *Penalty) FenchelGap(j int, x, t float64) float64 { return p.fenchelGap(j, p.L1(j), x, t) }

func (p *Penalty) fenchelGap(j int, l1, x, t float64) float64 {
	ridge := p.Curvature(j)
	best := shrink(t, l1)
	if best != 0 {
		best /= ridge
	}
	best = p.Clip(j, best)
	if math.IsInf(best, 0) {
		return math.Inf(1)
	}
	return max(0, l1*(math.Abs(x)-math.Abs(best))+(ridge*(x+best)/2-t)*(x-best))
}

// An Interval holds a dual point's t, by coordinate.
type Interval struct{ Least, Most []float64 }

// normsPart is what the norm, and not a bound, is asked to take of t, under a share of γ.
func (p *Penalty) normsPart(j int, x, t, share float64) float64 {
	if x == p.Upper[j] {
		t = min(t, share*p.slopeAt(j, x))
	}
	if x == p.Lower[j] {
		t = max(t, share*p.slopeAt(j, x))
	}
	return t
}

func (p *Penalty) slopeAt(j int, x float64) float64 {
	if x == 0 {
		return 0
	}
	return p.GroupSlope(j)
}

// dualNorm bounds that of the norm's part of a share of t, after that share of the ridge's.
func (p *Penalty) dualNorm(group *Group, x []float64, t Interval, share, ridge float64) float64 {
	gs := p.groups
	for _, j := range group.Members {
		taken := ridge * p.Curvature(j) * x[j]
		least, most := p.normsPart(j, x[j], share*t.Least[j]-taken, share), p.normsPart(j, x[j], share*t.Most[j]-taken, share)
		gs.spare[j] = max(-least, most) / gs.scale[j]
	}
	return group.length(nil, gs.spare)
}

// GroupShare is the largest share of t, up to 1, that a group's norm can take alone.
// isNeeded means that no ridge or box would take the rest.
func (p *Penalty) GroupShare(group *Group, x []float64, t Interval) (share float64, isNeeded bool) {
	for _, j := range group.Members {
		isNeeded = isNeeded || p.Curvature(j) == 0 && (p.IsOpen(j, 1) || p.IsOpen(j, -1))
	}
	if norm := p.dualNorm(group, x, t, 1, 0) * (1 + float64(8+len(group.Members))*epsilon); norm > p.Gamma {
		return p.Gamma / norm, isNeeded
	}
	return 1, isNeeded
}

// GroupGap bounds a group's Fenchel gap at a share of t. It gives the norm as much of t
// as that can take, and the rest to each member's ridge and bounds.
func (p *Penalty) GroupGap(group *Group, x []float64, t Interval, share float64) float64 {
	taken := 1.0
	if norm := p.dualNorm(group, x, t, share, 1); norm > p.Gamma {
		taken = p.Gamma / norm
	}
	ofNorm, rest := p.Gamma*group.length(p.groups.scale, x), 0.0
	for _, j := range group.Members {
		ridge, least, worst := p.Curvature(j)*x[j], math.Inf(1), 0.0
		for _, end := range [2]float64{share*t.Least[j] - ridge, share*t.Most[j] - ridge} {
			part := taken * p.normsPart(j, x[j], end, share)
			least, worst = min(least, part*x[j]), max(worst, p.fenchelGap(j, 0, x[j], ridge+(end-part)))
		}
		ofNorm, rest = ofNorm-least, rest+worst
	}
	return max(ofNorm, 0) + rest
}
