package penalty

import "math"

// RowTerm is the penalty of one entry v of Dx, where a matrix D takes the place of the weights. It also
// returns the slope of that term's concave part. Only a method that knows D can add these to h.
func (p *Penalty) RowTerm(v float64) (value, concaveSlope float64) {
	n := p.RowWeight * math.Abs(v)
	if !p.isConcave() || n == 0 {
		return p.Gamma * n, 0
	}
	r := p.rampFor(p.concave.rowCurvature / p.RowWeight / p.RowWeight)
	return r.value(n), -math.Copysign(r.slope(n)*p.RowWeight, v)
}
