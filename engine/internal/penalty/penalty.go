// Package penalty treats bounds, the ℓ1 term and the ridge as one function,
//
//	h(x) = Σⱼ γ·Weightⱼ·|xⱼ| + (Ridgeⱼ + γ·Elasticⱼ)·xⱼ²/2  on  Lower ≤ x ≤ Upper,
//
// whose ℓ1 terms may be joined into the norms of groups, and made concave (MCP and SCAD).
//
// Other packages see no groups or concave terms, only these notions:
//   - The smooth part is the ridge plus any concave part. A method that takes a gradient g wants
//     that of everything smooth, which [Penalty.Gradient] returns.
//   - The rest is convex, and has a [Penalty.Prox]. A [Block] is coordinates that it couples. In
//     any other it is linear on pieces, with breaks at the bounds and at 0.
//   - Its Hessian is a diagonal, minus one outer product for each block.
//   - [Traits] say which of these a method can do without.
package penalty

import "math"

// Penalty is h. Its slices have an entry for each coordinate.
type Penalty struct {
	Gamma                float64
	Weight, Lower, Upper []float64
	// Ridge and Elastic are nil if there is none.
	Ridge, Elastic []float64
	// RowWeight is for RowTerm.
	RowWeight float64

	groups  *groups
	concave *concave
	total   []float64 // what Gradient returns, if there is a smooth part
}

// Traits are the properties of a penalty that change how it is minimised. They depend on whether γ is 0.
type Traits struct {
	IsConvex bool
	// IsSeparable means that there are no blocks.
	IsSeparable bool
	// IsPiecewiseLinear means that the only curvature is the ridge's.
	IsPiecewiseLinear bool
	// Blocks counts them, and BlockSize is their mean size, or 1 without any.
	Blocks    int
	BlockSize float64
}

// Traits returns those at the present γ.
func (p *Penalty) Traits() Traits {
	if p.groups == nil || p.Gamma == 0 {
		return Traits{IsConvex: !p.isConcave(), IsSeparable: true, IsPiecewiseLinear: !p.isConcave(), BlockSize: 1}
	}
	return Traits{IsConvex: !p.isConcave(), Blocks: len(p.groups.list), BlockSize: p.groups.width}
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
	if p.Gamma == 0 && !p.HasRidge() {
		return 0
	}
	var sum float64
	if p.Traits().IsPiecewiseLinear {
		for _, j := range which {
			sum += p.L1(j)*math.Abs(x[j]) + p.Curvature(j)*x[j]*x[j]/2
		}
		return sum
	}
	for _, j := range which {
		sum += p.Curvature(j) * x[j] * x[j] / 2
		if p.groupOf(j) < 0 && p.Weight[j] > 0 {
			sum += p.termValue(j, p.Weight[j]*math.Abs(x[j]))
		}
	}
	for _, group := range p.groupsIn(which) {
		sum += p.termValue(group.Members[0], group.length(p.groups.scale, x))
	}
	return sum
}

// LinearChange is the change of the part that is not smooth from x to "to", which
// differ only on which.
func (p *Penalty) LinearChange(which []int, x, to []float64) float64 {
	if p.Gamma == 0 {
		return 0
	}
	var sum float64
	for _, j := range which {
		if p.groupOf(j) < 0 {
			sum += p.L1(j) * (math.Abs(to[j]) - math.Abs(x[j]))
		}
	}
	p.groupChanges(which, x, to, func(_ int, _, by float64) { sum += p.Gamma * by })
	return sum
}

// PredictedChange is LinearChange as the Armijo test should predict it. A block away from 0 counts by
// its slope alone, since a long step that turns it would otherwise promise no decrease.
func (p *Penalty) PredictedChange(which []int, x, to []float64) float64 {
	sum := p.LinearChange(which, x, to)
	if p.groups == nil {
		return sum
	}
	p.groupChanges(which, x, to, func(_ int, norm, by float64) {
		if norm > 0 {
			sum -= p.Gamma * by
		}
	})
	for _, j := range which {
		if p.groupOf(j) >= 0 && x[j] != 0 {
			sum += p.groupSlope(j) * (to[j] - x[j])
		}
	}
	return sum
}

