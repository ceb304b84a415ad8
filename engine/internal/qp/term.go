package qp

import "math"

// A Term is a convex function of one number. It is infinite outside Lower and Upper. Within them
// it is 0 at the Kink, and has the slopes Left ≤ Right on the two sides of that.
type Term struct {
	Lower, Upper      float64
	Kink, Left, Right float64
	// Softness, for a row, rounds the corners: the term is taken of cᵀx − r, at the cost r²/(2·Softness).
	// So it makes a square of an equality, and Huber's loss of a kink.
	Softness float64
}

// Free is the term that is 0 everywhere.
func Free() Term { return Term{Lower: math.Inf(-1), Upper: math.Inf(1)} }

// Clip returns the value within the bounds that is nearest v.
func (t *Term) Clip(v float64) float64 { return clip(v, t.Lower, t.Upper) }

// NearestBreak returns the bound or the kink that is nearest v, or 0 if that is nearer.
func (t *Term) NearestBreak(v float64) float64 {
	nearest := t.Clip(0)
	for _, edge := range [3]float64{t.Clip(t.Kink), t.Lower, t.Upper} {
		if math.Abs(v-edge) < math.Abs(v-nearest) {
			nearest = edge
		}
	}
	return nearest
}

func (t *Term) isFixed() bool { return t.Lower == t.Upper }
func (t *Term) hasKink() bool { return t.Left < t.Right && t.Lower < t.Kink && t.Kink < t.Upper }

// isLinear reports whether the term has no break at all.
func (t *Term) isLinear() bool {
	return math.IsInf(t.Lower, -1) && math.IsInf(t.Upper, 1) && t.Left == t.Right
}

// linear is the term at v, without its bounds.
func (t *Term) linear(v float64) float64 {
	if v > t.Kink {
		return t.Right * (v - t.Kink)
	}
	return t.Left * (v - t.Kink)
}

// Domain is the interval of the slopes that the term has anywhere, which a multiplier must lie in.
func (t *Term) Domain() (least, most float64) {
	least, most = math.Inf(-1), math.Inf(1)
	if math.IsInf(t.Lower, -1) {
		least = t.Left
	}
	if math.IsInf(t.Upper, 1) {
		most = t.Right
	}
	return least, most
}

// Gap is the Fenchel gap at the value high + low and a multiplier y within the Domain: how far the
// term less y times the value lies above its least. A value just outside the bounds may make that negative.
func (t *Term) Gap(high, low, y float64) (gap float64) {
	if t.Softness > 0 {
		slope := clip((high-t.Kink)/t.Softness, t.Left, t.Right)
		own := high - t.Softness*slope
		if own != t.Clip(own) {
			own = t.Clip(own)
			slope = (high - own) / t.Softness
		}
		gap, high, low = t.Softness*(slope-y)*(slope-y)/2, own, 0
	}
	best := t.Clip(t.Kink)
	if y > t.Right {
		best = t.Upper
	} else if y < t.Left {
		best = t.Lower
	}
	// The way from best to the value is summed on each side of the kink, so that nothing cancels.
	way := high - best + low
	right := max(way, t.Kink-best) - max(0, t.Kink-best)
	return gap + (t.Right-y)*right + (t.Left-y)*(way-right)
}

// A place is where a value lies on its term: on one of three breaks, or on a linear piece between them.
// A term without a kink has only the left piece.
type place int8

const (
	atLower place = iota
	onLeft
	atKink
	onRight
	atUpper
)

func (p place) isBreak() bool { return p&1 == 0 }

// span is the interval of the values at a place.
func (t *Term) span(p place) (from, to float64) {
	switch {
	case p == atLower:
		return t.Lower, t.Lower
	case p == atUpper:
		return t.Upper, t.Upper
	case !t.hasKink():
		return t.Lower, t.Upper
	case p == onLeft:
		return t.Lower, t.Kink
	case p == onRight:
		return t.Kink, t.Upper
	}
	return t.Kink, t.Kink
}

// slopes is the interval of the multipliers at a place.
func (t *Term) slopes(p place) (least, most float64) {
	left, right := t.Left, t.Right
	if t.Kink <= t.Lower {
		left = right
	} else if t.Kink >= t.Upper {
		right = left
	}
	switch {
	case t.isFixed():
		return math.Inf(-1), math.Inf(1)
	case p == atLower:
		return math.Inf(-1), left
	case p == onLeft:
		return left, left
	case p == atKink:
		return left, right
	case p == onRight:
		return right, right
	}
	return right, math.Inf(1)
}

// next is the place beside p, above it for a step of 1 and below it for −1.
func (t *Term) next(p, step place) place {
	switch {
	case t.hasKink():
		return p + step
	case p.isBreak():
		return onLeft
	case step > 0:
		return atUpper
	}
	return atLower
}

// nearestPlace is p, unless the term has changed so that it has no such place.
func (t *Term) nearestPlace(p place) place {
	switch {
	case t.isFixed():
		return atLower
	case p == atLower && math.IsInf(t.Lower, -1), p == atUpper && math.IsInf(t.Upper, 1), (p == atKink || p == onRight) && !t.hasKink():
		return onLeft
	}
	return p
}

func clip(v, from, to float64) float64 {
	switch {
	case v < from:
		return from
	case v > to:
		return to
	}
	return v
}
