package family

import (
	"math"

	"github.com/twometric/twometric/engine/internal/robust"
)

// Quantile is the pinball loss at the level τ: −τr where the residual r = z − b is below 0, and (1 − τ)r above.
type Quantile struct{ Level float64 }

// Traits implements Family.
func (Quantile) Traits() Traits { return Traits{OfResidual: true, Kinked: true} }

// Check implements Family.
func (Quantile) Check(t Targets) error { return t.checkSize() }

// Evaluate implements Family. The slope at the kink is 0, which is one of its subgradients.
func (q Quantile) Evaluate(z, _ []float64, t Terms) {
	for i, r := range z {
		slope := 0.0
		if r != 0 {
			slope = math.Copysign(0.5, r) + (0.5 - q.Level)
		}
		t.Value[i], t.Slope[i], t.Curvature[i] = slope*r, slope, 0
	}
}

// SafeCurvatures implements Family.
func (Quantile) SafeCurvatures(dst, r, _, slope []float64) { reweight(dst, r, slope) }

// Location implements Family, and is exact.
func (q Quantile) Location(b, w []float64) float64 {
	return make(robust.Sample, 0, len(b)).Fill(b, w).Quantile(q.Level)
}

// Mean implements Family.
func (Quantile) Mean(dst, predictions []float64) { copy(dst, predictions) }

// Pieces implements Piecewise.
func (q Quantile) Pieces(float64) Pieces { return Pieces{Least: -q.Level, Most: 1 - q.Level} }

// FenchelGap implements Convex.
func (q Quantile) FenchelGap(r, _, value, u float64) float64 {
	if u < -q.Level || u > 1-q.Level {
		return math.Inf(1)
	}
	return max(value-u*r, 0) // A fused multiply-add may round it below.
}
