package loss

import (
	"math"

	"github.com/twometric/twometric/engine/internal/kernel"
)

// Poisson is e^z − bz, for counts b ≥ 0.
type Poisson struct{}

// Traits implements Loss.
func (Poisson) Traits() Traits { return Traits{} }

// Evaluate implements Loss.
func (Poisson) Evaluate(z, b []float64, t Terms) {
	kernel.Exp(t.Curvature, z)
	for i, rate := range t.Curvature {
		t.Value[i], t.Slope[i] = rate-b[i]*z[i], rate-b[i]
	}
}

// SafeCurvature implements Loss. Far below the count, it is the slope of the
// secant to the sample's own minimiser.
func (Poisson) SafeCurvature(z, b, slope float64) float64 {
	if -slope <= 0.75*b {
		return 0
	}
	return -slope / (math.Log(b) - z)
}

// Location implements Loss.
func (Poisson) Location(b, w []float64) float64 {
	if rate := mean(b, w); rate > 0 {
		return math.Log(rate)
	}
	return 0
}

// FenchelGap implements Convex.
func (Poisson) FenchelGap(z, b, _, u float64) float64 {
	rate := b + u
	switch {
	case rate < 0:
		return math.Inf(1)
	case rate == 0:
		return math.Exp(z)
	}
	excess := z - math.Log(rate)
	return rate * (math.Expm1(excess) - excess)
}

// Recession implements Receding.
func (Poisson) Recession(b float64) float64 {
	if b == 0 {
		return -1
	}
	return 0
}
