package family

import "math"

// SquaredHinge is max(0, 1 − yz)²/2, for labels y = ±1.
type SquaredHinge struct{ twoClasses }

// Traits implements Family.
func (SquaredHinge) Traits() Traits { return Traits{} }

// Check implements Family.
func (SquaredHinge) Check(t Targets) error { return t.checkTwoClasses("squared_hinge") }

// Classify implements Classifier.
func (SquaredHinge) Classify(probabilities []float64, z float64) int {
	probabilities[1] = hingeProbability(z)
	probabilities[0] = 1 - probabilities[1]
	return count(z > 0)
}

// hingeProbability is the positive class's at which z has the least expected loss (Zhang,
// "Statistical behavior and consistency of classification methods based on convex risk minimization").
func hingeProbability(z float64) float64 { return (1 + min(max(z, -1), 1)) / 2 }

// Mean implements Family.
func (SquaredHinge) Mean(dst, predictions []float64) {
	for i, z := range predictions {
		dst[i] = hingeProbability(z)
	}
}

// Evaluate implements Family.
func (SquaredHinge) Evaluate(z, y []float64, t Terms) {
	for i, v := range z {
		short := 1 - y[i]*v
		isShort := float64(count(short > 0))
		short *= isShort
		t.Value[i], t.Slope[i], t.Curvature[i] = short*short/2, -y[i]*short, isShort
	}
}

// SafeCurvatures implements Family. It fades with the room that a sample has beyond the margin.
func (SquaredHinge) SafeCurvatures(dst, z, y, _ []float64) {
	for i := range dst {
		margin := max(y[i]*z[i], 1)
		dst[i] = 1 / (margin * margin)
	}
}

// IsFlat implements Hinged.
func (SquaredHinge) IsFlat(slope float64) bool { return math.Abs(slope) < 1e-10 }

// Pieces implements Piecewise.
func (SquaredHinge) Pieces(y float64) Pieces {
	if y > 0 {
		return Pieces{Kink: 1, Least: math.Inf(-1), Softness: 1}
	}
	return Pieces{Kink: -1, Most: math.Inf(1), Softness: 1}
}

// Location implements Family.
func (SquaredHinge) Location(y, w []float64) float64 { return mean(y, w) }

// FenchelGap implements Convex.
func (SquaredHinge) FenchelGap(z, y, _, u float64) float64 {
	dual, short := -y*u, 1-y*z
	switch {
	case dual < 0:
		return math.Inf(1)
	case short > 0:
		return (short - dual) * (short - dual) / 2
	}
	return dual * (dual/2 - short)
}
