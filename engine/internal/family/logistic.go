package family

import (
	"math"

	"github.com/twometric/twometric/engine/internal/kernel"
)

// Logistic is log(1 + e^(−yz)), for labels y = ±1.
type Logistic struct{ twoClasses }

// Traits implements Family.
func (Logistic) Traits() Traits { return Traits{SelfConcordant: true, LogOdds: true} }

// Check implements Family.
func (Logistic) Check(t Targets) error { return t.checkTwoClasses("logistic") }

// Classify implements Classifier. Even odds go to the negative class.
func (Logistic) Classify(probabilities []float64, z float64) int {
	likelier, odds := count(z > 0), math.Exp(-math.Abs(z))
	probabilities[likelier], probabilities[1-likelier] = 1/(1+odds), odds/(1+odds)
	return likelier
}

// Mean implements Family: the probability of the positive class.
func (Logistic) Mean(dst, predictions []float64) {
	for i, z := range predictions {
		dst[i] = 1 / (1 + math.Exp(-z))
	}
}

// Evaluate implements Family.
func (Logistic) Evaluate(z, y []float64, t Terms) {
	kernel.Logistic(t.Value, t.Slope, t.Curvature, z, y)
}

// SafeCurvatures implements Family. It exceeds the true curvature only for a
// sample far on the wrong side.
func (Logistic) SafeCurvatures(dst, z, _, slope []float64) {
	for i := range dst {
		dst[i] = math.Abs(slope[i]) / (4 + 2*math.Abs(z[i]))
	}
}

// Location implements Family: the log-odds.
func (Logistic) Location(y, w []float64) float64 {
	var positive, negative float64
	for i, label := range y {
		positive += w[i] * (1 + label)
		negative += w[i] * (1 - label)
	}
	if positive == 0 || negative == 0 {
		return 0
	}
	return math.Log(positive) - math.Log(negative)
}

// FenchelGap implements Convex.
func (Logistic) FenchelGap(z, y, value, u float64) float64 {
	p := -y * u
	if p < 0 || p > 1 {
		return math.Inf(1)
	}
	gap := value - u*z
	if p > 0 && p < 1 {
		gap += p*math.Log(p) + (1-p)*math.Log1p(-p)
	}
	return max(gap, 0)
}

// Recession implements Receding.
func (Logistic) Recession(y float64) float64 { return y }

// Cause implements Receding.
func (Logistic) Cause() string { return "The classes are separable" }
