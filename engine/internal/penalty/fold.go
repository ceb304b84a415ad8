package penalty

import "math"

// A fold takes a smooth convex relief from each term γN, so that its slope falls from
// γ to 0 and large coefficients are not shrunk. N is a group's norm, or Weight·|x|.
// MCP (Zhang, 2010) and SCAD (Fan and Li, 2001) are folds.
type fold struct {
	// The slope starts to fall at N = delay·γ/unit, and is 0 after a further span·γ/unit.
	delay, span float64
	unit        []float64 // by coordinate
}

// SetFold folds the penalty, against those curvatures of the coordinates. It must come after SetGroups.
func (p *Penalty) SetFold(delay, span float64, curvature func(j int) float64) {
	p.fold = &fold{delay, span, make([]float64, len(p.Weight))}
	for j, weight := range p.Weight {
		if weight > 0 {
			p.fold.unit[j] = curvature(j) / weight / weight
		}
	}
	for k := range p.GroupCount() {
		var curvatures, squares float64
		members := p.groups.list[k].Members
		for _, j := range members {
			curvatures, squares = curvatures+curvature(j), squares+p.Weight[j]*p.Weight[j]
		}
		for _, j := range members {
			p.fold.unit[j] = curvatures / squares
		}
	}
}

// Unfolded returns the convex penalty that this one is folded from. It shares all else.
func (p *Penalty) Unfolded() *Penalty {
	convex := *p
	convex.fold = nil
	return &convex
}

// IsFolded reports whether h is not convex.
func (p *Penalty) IsFolded() bool { return p.fold != nil && p.Gamma > 0 }

// A ramp is the relief's slope as a function of N. It rises at a rate from 0 to γ.
type ramp struct{ start, end, rate, gamma float64 }

// ramp is that of a penalised coordinate.
func (p *Penalty) ramp(j int) ramp {
	f := p.fold
	step := p.Gamma / f.unit[j]
	return ramp{f.delay * step, (f.delay + f.span) * step, f.unit[j] / f.span, p.Gamma}
}

func (r ramp) slope(n float64) float64 {
	if n >= r.end {
		return r.gamma
	}
	return r.rate * max(n-r.start, 0)
}

func (r ramp) curvature(n float64) float64 {
	if r.start <= n && n < r.end {
		return r.rate
	}
	return 0
}

// change is the relief's, for a step from n.
func (r ramp) change(n, by float64) float64 {
	from, to := clip(n, r.start, r.end), clip(n+by, r.start, r.end)
	switch {
	case min(n, n+by) >= r.end:
		return r.gamma * by
	case from == n && to == n+by:
		return r.rate * (n - r.start + by/2) * by
	}
	return r.rate*((from+to)/2-r.start)*(to-from) + r.gamma*(max(n+by, r.end)-max(n, r.end))
}

// folded is γN less its relief, for the term that penalised coordinate j is in.
func (p *Penalty) folded(j int, n float64) float64 {
	if !p.IsFolded() {
		return p.Gamma * n
	}
	r := p.ramp(j)
	n = min(n, r.end)
	return r.gamma*n - r.slope(n)*max(n-r.start, 0)/2
}

// term returns the N that coordinate j is in, and its derivative in xⱼ.
func (p *Penalty) term(j int, x float64) (n, slope float64) {
	if k := p.GroupOf(j); k >= 0 {
		return p.groups.list[k].norm, p.groups.scale[j] * p.groups.direction[j]
	}
	return p.Weight[j] * math.Abs(x), math.Copysign(p.Weight[j], x)
}

// Relief is the derivative in xⱼ of what the fold takes away.
func (p *Penalty) Relief(j int, x float64) float64 {
	if x == 0 || !p.IsFolded() || p.Strength(j) == 0 {
		return 0
	}
	n, slope := p.term(j, x)
	return p.ramp(j).slope(n) * slope
}

// ReliefChange is its change from x to "to", which differ only on which.
func (p *Penalty) ReliefChange(which []int, x, to []float64) (sum float64) {
	if !p.IsFolded() {
		return 0
	}
	for _, j := range which {
		if w := p.Weight[j]; w > 0 && p.GroupOf(j) < 0 {
			sum += p.ramp(j).change(w*math.Abs(x[j]), w*(math.Abs(to[j])-math.Abs(x[j])))
		}
	}
	p.groupChanges(which, x, to, func(j int, norm, by float64) { sum += p.ramp(j).change(norm, by) })
	return sum
}

// ReliefRounding estimates the error of ReliefChange.
func (p *Penalty) ReliefRounding(which []int, x, to []float64) float64 {
	var size float64
	for _, j := range which {
		size += math.Abs(p.Relief(j, x[j]) * (to[j] - x[j]))
	}
	return 4 * epsilon * size
}

// IsSpent reports whether the fold has left coordinate j no slope, at x and on along d.
func (p *Penalty) IsSpent(j int, x []float64, d float64) bool {
	if !p.IsFolded() || p.Strength(j) == 0 {
		return false
	}
	if k := p.GroupOf(j); k >= 0 {
		return p.groups.list[k].length(p.groups.scale, x) >= p.ramp(j).end
	}
	return x[j]*d > 0 && p.Weight[j]*math.Abs(x[j]) >= p.ramp(j).end
}
