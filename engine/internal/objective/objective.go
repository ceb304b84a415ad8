// Package objective joins a smooth function and a penalty into what a method
// minimises. Below, f is all that is differentiable: the function and the
// penalty's smooth part.
//
// Vectors are indexed by coordinate, and a list "which" says where they count.
package objective

import (
	"math"
	"slices"

	"github.com/twometric/twometric/engine/internal/penalty"
	"github.com/twometric/twometric/engine/internal/smooth"
	"github.com/twometric/twometric/engine/internal/team"
)

// Objective is a function plus a penalty, at the function's point. It keeps the
// gradient until the point's Version changes.
type Objective struct {
	// Traits are those of the whole, and Own those of the function alone.
	smooth.Traits
	Own smooth.Traits
	*smooth.Point
	Smooth smooth.Function
	// Penalty is set by SetPenalty. Only its Gamma may change in place, and
	// to or from 0 only by SetGamma.
	Penalty *penalty.Penalty
	// All lists every coordinate.
	All []int
	// Lookahead, up to 1, is about the next γ over this one. Screened allows for
	// two more such steps.
	Lookahead float64
	// Cancelled is the rounding error in the penalty's change for the step last tried, where its parts cancel.
	Cancelled float64

	team   *team.Team
	own    []float64      // the function's gradient
	ownAt  smooth.Version // when own was last right at every coordinate
	screen screen
	scale  []float64
	step   smooth.Step
	// mayRunOff is by coordinate, and empty until it is needed.
	mayRunOff []bool
}

// New returns the function with a penalty that has yet to be set. gradient is
// the function's at its point, or nil if that is not known; New keeps it.
func New(t *team.Team, f smooth.Function, gradient []float64) *Objective {
	n := len(f.Point().X)
	o := &Objective{
		Traits: f.Traits(), Own: f.Traits(), Point: f.Point(), Smooth: f, All: team.Take[int](t, n),
		team: t, own: gradient, scale: team.Take[float64](t, n),
		step: smooth.Step{Which: team.List[int](t, n), By: team.List[float64](t, n), To: team.List[float64](t, n)},
	}
	o.Lookahead, o.screen.live = 1, team.Take[int](t, n)[:0]
	if gradient == nil {
		o.own = team.Make[float64](t, n)
	} else {
		o.ownAt = o.Version
	}
	for j := range o.All {
		o.All[j] = j
	}
	return o
}

// SetPenalty replaces the penalty, within whose bounds the point must lie
// before a method starts.
func (o *Objective) SetPenalty(p *penalty.Penalty) {
	o.Penalty, o.screen.at, o.mayRunOff = p, smooth.Version{}, o.mayRunOff[:0]
	o.SetGamma(p.Gamma)
}

// SetGamma changes the penalty's γ, and the traits that depend on it.
func (o *Objective) SetGamma(gamma float64) {
	p := o.Penalty
	if (gamma == 0) != (p.Gamma == 0) {
		o.mayRunOff = o.mayRunOff[:0]
	}
	p.Gamma = gamma
	o.Convex, o.ConstantHessian = o.Own.Convex && p.Traits().IsConvex, o.Own.ConstantHessian && p.Traits().IsPiecewiseLinear
}

// MayRunOff is false for each coordinate along which the objective is sure to grow without limit.
func (o *Objective) MayRunOff() []bool {
	if len(o.mayRunOff) == 0 {
		o.mayRunOff = team.Regrow(o.team, o.mayRunOff, len(o.X))
		isSure := o.BoundedBelow && o.Penalty.Traits().IsConvex
		for j := range o.mayRunOff {
			o.mayRunOff[j] = !isSure || !o.Penalty.Grows(j)
		}
	}
	return o.mayRunOff
}

// MoveTo goes to a copy of x.
func (o *Objective) MoveTo(x []float64) {
	if !slices.Equal(x, o.X) {
		o.Smooth.MoveTo(x)
	}
}

// Value is the whole objective's.
func (o *Objective) Value() float64 { return o.Smooth.Value() + o.Penalty.Value(o.Support, o.X) }

// SmoothGradient returns the function's gradient, without the penalty's, in a
// vector that lasts until the point moves.
func (o *Objective) SmoothGradient() []float64 {
	if o.ownAt != o.Version {
		o.Smooth.Gradient(nil, o.own)
		o.ownAt = o.Version
	}
	return o.own
}

