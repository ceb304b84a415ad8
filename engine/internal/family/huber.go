package family

import "math"

// Huber is r²/2 up to |r| = s, then s(|r| − s/2), with s the Scale.
type Huber struct{ Scale float64 }

// Traits implements Family.
func (Huber) Traits() Traits { return Traits{OfResidual: true, Scaled: true, Tuning: 1.345} }

// Check implements Family.
func (Huber) Check(t Targets) error { return t.checkSize() }

// Evaluate implements Family.
func (h Huber) Evaluate(z, _ []float64, t Terms) {
	for i, r := range z {
		slope, curvature := r, 1.0
		if math.Abs(r) > h.Scale {
			slope, curvature = math.Copysign(h.Scale, r), 0
		}
		t.Value[i], t.Slope[i], t.Curvature[i] = slope*(r-slope/2), slope, curvature
	}
}

// SafeCurvatures implements Family.
func (Huber) SafeCurvatures(dst, r, _, slope []float64) { reweight(dst, r, slope) }

// Location implements Family.
func (Huber) Location(b, w []float64) float64 { return mean(b, w) }

// Mean implements Family.
func (Huber) Mean(dst, predictions []float64) { copy(dst, predictions) }

// Width implements HuberLike.
func (h Huber) Width() float64 { return h.Scale }

// Pieces implements Piecewise.
func (h Huber) Pieces(float64) Pieces { return Pieces{Least: -h.Scale, Most: h.Scale, Softness: 1} }

// FenchelGap implements Convex.
func (h Huber) FenchelGap(r, _, _, u float64) float64 {
	if math.Abs(u) > h.Scale {
		return math.Inf(1)
	}
	slope := min(max(r, -h.Scale), h.Scale)
	return (slope - u) * (r - (slope+u)/2)
}

// reweight sets dst to the weights of iteratively reweighted least squares, whose
// parabolas lie above a robust loss.
func reweight(dst, r, slope []float64) {
	for i := range dst {
		if dst[i] = 1; r[i] != 0 {
			dst[i] = slope[i] / r[i]
		}
	}
}
