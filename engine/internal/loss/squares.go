package loss

// Squares is r²/2.
type Squares struct{}

// Traits implements Loss.
func (Squares) Traits() Traits { return Traits{OfResidual: true, Quadratic: true} }

// Evaluate implements Loss.
func (Squares) Evaluate(z, _ []float64, t Terms) {
	for i, r := range z {
		t.Value[i], t.Slope[i], t.Curvature[i] = r*r/2, r, 1
	}
}

// SafeCurvature implements Loss.
func (Squares) SafeCurvature(_, _, _ float64) float64 { return 1 }

// Location implements Loss.
func (Squares) Location(b, w []float64) float64 { return mean(b, w) }

// FenchelGap implements Convex.
func (Squares) FenchelGap(r, _, _, u float64) float64 { return (r - u) * (r - u) / 2 }