// SmoothChange is the change of the smooth part for the same step. Where that cancels LinearChange,
// rounding estimates the error of their sum, and elsewhere it is 0.
func (p *Penalty) SmoothChange(which []int, x, to []float64) (change, rounding float64) {
	if !p.hasSmoothPart() {
		return 0, 0
	}
	for _, j := range which {
		by := to[j] - x[j]
		change += p.Curvature(j) * (x[j] + by/2) * by
	}
	for k := 0; k < len(which) && p.isConcave(); k++ {
		j := which[k]
		rounding += 4 * epsilon * math.Abs(p.reductionSlope(j, x[j])*(to[j]-x[j]))
	}
	return change - p.reductionChange(which, x, to), rounding
}

func (p *Penalty) hasSmoothPart() bool { return p.HasRidge() || p.isConcave() }

// HasRidge reports whether there is a ridge.
func (p *Penalty) HasRidge() bool { return p.Ridge != nil || p.Elastic != nil && p.Gamma > 0 }

// Curvature is the ridge's in coordinate j.
func (p *Penalty) Curvature(j int) (sum float64) {
	if p.Ridge != nil {
		sum = p.Ridge[j]
	}
	if p.Elastic != nil {
		sum += p.Gamma * p.Elastic[j]
	}
	return sum
}

// Gradient returns g, a function's gradient at x, plus that of the smooth part. The sum is right on which,
// and lasts until the next call. It also brings the blocks there to x, which the other methods rely on.
// typical gives about the function's curvature in a coordinate.
func (p *Penalty) Gradient(which []int, x, g []float64, typical func(j int) float64) []float64 {
	p.follow(which, x, g, typical)
	if !p.hasSmoothPart() {
		return g
	}
	if p.total == nil {
		p.total = make([]float64, len(x))
	}
	for _, j := range which {
		p.total[j] = g[j] + p.Curvature(j)*x[j]
	}
	if p.isConcave() {
		for _, j := range which {
			p.total[j] -= p.reductionSlope(j, x[j])
		}
	}
	return p.total
}

// AddScales adds to scale, on which, the sizes of the terms that Gradient adds.
func (p *Penalty) AddScales(which []int, x, scale []float64) {
	if !p.hasSmoothPart() {
		return
	}
	for _, j := range which {
		scale[j] += p.Curvature(j) * math.Abs(x[j])
	}
	for k := 0; k < len(which) && p.isConcave(); k++ {
		scale[which[k]] += math.Abs(p.reductionSlope(which[k], x[which[k]]))
	}
}

// Grows reports whether h rises along coordinate j, both ways. Unless it is concave, it does so without limit.
func (p *Penalty) Grows(j int) bool { return p.Gamma*p.Strength(j) > 0 || p.Curvature(j) > 0 }

// Ray cuts a packed direction from x down, in place, to the entries that no bound stops. If the rest of
// the objective is bounded below, it also drops those along which h grows without limit. It returns h's
// curvature along what is left, and a bound on its slope far out, apart from that curvature's share.
func (p *Penalty) Ray(which []int, x, direction []float64, isBoundedBelow bool) (kept []int, ray []float64, slope, curvature float64) {
	touched := p.groupsIn(which)
	for _, group := range touched {
		for _, j := range group.Members {
			p.groups.spare[j] = 0
		}
	}
	kept, ray = which[:0], direction[:0]
	isConcave := p.isConcave()
	for k, j := range which {
		d := direction[k]
		isFlat := isConcave && p.isFlatAlong(j, x, d)
		if isBoundedBelow && (p.Curvature(j) > 0 || p.Gamma*p.Strength(j) > 0 && !isFlat) || !p.IsOpen(j, d) {
			continue
		}
		kept, ray = append(kept, j), append(ray, d)
		slope, curvature = slope+p.Curvature(j)*x[j]*d, curvature+p.Curvature(j)*d*d
		switch {
		case isFlat:
		case p.groupOf(j) < 0:
			slope += p.L1(j) * math.Abs(d)
		default:
			p.groups.spare[j] = d
		}
	}
	for _, group := range touched {
		slope += p.Gamma * group.length(p.groups.scale, p.groups.spare)
	}
	return kept, ray, slope, curvature
}

