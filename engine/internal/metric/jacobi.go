package metric

import (
	"slices"

	"github.com/twometric/twometric/engine/internal/kernel"
	"github.com/twometric/twometric/engine/internal/scratch"
	"github.com/twometric/twometric/engine/internal/smooth"
	"github.com/twometric/twometric/engine/internal/team"
)

// mostDiagonalError is how stale a preconditioner may be. The bound is for the
// worst row, so most entries are far better.
const mostDiagonalError = 0.5

// keptDiagonal holds the diagonal of a Hessian and its intercept's row, by
// coordinate, for as long as they are fit to precondition it.
type keptDiagonal struct {
	hessian    smooth.Hessian
	intercept  int   // or -1
	intercepts []int // of a smooth.Classed one

	diagonal, border []float64
	isKept           []bool
	staleness        float64
	damping          float64

	missing                      []int
	packedDiagonal, packedBorder []float64
}

func newKeptDiagonal(s Setup, hessian smooth.Hessian) *keptDiagonal {
	t, n := s.Team, len(s.F.X)
	k := &keptDiagonal{hessian: hessian, intercept: -1, diagonal: team.Take[float64](t, n), isKept: team.Make[bool](t, n), missing: team.List[int](t, n)}
	if bordered, ok := hessian.(smooth.Bordered); ok && s.F.Own.Convex {
		if j, exists := bordered.Intercept(); exists {
			k.intercept, k.border = j, team.Take[float64](t, n)
		}
	}
	if classed, ok := hessian.(smooth.Classed); ok && len(classed.Intercepts()) > 0 {
		k.intercepts, k.border = slices.Clone(classed.Intercepts()), team.Take[float64](t, n)
	}
	return k
}

func (k *keptDiagonal) forget() {
	k.staleness = 0
	clear(k.isKept)
}

// update brings the Hessian to the function's point, and computes the entries of
// which that are missing or stale.
func (k *keptDiagonal) update(which []int, damping float64) {
	k.staleness += k.hessian.Staleness() + max(damping-k.damping, k.damping-damping)
	k.hessian.Update(damping)
	k.damping = damping
	if !(k.staleness <= mostDiagonalError) {
		k.forget()
	}
	k.missing = k.missing[:0]
	for _, list := range [][]int{which, k.intercepts} {
		for _, j := range list {
			if !k.isKept[j] {
				k.missing, k.isKept[j] = append(k.missing, j), true
			}
		}
	}
	if len(k.missing) == 0 {
		return
	}
	k.hessian.Select(k.missing)
	k.packedDiagonal = scratch.Resize(k.packedDiagonal, len(k.missing))
	if k.border == nil {
		k.hessian.Diagonal(k.packedDiagonal)
	} else {
		k.packedBorder = scratch.Resize(k.packedBorder, len(k.missing))
		k.hessian.(interface{ Border(diagonal, row []float64) }).Border(k.packedDiagonal, k.packedBorder)
		scratch.Unpack(k.border, k.packedBorder, k.missing)
	}
	scratch.Unpack(k.diagonal, k.packedDiagonal, k.missing)
}

// A column that is nearly constant under the weights keeps this share of its diagonal.
const leastCentredShare = 1e-3

// centring is the diagonal preconditioner after the intercept has been
// eliminated, which is to centre the columns by the Hessian's weights. Columns of
// one sign, such as counts, otherwise make one eigenvalue very large and one very
// small, and each solve would have to find both again.
type centring struct {
	place         int // of the intercept, or -1 where there is no centring
	mean, inverse []float64
}

// prepare takes the diagonal, and the intercept's row, by coordinate.
func (c *centring) prepare(which []int, intercept int, diagonal, border []float64) {
	c.place = -1
	if intercept >= 0 {
		c.place = slices.Index(which, intercept)
	}
	if c.place < 0 {
		return
	}
	c.mean, c.inverse = scratch.Resize(c.mean, len(which)), scratch.Resize(c.inverse, len(which))
	inverse := 1 / diagonal[intercept]
	for k, j := range which {
		c.mean[k] = border[j] * inverse
		c.inverse[k] = 1 / max(diagonal[j]-c.mean[k]*border[j], leastCentredShare*diagonal[j])
	}
	c.mean[c.place], c.inverse[c.place] = 0, inverse
}

// solve sets z to the preconditioner's inverse times r.
func (c *centring) solve(r, z []float64) {
	copy(z, r)
	kernel.Axpy(-r[c.place], c.mean, z)
	kernel.Mul(z, z, c.inverse)
	z[c.place] -= kernel.Dot(c.mean, z)
}
