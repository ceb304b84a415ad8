package smooth

import (
	"math"

	"github.com/twometric/twometric/engine/internal/family"
	"github.com/twometric/twometric/engine/internal/kernel"
	"github.com/twometric/twometric/engine/internal/scratch"
)

// linearRays has each sample's direction of recession, once it is needed.
type linearRays struct {
	direction []float64
	// isOneWay means that every sample with any weight has the same direction. It is nil until it is needed.
	isOneWay *bool
}

func (l *Linear) findDirections() {
	r, loss := &l.rays, l.Family.(family.Receding)
	if len(r.direction) > 0 {
		return
	}
	r.direction = scratch.Resize(r.direction, len(l.B))
	for i, b := range l.B {
		r.direction[i] = loss.Recession(b)
	}
}

func (l *Linear) recedesByIntercept() bool {
	if l.rays.isOneWay == nil {
		loss, least, most := l.Family.(family.Receding), math.Inf(1), math.Inf(-1)
		for i := 0; i < len(l.B) && (most < 0 || least > 0); i++ {
			if direction := loss.Recession(l.B[i]); l.W[i] > 0 {
				least, most = min(least, direction), max(most, direction)
			}
		}
		l.rays.isOneWay = new(most < 0 || least > 0)
	}
	return *l.rays.isOneWay
}

func (l *Linear) extremes(dz, doubt []float64) (fall, rise float64) {
	l.findDirections()
	for i, direction := range l.rays.direction {
		// up is the part of dz along which the sample's loss eventually grows.
		up, margin := -direction*dz[i], 0.0
		if direction == 0 {
			up = math.Abs(dz[i])
		}
		if doubt != nil {
			margin = doubt[i]
		}
		if l.W[i] > 0 {
			fall, rise = max(fall, -up-margin), max(rise, up-margin)
		}
	}
	return fall, rise
}

// flatSlope is that below which a sample whose loss can fall for ever may be doing so.
const flatSlope = 1e-6

func (l *Linear) isFlatSample(i int) bool {
	return l.rays.direction[i] != 0 && math.Abs(l.terms.Slope[i]) < flatSlope
}

func (l *Linear) hasFlatSample() bool {
	l.findDirections()
	for i, w := range l.W {
		if w > 0 && l.isFlatSample(i) {
			return true
		}
	}
	return false
}

// nullSpaceProduct implements nullSpaceRays. Far along a ray, the samples whose loss falls on it have no
// curvature left, and the ray must leave the other samples' predictions as they are.
func (l *Linear) nullSpaceProduct(which []int, _ []float64) func(v, out []float64) {
	l.findDirections()
	curvatures := make([]float64, len(l.W))
	for i := range curvatures {
		if !l.isFlatSample(i) {
			curvatures[i] = l.W[i] * l.MeanCurvature()
		}
	}
	l.columns.Select(which)
	return func(v, out []float64) {
		l.columns.Combine(v, l.dz)
		kernel.Mul(l.dz, l.dz, curvatures)
		l.columns.Dots(l.dz, out)
	}
}
