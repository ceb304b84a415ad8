package smooth

import (
	"math"
	"slices"

	"github.com/twometric/twometric/engine/internal/kernel"
)

// Recession looks for negative curvature, or for none and a negative slope.
func (t *quadratic) Recession(r Ray) Recession {
	which, ray, slope, curvature := r.Which, r.Direction, r.Slope, r.Curvature
	t.columns.Select(which)
	image := t.columns.Image(ray)
	var squares, slopeSize, fromX, fromXSize float64
	for k, j := range which {
		curvature += image[j] * ray[k]
		squares += (t.unit[j] * ray[k]) * (t.unit[j] * ray[k])
		slope, slopeSize = slope+t.c[j]*ray[k], slopeSize+math.Abs(t.c[j]*ray[k])
		fromX, fromXSize = fromX+t.qx[j]*ray[k], fromXSize+t.unit[j]*t.length*math.Abs(ray[k])
	}
	rounding := 4 * epsilon * math.Sqrt(float64(len(which))) * squares
	switch {
	case curvature < -100*rounding:
		return Receding
	case curvature > rounding:
		return NoRecession
	}
	// Along a null direction of Q, x adds nothing to the slope but rounding error.
	for j, v := range image {
		if math.Abs(v) > 1e-9*t.unit[j]*math.Sqrt(squares) {
			slope, slopeSize = slope+fromX, slopeSize+fromXSize
			break
		}
	}
	if slope < -1e-7*slopeSize {
		return Receding
	}
	return NoRecession
}

// Flatten implements Flattener, by conjugate gradients.
func (t *quadratic) Flatten(which []int, ray []float64, steps int) bool {
	t.columns.Select(which)
	product := func(v, out []float64) {
		image := t.columns.Image(v)
		for k, j := range which {
			out[k] = image[j]
		}
	}
	residual, image := make([]float64, len(ray)), make([]float64, len(ray))
	product(ray, residual)
	direction, squares := slices.Clone(residual), kernel.Dot(residual, residual)
	enough, least := epsilon*squares, 1e-3*largest(ray)
	for ; steps > 0 && squares > enough && largest(ray) > least; steps-- {
		product(direction, image)
		curvature := kernel.Dot(direction, image)
		if !(curvature > 0) {
			break
		}
		kernel.Axpy(-squares/curvature, direction, ray)
		kernel.Axpy(-squares/curvature, image, residual)
		previous := squares
		squares = kernel.Dot(residual, residual)
		for k, r := range residual {
			direction[k] = r + squares/previous*direction[k]
		}
	}
	return largest(ray) > least
}
