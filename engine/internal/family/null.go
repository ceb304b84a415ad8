package family

import (
	"cmp"
	"math"
	"slices"

	"github.com/twometric/twometric/engine/internal/kernel"
)

// nullLoss is the least loss of a model without features. It finds the intercept
// by Newton's steps, within a bracket that it halves when they fail.
func (s *Scorer) nullLoss() float64 {
	const mostSteps, tolerance = 200, 1e-14
	if !s.data.Intercept {
		loss, _, _ := s.atConstant(0)
		return loss
	}
	if s.recedes() {
		return s.baseline.Least
	}
	c, reach := s.guessConstant()
	if s.family.Traits().Kinked { // Its Location is exact.
		loss, _, _ := s.atConstant(c)
		return loss
	}
	lower, upper, best := math.Inf(-1), math.Inf(1), math.Inf(1)
	for range mostSteps {
		loss, slope, curvature := s.atConstant(c)
		best = min(best, loss)
		if slope > 0 {
			upper = c
		} else {
			lower = c
		}
		step := min(reach, math.Abs(slope)/max(curvature, 0))
		if slope == 0 || math.Abs(slope)*min(step, upper-lower) <= tolerance*math.Abs(loss) {
			break
		}
		c, reach = c-math.Copysign(step, slope), 2*reach
		if !(lower < c && c < upper) {
			c = lower/2 + upper/2
		}
		if !(lower < c && c < upper) {
			break
		}
	}
	return best
}

// guessConstant returns where to start, and the longest first step.
func (s *Scorer) guessConstant() (c, reach float64) {
	w := s.data.Weights
	if w == nil {
		w = slices.Repeat([]float64{1}, len(s.data.B))
	}
	c = s.family.Location(s.data.B, w)
	if s.family.Traits().OfResidual {
		return c, cmp.Or(slices.Max(s.data.B)-slices.Min(s.data.B), 1)
	}
	if s.data.Offset != nil {
		c -= mean(s.data.Offset, w)
	}
	return c, 1
}

// recedes reports whether every loss falls for ever the same way, as with one class.
func (s *Scorer) recedes() bool {
	receding, ok := s.family.(Receding)
	if !ok {
		return false
	}
	var way float64
	for i, b := range s.data.B {
		if s.data.Weights != nil && s.data.Weights[i] == 0 {
			continue
		}
		own := receding.Recession(b)
		if own == 0 || own == -way {
			return false
		}
		way = own
	}
	return true
}

// atConstant returns the loss of predicting c plus the offset, and its derivatives in c.
func (s *Scorer) atConstant(c float64) (loss, slope, curvature float64) {
	for at, w := range s.blocks() {
		z := s.spare(3, w)
		for i := range z {
			z[i] = c
		}
		if s.data.Offset != nil {
			kernel.Axpy(1, s.data.Offset[at:][:len(w)], z)
		}
		if s.family.Traits().OfResidual {
			kernel.Axpy(-1, s.data.B[at:][:len(w)], z)
		}
		t := s.evaluate(z, at, w)
		loss += kernel.Dot(w, t.Value)
		slope += kernel.Dot(w, t.Slope)
		curvature += kernel.Dot(w, t.Curvature)
	}
	return loss, slope, curvature
}
