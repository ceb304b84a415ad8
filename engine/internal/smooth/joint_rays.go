package smooth

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/twometric/twometric/engine/internal/scratch"
)

// Recession implements Function. It looks for a ray along which no term ever rises and some fall.
func (f *Joint) Recession(r Ray) Recession {
	// Each class has some weight, so intercepts alone never recede.
	if r.Slope != 0 || r.Curvature != 0 || slices.Min(r.Which) >= f.A.Coefficients() {
		return NoRecession
	}
	f.columns.Select(r.Which)
	f.columns.Combine(r.Direction, f.dz)
	switch fall, rise := f.Likelihood.Extremes(f.dz, nil); {
	case fall < longRay:
		return NoRecession
	case rise > 1e-3*fall:
		return Inconclusive
	case rise == 0 || f.separates(r.Direction) || f.separates(withoutNegligibleParts(r.Which, r.Direction, f.A.Norm)):
		return Receding
	}
	return Inconclusive
}

// separates judges each argument against the size of its own terms, along a ray of the selection.
func (f *Joint) separates(ray []float64) bool {
	doubt := make([]float64, f.A.Rows)
	for place, d := range ray {
		block, column := f.columns.Column(place)
		part := f.A.Part(doubt, block)
		for i, a := range column.Value {
			if column.Index != nil {
				i = int(column.Index[i])
			}
			part[i] += separationTolerance * math.Abs(a*d)
		}
	}
	f.columns.Combine(ray, f.dz)
	if _, rise := f.Likelihood.Extremes(f.dz, doubt); rise > 0 {
		return false
	}
	floats.Scale(1e3, doubt)
	fall, _ := f.Likelihood.Extremes(f.dz, doubt)
	return fall > longRay
}

// Flatten implements Flattener. Far along a ray, the Hessian has next to no curvature left on it.
func (f *Joint) Flatten(which []int, ray []float64, steps int) bool {
	h, length, unscaled := f.NewHessian(), scratch.Pack(nil, f.A.Norm, which), make([]float64, len(ray))
	h.Update(0)
	h.Select(which)
	floats.Mul(ray, length)
	isLeft := flatten(ray, steps, func(v, out []float64) {
		h.Product(floats.DivTo(unscaled, v, length), out)
		floats.Div(out, length)
	})
	floats.Div(ray, length)
	return isLeft
}
