// Package penalty treats bounds and the ℓ1 term as one separable function,
//
//	h(x) = Σⱼ γ·Weightⱼ·|xⱼ|  on  Lower ≤ x ≤ Upper,
//
// which in each coordinate is linear on pieces, with breaks at the bounds and at 0.
package penalty

import "math"

// Penalty is h. Its slices have an entry for each coordinate.
type Penalty struct {
	Gamma                float64
	Weight, Lower, Upper []float64
}

// Piece is an interval on which one coordinate's penalty is linear.
type Piece struct{ From, To, Slope float64 }

// Clip returns the point of the piece nearest x.
func (p Piece) Clip(x float64) float64 { return clip(x, p.From, p.To) }

// L1 is the factor of |xⱼ|.
func (p *Penalty) L1(j int) float64 { return p.Gamma * p.Weight[j] }

// Clip returns the feasible value of coordinate j nearest x.
func (p *Penalty) Clip(j int, x float64) float64 { return clip(x, p.Lower[j], p.Upper[j]) }

// Value is h(x) at a feasible x that is 0 outside which.
func (p *Penalty) Value(which []int, x []float64) float64 {
	if p.Gamma == 0 {
		return 0
	}
	var sum float64
	for _, j := range which {
		sum += p.L1(j) * math.Abs(x[j])
	}
	return sum
}

// Change is h(to) − h(x), where the two differ only on which.
func (p *Penalty) Change(which []int, x, to []float64) float64 {
	var sum float64
	for _, j := range which {
		sum += p.L1(j) * (math.Abs(to[j]) - math.Abs(x[j]))
	}
	return sum
}

// Inside reports whether x is on no break of coordinate j.
func (p *Penalty) Inside(j int, x float64) bool {
	return (x != 0 || p.L1(j) == 0) && p.Lower[j] < x && x < p.Upper[j]
}

// Subgradient is the least element of g + ∂hⱼ(x); 0 where j is optimal.
func (p *Penalty) Subgradient(j int, x, g float64) float64 {
	left, right := -p.L1(j), p.L1(j)
	if x > 0 {
		left = right
	} else if x < 0 {
		right = left
	}
	switch {
	case g+right < 0 && x < p.Upper[j]:
		return g + right
	case g+left > 0 && x > p.Lower[j]:
		return g + left
	}
	return 0
}

// AppendUnsettled lists the coordinates that are inside a piece or not optimal.
// Of a wide problem's, they are few.
func (p *Penalty) AppendUnsettled(list []int, x, g []float64) []int {
	gamma, weight, lower, g := p.Gamma, p.Weight[:len(x)], p.Lower[:len(x)], g[:len(x)]
	for j, v := range x {
		if v == 0 && (math.Abs(g[j]) < gamma*weight[j] || lower[j] == 0 && g[j] >= 0) || lower[j] == p.Upper[j] {
			continue
		}
		if p.Inside(j, v) || p.Subgradient(j, v, g[j]) != 0 {
			list = append(list, j)
		}
	}
	return list
}

// Piece is the piece that x is on or, from 0, the one that the gradient g leads
// into. This is the paper's adaptive projection, extended to a box.
func (p *Penalty) Piece(j int, x, g float64) Piece {
	l1, lower, upper := p.L1(j), p.Lower[j], p.Upper[j]
	switch {
	case l1 == 0:
		return Piece{lower, upper, 0}
	case x > 0 || x == 0 && g < 0:
		return Piece{max(lower, 0), upper, l1}
	}
	return Piece{lower, min(upper, 0), -l1}
}

// Prox minimises hⱼ(x) + (x − y)²/(2·step).
func (p *Penalty) Prox(j int, y, step float64) float64 {
	return p.Clip(j, shrink(y, step*p.L1(j)))
}

// GammaMax is the least γ that holds each penalised coordinate at x, the point
// of its interval nearest 0, against the gradient g.
func (p *Penalty) GammaMax(x, g []float64) float64 {
	var gamma float64
	for j, weight := range p.Weight {
		if weight == 0 || math.Abs(g[j]) <= gamma*weight {
			continue
		}
		if g[j] < 0 && x[j] >= 0 && x[j] < p.Upper[j] || g[j] > 0 && x[j] <= 0 && x[j] > p.Lower[j] {
			if gamma = math.Abs(g[j]) / weight; gamma*weight < math.Abs(g[j]) {
				gamma = math.Nextafter(gamma, math.Inf(1))
			}
		}
	}
	return gamma
}

// FenchelGap is φ(x) + φ*(t) − tx for φ(x) = hⱼ(x) + ridge·x²/2: how far x is
// from minimising φ(x) − tx. It is +Inf where that has no minimum.
func (p *Penalty) FenchelGap(j int, x, t, ridge float64) float64 {
	l1 := p.L1(j)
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

func shrink(x, by float64) float64 {
	switch {
	case x > by:
		return x - by
	case x < -by:
		return x + by
	}
	return 0
}

func clip(x, lower, upper float64) float64 {
	switch {
	case x < lower:
		return lower
	case x > upper:
		return upper
	}
	return x
}
