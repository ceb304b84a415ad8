package loss

import "math"

// Cauchy is (s²/2) log(1 + r²/s²), with s the Scale. It is not convex.
type Cauchy struct{ Scale float64 }

// Traits implements Loss.
func (Cauchy) Traits() Traits { return Traits{OfResidual: true} }

// Evaluate implements Loss.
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

// SafeCurvature implements Loss.
func (Cauchy) SafeCurvature(r, _, slope float64) float64 { return reweighted(r, slope) }

// Location implements Loss.
func (Cauchy) Location(b, w []float64) float64 { return mean(b, w) }
