package smooth

import (
	"slices"

	"github.com/twometric/twometric/engine/internal/kernel"
)

// flatten takes a ray towards the null space of a semidefinite matrix, by at most
// so many steps of conjugate gradients. It returns false if next to nothing is left.
func flatten(ray []float64, steps int, product func(v, out []float64)) bool {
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
