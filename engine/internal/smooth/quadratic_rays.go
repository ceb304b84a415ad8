package smooth

import "math"

// Recession looks for negative curvature, or for none and a negative slope.
func (t *Quadratic) Recession(r Ray) Recession {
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

// Flatten implements Flattener.
func (t *Quadratic) Flatten(which []int, ray []float64, steps int) bool {
	return flatten(ray, steps, t.nullSpaceProduct(which, nil))
}

// nullSpaceProduct implements nullSpaceRays.
func (t *Quadratic) nullSpaceProduct(which []int, _ []float64) func(v, out []float64) {
	t.columns.Select(which)
	return func(v, out []float64) {
		image := t.columns.Image(v)
		for k, j := range which {
			out[k] = image[j]
		}
	}
}
