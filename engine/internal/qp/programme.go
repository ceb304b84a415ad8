// Package qp solves convex quadratic programmes exactly, in two stages that share one sparse
// quasi-definite factor. Regularised interior-point steps find the face on which the solution lies.
// Two-metric steps then finish on that face, so that each bound and each kink is met exactly.
//
// The rows may be dependent, the Hessian singular, and the solution not unique. The package
// knows nothing of losses or penalties: a bound, a constraint, an ℓ1 term and a sample of a
// quantile regression are each a [Term].
//
// Vectors are by node. The variables come first, then the rows, and then the samples.
package qp

import "github.com/twometric/twometric/engine/internal/sparse"

// A Programme is to minimise
//
//	Value + Gradientᵀd + dᵀHd/2 + Σ Terms[j](xⱼ) + Σ Terms[n+i](cᵢᵀx),  where d = x − Origin.
//
// Between solves its numbers may change, but not those of its rows, nor where H has entries.
type Programme struct {
	Value            float64
	Gradient, Origin []float64
	// GradientSize, unless it is nil, has the size of the terms that were summed for each entry of the Gradient.
	GradientSize []float64
	// Hessian has H's entries off the diagonal, from both triangles. It may have no lines.
	Hessian  sparse.Lines
	Diagonal []float64
	// Rows are the cᵢ.
	Rows sparse.Lines
	// Samples, unless it is nil, has further rows. The Hessian must then be diagonal.
	Samples Samples
	Terms   []Term
}

// Samples are the rows of a tall matrix A. They are eliminated before the factor sees them, which
// leaves the work to a Gram matrix.
type Samples interface {
	// Combine sets out = A·x, and Dots sets out = Aᵀy.
	Combine(x, out []float64)
	Dots(y, out []float64)
	// Typical is the root mean square of each column.
	Typical() []float64
	// Gram writes Aᵀdiag(w)A as a Programme's Hessian and Diagonal, with its entries in the same
	// places for any w. It returns false if that is too large, or was stopped.
	Gram(w []float64, graph *sparse.Lines, diagonal []float64) bool
}

// objective is that at a point with those values, where gradient is the quadratic's.
func (p *Programme) objective(value, multiplier, gradient []float64) float64 {
	sum := p.Value
	for j, origin := range p.Origin {
		sum += (p.Gradient[j] + gradient[j]) / 2 * (value[j] - origin)
	}
	for k := range p.Terms {
		t := &p.Terms[k]
		sum += t.linear(value[k]) + t.Softness*multiplier[k]*multiplier[k]/2
	}
	return sum
}
