package family

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/twometric/twometric/engine/internal/kernel"
)

// Tweedie is e^((2−p)z)/(2−p) + b·e^((1−p)z)/(p−1), for amounts b ≥ 0 and a Power p
// in (1, 2]. At p = 2 its first term is z, and it is gamma regression.
type Tweedie struct{ Power float64 }

// Traits implements Family.
func (Tweedie) Traits() Traits {
	return Traits{SelfConcordant: true, LogRate: true, ExposureWeighs: true, Powered: true}
}

// Check implements Family.
func (f Tweedie) Check(t Targets) error {
	for i, v := range t.B {
		switch {
		case v < 0:
			return fmt.Errorf("%s[%d] is %v; the tweedie loss expects amounts, 0 or more", t.Name, i, v)
		case v == 0 && f.Power == 2 && t.hasWeight(i):
			return fmt.Errorf("%s[%d] is 0; gamma regression, at a loss_power of 2, expects amounts above 0, so use a power below 2", t.Name, i)
		}
	}
	return t.checkSize()
}

// Evaluate implements Family.
func (f Tweedie) Evaluate(z, b []float64, t Terms) {
	// An amount of 0 has no falling term, which must not overflow into a NaN.
	const largestExponent = 700
	up, down := 2-f.Power, f.Power-1
	rising, falling := floats.ScaleTo(t.Slope[:len(z)], up, z), floats.ScaleTo(t.Curvature[:len(z)], -down, z)
	for i, v := range falling {
		if v > largestExponent && b[i] == 0 {
			falling[i] = 0
		}
	}
	kernel.Exp(rising, rising)
	kernel.Exp(falling, falling)
	overUp, overDown := 1/up, 1/down
	for i, first := range z {
		rise, fall := rising[i], b[i]*falling[i]
		if up > 0 {
			first = rise * overUp
		}
		t.Value[i], t.Slope[i], t.Curvature[i] = first+fall*overDown, rise-fall, up*rise+down*fall
	}
}

// SafeCurvatures implements Family. Far from the amount, where the loss may be nearly
// straight, it is the slope of the secant to the sample's own minimiser.
func (Tweedie) SafeCurvatures(dst, z, b, slope []float64) {
	const far = 1.4
	logsOrZeros(dst, b[:len(dst)])
	for i, logarithm := range dst {
		if dst[i] = 0; b[i] > 0 && math.Abs(z[i]-logarithm) > far {
			dst[i] = slope[i] / (z[i] - logarithm)
		}
	}
}

// Location implements Family.
func (Tweedie) Location(b, w []float64) float64 { return Poisson{}.Location(b, w) }

// Mean implements Family.
func (Tweedie) Mean(dst, predictions []float64) { kernel.Exp(dst, predictions) }

// Floor implements Floored.
func (f Tweedie) Floor(dst, b []float64) {
	up := 2 - f.Power
	for i, v := range b {
		switch {
		case v == 0:
			dst[i] = 0
		case up == 0:
			dst[i] = math.Log(v) + 1
		default:
			dst[i] = math.Pow(v, up) / (up * (f.Power - 1))
		}
	}
}

// FenchelGap implements Convex. The conjugate has no closed form, so Newton's steps
// seek the point whose slope is u, and self-concordance bounds what they leave.
func (f Tweedie) FenchelGap(z, b, _, u float64) float64 {
	const mostSteps, nearness = 200, 1e-7
	up, down := 2-f.Power, f.Power-1
	rise, fall := math.Exp(up*z), 0.0
	switch {
	case b > 0:
		fall = b * math.Exp(-down*z)
	case u == 0:
		return rise / up
	}
	if b == 0 && u < 0 || up == 0 && u >= 1 {
		return math.Inf(1)
	}
	var step float64
	for range mostSteps {
		risen, fallen := rise*math.Exp(up*step), fall*math.Exp(-down*step)
		excess, curvature := risen-fallen-u, up*risen+down*fallen
		if math.Abs(excess) <= nearness*curvature {
			first := step
			if up > 0 {
				first = rise * math.Expm1(up*step) / up
			}
			return max(u*step-first-fall*math.Expm1(-down*step)/down, 0) + excess/curvature*excess
		}
		step -= math.Copysign(math.Log1p(math.Abs(excess)/curvature), excess)
	}
	return math.Inf(1)
}

// Recession implements Receding.
func (Tweedie) Recession(b float64) float64 { return Poisson{}.Recession(b) }

// Cause implements Receding.
func (Tweedie) Cause() string { return "The means of some zero amounts can be driven to 0" }
