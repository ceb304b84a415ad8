package solver

import (
	"math"

	"github.com/twometric/twometric/engine/internal/kernel"
	"github.com/twometric/twometric/engine/internal/objective"
	"github.com/twometric/twometric/engine/internal/penalty"
	"github.com/twometric/twometric/engine/internal/smooth"
	"github.com/twometric/twometric/engine/internal/team"
)

const (
	// powerSteps of the power method come within a fifth of the largest eigenvalue,
	// and accelerated steps are stable up to 4/3 of their proper length.
	powerSteps = 10
	// powerMargin covers most of that shortfall.
	powerMargin = 1.1
	// coordinateSeconds is the time of a step for each coordinate, beside the product.
	coordinateSeconds = 3e-9
)

// accelerated lowers an objective with a constant Hessian H by proximal gradient
// steps in the metric of H's diagonal, with momentum (Beck and Teboulle, 2009) that
// restarts when they turn back (O'Donoghue and Candès, 2015). A step costs one
// product, and leaves the objective's own point alone.
type accelerated struct {
	team    *team.Team
	f       *objective.Objective
	hessian smooth.Hessian

	// x is the latest point and hx H times it. The other two are a step older.
	x, hx, before, hBefore []float64
	offset                 []float64 // the smooth function's gradient, less hx
	length                 []float64 // of each coordinate's step
	momentum               float64   // tₖ
	share                  float64   // of the last move, during advance
}

func newAccelerated(t *team.Team, f *objective.Objective, h smooth.Hessian) *accelerated {
	vector := func() []float64 { return team.Take[float64](t, len(f.X)) }
	a := &accelerated{team: t, f: f, hessian: h, x: vector(), hx: vector(), before: vector(), hBefore: vector(), offset: vector(), length: vector()}
	h.Update(0)
	h.Select(f.All)
	h.Diagonal(a.length)
	for j, diagonal := range a.length {
		a.length[j] = 1 / f.Positive(j, diagonal)
	}
	largest := powerMargin * a.largestEigenvalue()
	for j := range a.length {
		a.length[j] /= largest
	}
	return a
}

// largestEigenvalue estimates that of H scaled by the lengths, which is at least 1.
func (a *accelerated) largestEigenvalue() (largest float64) {
	for j, length := range a.length {
		a.x[j] = math.Sin(float64(j)*float64(j)+1) * math.Sqrt(length)
	}
	var size float64
	for range powerSteps {
		a.hessian.Product(a.x, a.hx)
		kernel.Mul(a.x, a.length, a.hx)
		next := kernel.Dot(a.x, a.hx)
		largest, size = math.Sqrt(next/size), next
	}
	if !(largest >= 1) {
		return 1
	}
	return largest
}

// start begins at the objective's point.
func (a *accelerated) start() {
	copy(a.x, a.f.X)
	a.hessian.Product(a.x, a.hx)
	copy(a.before, a.x)
	copy(a.hBefore, a.hx)
	copy(a.offset, a.f.SmoothGradient())
	kernel.Axpy(-1, a.hx, a.offset)
	a.momentum = 1
}

func (a *accelerated) step() {
	next := (1 + math.Sqrt(1+4*a.momentum*a.momentum)) / 2
	if turnsBack := a.advance((a.momentum - 1) / next); turnsBack {
		next = 1
	}
	a.x, a.before, a.hx, a.hBefore, a.momentum = a.before, a.x, a.hBefore, a.hx, next
	a.hessian.Product(a.x, a.hx)
}

// advance overwrites before with the step from x plus a share of the last move,
// and reports whether the gradient there opposes the new move.
func (a *accelerated) advance(share float64) bool {
	a.share = share
	return team.Merge(a.team, a.f.All, a, (*accelerated).advanceOn, team.Sum) > 0
}

// advanceOn takes consecutive coordinates, and returns their part of the slope along the new move.
func (a *accelerated) advanceOn(which []int) (slope float64) {
	h, share, from := a.f.Penalty, a.share, which[0]
	n := from + len(which)
	point, hx, before, hBefore, offset, lengths := a.x[:n], a.hx[:n], a.before[:n], a.hBefore[:n], a.offset[:n], a.length[:n]
	lower, upper, isPenalised := h.Lower[:n], h.Upper[:n], h.Gamma > 0 || h.HasRidge()
	for j := from; j < n; j++ {
		x := point[j]
		y, length := x+share*(x-before[j]), lengths[j]
		to := y - length*(offset[j]+hx[j]+share*(hx[j]-hBefore[j]))
		if isPenalised {
			to = (to - penalty.Piece{From: -length * h.L1(j), To: length * h.L1(j)}.Clip(to)) / (1 + length*h.Curvature(j))
		}
		to = penalty.Piece{From: lower[j], To: upper[j]}.Clip(to)
		slope += (y - to) / length * (to - x)
		before[j] = to
	}
	return slope
}

// change is the objective at x, less that at its own point. It is NaN if H curves
// down between them, since such steps grow until they overflow.
func (a *accelerated) change() float64 {
	h, g := a.f.Penalty, a.f.SmoothGradient()
	sum, _ := h.SmoothChange(a.f.All, a.f.X, a.x)
	sum += h.LinearChange(a.f.All, a.f.X, a.x)
	var curvature float64
	for j, from := range a.f.X {
		by := a.x[j] - from
		sum += g[j] * by
		curvature += (a.offset[j] + a.hx[j] - g[j]) * by
	}
	if curvature < 0 {
		return math.NaN()
	}
	return sum + curvature/2
}