// IsOpen reports whether no bound stops coordinate j in the direction of d's sign.
func (p *Penalty) IsOpen(j int, d float64) bool {
	return d > 0 && math.IsInf(p.Upper[j], 1) || d < 0 && math.IsInf(p.Lower[j], -1)
}

// IsFixed reports whether coordinate j has only one feasible value.
func (p *Penalty) IsFixed(j int) bool { return p.Lower[j] == p.Upper[j] }

// Inside reports whether x is on no break of coordinate j.
func (p *Penalty) Inside(j int, x float64) bool {
	return (x != 0 || p.L1(j) == 0) && p.Lower[j] < x && x < p.Upper[j]
}

// Subgradient is the least element of g + ∂hⱼ(x); 0 where j is optimal.
func (p *Penalty) Subgradient(j int, x, g float64) float64 {
	if x != 0 && p.Lower[j] < x && x < p.Upper[j] { // No branch on a sign, which cannot be predicted.
		return g + math.Copysign(p.L1(j), x)
	}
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

// WorstShare is the largest entry of the least subgradient on which, as a share of its coordinate's ℓ1 term or
// group's norm. It passes over those with no such term, and over all if there is a ridge.
func (p *Penalty) WorstShare(which []int, x, g []float64) (worst float64) {
	if p.Gamma == 0 || p.HasRidge() {
		return 0
	}
	for _, j := range which {
		if v, term := math.Abs(p.Subgradient(j, x[j], g[j])), p.Strength(j); v > worst*term && term > 0 {
			worst = v / term
		}
	}
	return worst / p.Gamma
}

// Subdifferential is the interval of slopes that the piecewise linear part of hⱼ
// has at x. At a bound it is open to that side.
func (p *Penalty) Subdifferential(j int, x float64) (left, right float64) {
	left, right = -p.L1(j), p.L1(j)
	if x != 0 {
		left = math.Copysign(right, x)
		right = left
	}
	if x == p.Lower[j] {
		left = math.Inf(-1)
	}
	if x == p.Upper[j] {
		right = math.Inf(1)
	}
	return left, right
}

// Piece is the piece that x is on or, from 0, the one that the gradient g leads
// into. This is the paper's adaptive projection, extended to a box.
func (p *Penalty) Piece(j int, x, g float64) Piece {
	l1, lower, upper := p.L1(j), p.Lower[j], p.Upper[j]
	switch {
	case l1 == 0 || p.groupOf(j) >= 0: // A block's break at 0 is found by Collapse.
		return Piece{lower, upper, p.groupSlope(j)}
	case x > 0 || x == 0 && g < 0:
		return Piece{max(lower, 0), upper, l1}
	}
	return Piece{lower, min(upper, 0), -l1}
}

// GammaMax is the least γ that holds each penalised coordinate at x, the point
// of its interval nearest 0, against the gradient g. It is +Inf if none does.
func (p *Penalty) GammaMax(x, g []float64) float64 {
	var gamma float64
	for j, weight := range p.Weight {
		if p.Strength(j) == 0 || math.Abs(g[j]) <= gamma*weight {
			continue
		}
		if g[j] < 0 && x[j] >= 0 && x[j] < p.Upper[j] || g[j] > 0 && x[j] <= 0 && x[j] > p.Lower[j] {
			if weight == 0 { // Its group is away from 0, where the norm has no slope along a member that is 0.
				return math.Inf(1)
			}
			gamma = math.Abs(g[j]) / weight
			if gamma*weight < math.Abs(g[j]) {
				gamma = math.Nextafter(gamma, math.Inf(1))
			}
		}
	}
	return gamma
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
