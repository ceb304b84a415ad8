package family

import (
	"fmt"
	"math"

	"github.com/twometric/twometric/engine/internal/kernel"
)

// Binomial is log(1 + e^z) − bz, for a proportion b.
type Binomial struct{}

// Traits implements Family.
func (Binomial) Traits() Traits { return Traits{SelfConcordant: true, LogOdds: true} }

// Check implements Family.
func (Binomial) Check(t Targets) error {
	var hasSuccess, hasFailure bool
	for i, v := range t.B {
		if v < 0 || v > 1 {
			return fmt.Errorf("%s[%d] is %v; the binomial loss expects a proportion from 0 to 1, with the number of trials in sample_weights", t.Name, i, v)
		}
		if t.hasWeight(i) {
			hasSuccess, hasFailure = hasSuccess || v > 0, hasFailure || v < 1
		}
	}
	if t.Intercept && hasSuccess != hasFailure {
		return fmt.Errorf("%s has only one class, all 0 or all 1, so no finite intercept fits it; expected both successes and failures", t.Name)
	}
	return nil
}

// Evaluate implements Family. It works from e^(−|z|), which cannot overflow.
func (Binomial) Evaluate(z, b []float64, t Terms) {
	odds := t.Curvature[:len(z)]
	for i, v := range z {
		odds[i] = -math.Abs(v)
	}
	kernel.Exp(odds, odds)
	kernel.Log1p(t.Value, odds)
	for i, v := range z {
		side, likelier := float64(count(v > 0)), 1/(1+odds[i])
		rarer := odds[i] * likelier
		t.Value[i] += (side - b[i]) * v
		t.Slope[i], t.Curvature[i] = side-b[i]+(1-2*side)*rarer, rarer*likelier
	}
}

// SafeCurvatures implements Family, as for Logistic.
func (Binomial) SafeCurvatures(dst, z, b, slope []float64) {
	Logistic{}.SafeCurvatures(dst, z, b, slope)
}

// Location implements Family: the log-odds.
func (Binomial) Location(b, w []float64) float64 {
	if p := mean(b, w); 0 < p && p < 1 {
		return math.Log(p) - math.Log1p(-p)
	}
	return 0
}

// Mean implements Family.
func (Binomial) Mean(dst, predictions []float64) { Logistic{}.Mean(dst, predictions) }

// Floor implements Floored.
func (Binomial) Floor(dst, b []float64) {
	for i, p := range b {
		dst[i] = entropy(p, 1-p)
	}
}

// entropy is that of two probabilities that sum to 1.
func entropy(p, q float64) float64 {
	rarer := min(p, q)
	if rarer == 0 {
		return 0
	}
	return -rarer*math.Log(rarer) - (1-rarer)*math.Log1p(-rarer)
}

// FenchelGap implements Convex.
func (Binomial) FenchelGap(z, b, value, u float64) float64 {
	p, q := b+u, (1-b)-u
	if p < 0 || q < 0 {
		return math.Inf(1)
	}
	return max(value-u*z-entropy(p, q), 0)
}

// Recession implements Receding.
func (Binomial) Recession(b float64) float64 { return float64(count(b == 1) - count(b == 0)) }

// Cause implements Receding.
func (Binomial) Cause() string { return "Some proportions of 0 or 1 are separable from the rest" }
