package family

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/twometric/twometric/engine/internal/kernel"
)

// Poisson is e^z − bz, for counts b ≥ 0.
type Poisson struct{}

// Traits implements Family.
func (Poisson) Traits() Traits {
	return Traits{SlopeIsError: true, SelfConcordant: true, LogRate: true}
}

// Check implements Family.
func (Poisson) Check(t Targets) error {
	for i, v := range t.B {
		if v < 0 {
			return fmt.Errorf("%s[%d] is %v; the poisson loss expects counts, 0 or more", t.Name, i, v)
		}
	}
	return t.checkSize()
}

// Evaluate implements Family.
func (Poisson) Evaluate(z, b []float64, t Terms) {
	kernel.Exp(t.Curvature, z)
	rate := t.Curvature[:len(z)]
	copy(t.Slope, rate)
	kernel.Axpy(-1, b[:len(z)], t.Slope)
	kernel.Mul(t.Value, z, b)
	floats.SubTo(t.Value[:len(z)], rate, t.Value[:len(z)])
}

// SafeCurvatures implements Family. Far below the count, it is the slope of the
// secant to the sample's own minimiser.
func (Poisson) SafeCurvatures(dst, z, b, slope []float64) {
	logsOrZeros(dst, b[:len(dst)])
	for i, logarithm := range dst {
		// An index spares a branch that cannot be predicted.
		dst[i] = [2]float64{0, slope[i] / (z[i] - logarithm)}[count(-slope[i] > 0.75*b[i])&1]
	}
}

// Location implements Family.
func (Poisson) Location(b, w []float64) float64 {
	if rate := mean(b, w); rate > 0 {
		return math.Log(rate)
	}
	return 0
}

// Mean implements Family.
func (Poisson) Mean(dst, predictions []float64) { kernel.Exp(dst, predictions) }

// Floor implements Floored: b − b log b.
func (Poisson) Floor(dst, b []float64) {
	logsOrZeros(dst, b)
	for i, v := range b {
		dst[i] = v - v*dst[i]
	}
}

// logsOrZeros sets dst to that of each positive b, and to 0 where b is 0.
func logsOrZeros(dst, b []float64) {
	// Below this, b − 1 has lost too many of b's digits for the fast kernel.
	const small = 1e-3
	for i, v := range b {
		dst[i] = v - 1 + float64(count(v < small))
	}
	kernel.Log1p(dst, dst[:len(b)])
	for i, v := range b {
		if count(v > 0)&count(v < small) != 0 {
			dst[i] = math.Log(v)
		}
	}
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

// Cause implements Receding.
func (Poisson) Cause() string { return "The rates of some zero counts can be driven to 0" }
