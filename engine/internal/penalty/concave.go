package penalty

import "math"

// concave describes a concave penalty: MCP (Zhang, 2010) or SCAD (Fan and Li, 2001). Each term is γN −
// r(N), where N is a group's norm or Weight·|x|. The concave part is −r, and the "reduction" r is smooth
// and convex. The term's slope falls from γ to 0, so large coefficients are not shrunk.
type concave struct {
	// The slope starts to fall at N = delay·γ/unit, and is 0 after a further span·γ/unit.
	delay, span  float64
	unit         []float64 // by coordinate
	rowCurvature float64
}

// SetConcave makes the penalty concave. delay and span say where its slope falls, in units of γ over each
// coordinate's curvature, or over that of a row of D. It must come after SetGroups.
func (p *Penalty) SetConcave(delay, span, rowCurvature float64, curvature func(j int) float64) {
	p.concave = &concave{delay, span, make([]float64, len(p.Weight)), rowCurvature}
	for j, weight := range p.Weight {
		if weight > 0 {
			p.concave.unit[j] = curvature(j) / weight / weight
		}
	}
	if p.groups == nil {
		return
	}
	for _, group := range p.groups.list {
		var curvatures, squares float64
		for _, j := range group.Members {
			curvatures, squares = curvatures+curvature(j), squares+p.Weight[j]*p.Weight[j]
		}
		for _, j := range group.Members {
			p.concave.unit[j] = curvatures / squares
		}
	}
}

// ConvexPart returns the penalty without its concave part. The two share their slices and groups.
func (p *Penalty) ConvexPart() *Penalty {
	convex := *p
	convex.concave = nil
	return &convex
}

// isConcave reports whether h has a concave part, and so is not convex.
func (p *Penalty) isConcave() bool { return p.concave != nil && p.Gamma > 0 }

// A ramp is the reduction's slope r′(N). It rises linearly from 0 at start to γ at end.
type ramp struct{ start, end, rate, gamma float64 }

// ramp returns the ramp of penalised coordinate j.
func (p *Penalty) ramp(j int) ramp { return p.rampFor(p.concave.unit[j]) }

func (p *Penalty) rampFor(unit float64) ramp {
	f := p.concave
	step := p.Gamma / unit
	return ramp{f.delay * step, (f.delay + f.span) * step, unit / f.span, p.Gamma}
}

// value is γN − r(N).
func (r ramp) value(n float64) float64 {
	n = min(n, r.end)
	return r.gamma*n - r.slope(n)*max(n-r.start, 0)/2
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

// change is r(n + by) − r(n), computed so that a short step is not lost to cancellation.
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

// termValue is γN − r(N), for the term that penalised coordinate j is in.
func (p *Penalty) termValue(j int, n float64) float64 {
	if !p.isConcave() {
		return p.Gamma * n
	}
	return p.ramp(j).value(n)
}

// term returns the N that coordinate j is in, and its derivative in xⱼ.
func (p *Penalty) term(j int, x float64) (n, slope float64) {
	if k := p.groupOf(j); k >= 0 {
		return p.groups.list[k].Norm, p.groups.scale[j] * p.groups.direction[j]
	}
	return p.Weight[j] * math.Abs(x), math.Copysign(p.Weight[j], x)
}

// reductionSlope is ∂r/∂xⱼ, which the caller subtracts from the gradient.
func (p *Penalty) reductionSlope(j int, x float64) float64 {
	if x == 0 || !p.isConcave() || p.Strength(j) == 0 {
		return 0
	}
	n, slope := p.term(j, x)
	return p.ramp(j).slope(n) * slope
}

// reductionChange is the change of r from x to "to", which differ only on which.
func (p *Penalty) reductionChange(which []int, x, to []float64) (sum float64) {
	if !p.isConcave() {
		return 0
	}
	for _, j := range which {
		if w := p.Weight[j]; w > 0 && p.groupOf(j) < 0 {
			sum += p.ramp(j).change(w*math.Abs(x[j]), w*(math.Abs(to[j])-math.Abs(x[j])))
		}
	}
	p.groupChanges(which, x, to, func(j int, norm, by float64) { sum += p.ramp(j).change(norm, by) })
	return sum
}

// isFlatAlong reports whether coordinate j's concave penalty has levelled off at x, and stays level along
// d.
func (p *Penalty) isFlatAlong(j int, x []float64, d float64) bool {
	if !p.isConcave() || p.Strength(j) == 0 {
		return false
	}
	if k := p.groupOf(j); k >= 0 {
		return p.groups.list[k].length(p.groups.scale, x) >= p.ramp(j).end
	}
	return x[j]*d > 0 && p.Weight[j]*math.Abs(x[j]) >= p.ramp(j).end
}
