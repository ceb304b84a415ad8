package family

import "math"

// Cauchy is (s²/2) log(1 + r²/s²), with s the Scale. It is not convex.
type Cauchy struct{ Scale float64 }

// Traits implements Family.
func (Cauchy) Traits() Traits { return Traits{OfResidual: true, Scaled: true, Tuning: 2.385} }

// Check implements Family.
func (Cauchy) Check(t Targets) error { return t.checkSize() }

// Evaluate implements Family.
func (c Cauchy) Evaluate(z, _ []float64, t Terms) {
	for i, r := range z {
		q := (r / c.Scale) * (r / c.Scale)
		weight, value := 1/(1+q), r*r/2
		if q > 0x1p-53 {
			value = c.Scale * c.Scale / 2 * math.Log1p(q)
		}
		t.Value[i], t.Slope[i], t.Curvature[i] = value, r*weight, weight*(2*weight-1)
	}
}

// SafeCurvatures implements Family.
func (Cauchy) SafeCurvatures(dst, r, _, slope []float64) { reweight(dst, r, slope) }

// Location implements Family.
func (Cauchy) Location(b, w []float64) float64 { return mean(b, w) }

// Mean implements Family.
func (Cauchy) Mean(dst, predictions []float64) { copy(dst, predictions) }
