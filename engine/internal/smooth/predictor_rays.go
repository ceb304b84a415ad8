package smooth

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

const (
	// longRay is the change of a prediction that shows a ray to be more than
	// noise: Newton steps towards infinity change some prediction by about 1.
	longRay = 0.1
	// negligibleShare of a ray's largest part is what the converging coordinates
	// leave in a step towards infinity.
	negligibleShare = 1e-6
	// RayTolerance is the relative change of the data's entries within which
	// the samples count as separable, and a row as unmoved by a ray.
	RayTolerance = 1e-8
)

// A recessionRule says along which changes of z a loss falls for ever.
type recessionRule interface {
	// extremes is as in [family.Likelihood].
	extremes(dz, doubt []float64) (fall, rise float64)
	// recedesByIntercept reports whether intercepts alone may make it fall for ever.
	recedesByIntercept() bool
	nullSpaceRays
}

// Recession implements Function. It looks for a ray along which no term of the loss ever rises and some
// fall, such as one that separates classes, or drives zero counts to a rate of 0.
func (p *predictor) Recession(r Ray) Recession {
	// Most penalised fits ask only about intercepts, which need no pass.
	if r.Slope != 0 || r.Curvature != 0 || slices.Min(r.Which) >= p.width*p.features() && !p.loss.recedesByIntercept() {
		return NoRecession
	}
	p.columns.Select(r.Which)
	p.columns.Combine(r.Direction, p.dz)
	switch fall, rise := p.loss.extremes(p.dz, nil); {
	case fall < longRay:
		return NoRecession
	case rise > 1e-3*fall:
		return Inconclusive
	case rise == 0 || p.separates(r.Which, r.Direction) || p.separates(r.Which, withoutNegligibleParts(r.Which, r.Direction, p.Lengths())):
		return Receding
	}
	return Inconclusive
}

// separates judges each entry of z against the size of its own terms, so that one huge row cannot hide the
// others. The ray's coordinates must be selected.
func (p *predictor) separates(which []int, ray []float64) bool {
	doubt := make([]float64, len(p.dz))
	p.operator.Fetch(which)
	for k, j := range which {
		part, column := p.part(doubt, j)
		for i, a := range p.matrix.Entries(column) {
			part[i] += RayTolerance * math.Abs(a*ray[k])
		}
	}
	p.columns.Combine(ray, p.dz)
	if _, rise := p.loss.extremes(p.dz, doubt); rise > 0 {
		return false
	}
	floats.Scale(1e3, doubt)
	fall, _ := p.loss.extremes(p.dz, doubt)
	return fall > longRay
}

func withoutNegligibleParts(which []int, ray, length []float64) []float64 {
	var largest float64
	for k, j := range which {
		largest = max(largest, math.Abs(ray[k])*length[j])
	}
	ray = slices.Clone(ray)
	for k, j := range which {
		if math.Abs(ray[k])*length[j] < negligibleShare*largest {
			ray[k] = 0
		}
	}
	return ray
}

// Flatten implements Flattener.
func (p *predictor) Flatten(which []int, ray []float64, steps int) bool {
	return flattenIn(p.team, p.loss, which, ray, p.Lengths(), steps)
}

// MayHaveFaded reports whether some term of a loss has fallen so far that the point may lie along a ray, with its gradient too small to show it.
func MayHaveFaded(f Function) bool {
	switch f := f.(type) {
	case *Linear:
		return f.Traits().MayRecede && f.hasFlatSample()
	case *Joint:
		return f.state.LeastMass() < flatSlope*f.totalWeight/float64(len(f.W))
	}
	return false
}
