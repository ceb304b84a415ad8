package family

// Squares is r²/2.
type Squares struct{}

// Traits implements Family.
func (Squares) Traits() Traits { return Traits{OfResidual: true, Quadratic: true} }

// Check implements Family.
func (Squares) Check(t Targets) error { return t.checkSize() }

// Evaluate implements Family.
func (Squares) Evaluate(z, _ []float64, t Terms) {
	value, slope, curvature := t.Value[:len(z)], t.Slope[:len(z)], t.Curvature[:len(z)]
	for i, r := range z {
		value[i], slope[i], curvature[i] = r*r/2, r, 1
	}
}

// SafeCurvatures implements Family.
func (Squares) SafeCurvatures(dst, _, _, _ []float64) {
	for i := range dst {
		dst[i] = 1
	}
}

// Location implements Family.
func (Squares) Location(b, w []float64) float64 { return mean(b, w) }

// Mean implements Family.
func (Squares) Mean(dst, predictions []float64) { copy(dst, predictions) }

// FenchelGap implements Convex.
func (Squares) FenchelGap(r, _, _, u float64) float64 { return (r - u) * (r - u) / 2 }