// Gradient returns ∇f, in a vector that lasts until the point moves.
func (o *Objective) Gradient() []float64 {
	o.SmoothGradient()
	return o.withPenalty(o.All)
}

// PartialGradient is Gradient, but right only at which.
func (o *Objective) PartialGradient(which []int) []float64 {
	if o.ownAt != o.Version && len(which) > 0 {
		o.Smooth.Gradient(which, o.own)
	}
	return o.withPenalty(which)
}

// withPenalty adds the penalty's gradient to the function's, on which.
func (o *Objective) withPenalty(which []int) []float64 {
	return o.Penalty.Gradient(which, o.X, o.own, o.typicalInBlock)
}

// Scales returns, at which, the sizes against which the gradient's entries are
// small or large. They change with units just as the gradient does.
func (o *Objective) Scales(which []int) []float64 {
	o.Smooth.Scales(which, o.scale)
	o.Penalty.AddScales(which, o.X, o.scale)
	return o.scale
}

// Try returns f(to) − f(X), where the two differ at most on which, or +Inf if
// that is not finite. moves is false if to is X.
func (o *Objective) Try(which []int, to []float64) (change float64, moves bool) {
	s := &o.step
	s.Which, s.By, s.To = slices.Grow(s.Which[:0], len(which)), slices.Grow(s.By[:0], len(which)), slices.Grow(s.To[:0], len(which))
	for _, j := range which {
		by := to[j] - o.X[j]
		if by == 0 {
			continue
		}
		if !(math.Abs(by) <= math.MaxFloat64) {
			return math.Inf(1), true
		}
		s.Which, s.By, s.To = append(s.Which, j), append(s.By, by), append(s.To, to[j])
	}
	if len(s.Which) == 0 {
		return 0, false
	}
	change, o.Cancelled = o.Penalty.SmoothChange(s.Which, o.X, to)
	change += o.Smooth.Try(s)
	if !(math.Abs(change) <= math.MaxFloat64) {
		return math.Inf(1), true
	}
	return change, true
}

// Accept moves to the point last tried.
func (o *Objective) Accept() { o.Smooth.Accept(&o.step) }

// LastStep returns the step last tried.
func (o *Objective) LastStep() *smooth.Step { return &o.step }

// Refresh recomputes the function from X alone. It keeps the gradient if that
// changes it by less than the negligible share of Scales, and reports whether it did.
func (o *Objective) Refresh(negligible float64) (gradientHolds bool) {
	if o.Smooth.Refresh(negligible) {
		return true
	}
	o.ownAt, o.screen.at = smooth.Version{}, smooth.Version{}
	return false
}

// Positive turns entry j of the diagonal of f's Hessian into a number fit to
// divide by and to measure shifts against.
func (o *Objective) Positive(j int, diagonal float64) float64 {
	// A nonconvex diagonal passes through 0, where a step must stay moderate. A
	// convex one may be truly tiny, and is only kept from underflow.
	floor := 1e-2
	if o.Own.Convex {
		floor = 1e-30
	}
	if positive := max(math.Abs(diagonal), floor*o.Smooth.TypicalCurvature(j)); positive > 0 {
		return positive
	}
	return 1
}

// Typical is a positive number with the units of ∂²f/∂xⱼ², found without the Hessian.
func (o *Objective) Typical(j int) float64 {
	if typical := o.Smooth.TypicalCurvature(j) + o.Penalty.Curvature(j); typical > 0 {
		return typical
	}
	return 1
}

// typicalInBlock is Typical with a floor for a Huber-like loss. Where that loss is linear its curvature is
// near 0, and would be no scale for a block's curvature.
func (o *Objective) typicalInBlock(j int) float64 {
	const share = 0.01
	if slope := o.Penalty.Gamma * o.Penalty.Strength(j); o.IsHuberLike && o.Smooth.Value() > 0 {
		return max(o.Typical(j), share*slope/o.Smooth.Value()*slope)
	}
	return o.Typical(j)
}

// Noise is that share of the objective, or its rounding error if that is more.
func (o *Objective) Noise(share float64) float64 {
	return max(share*math.Abs(o.Value()), o.Smooth.Resolution())
}
