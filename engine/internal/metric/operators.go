package metric

import (
	"github.com/twometric/twometric/engine/internal/kernel"
	"github.com/twometric/twometric/engine/internal/objective"
	"github.com/twometric/twometric/engine/internal/scratch"
	"github.com/twometric/twometric/engine/internal/smooth"
)

// Diagonals computes the diagonal of an objective's Hessian.
type Diagonals struct {
	f       *objective.Objective
	hessian smooth.Hessian
	packed  []float64
}

// NewDiagonals returns them for f.
func NewDiagonals(f *objective.Objective) *Diagonals {
	return &Diagonals{f: f, hessian: f.Smooth.NewHessian()}
}

// At returns the diagonal at the current point, packed by which and made
// positive. It lasts until the next call.
func (d *Diagonals) At(which []int, damping float64) []float64 {
	d.packed = scratch.Resize(d.packed, len(which))
	d.hessian.Update(damping)
	if len(which) > 0 {
		d.hessian.Select(which)
		d.hessian.Diagonal(d.packed)
	}
	for k, j := range which {
		d.packed[k] = d.f.Positive(j, d.packed[k]+d.f.Penalty.Curvature(j))
	}
	return d.packed
}

// newton is the Hessian as an operator.
type newton struct {
	f *objective.Objective
	*keptDiagonal
	// cached, if not nil, holds the Hessian on the step's free set, and gives the products in place of the data.
	cached *gram
	which  []int
	spare  []float64
}

func newNewton(s Setup) *newton {
	return &newton{f: s.F, keptDiagonal: newKeptDiagonal(s, s.F.Smooth.NewHessian())}
}

func (h *newton) begin(plan Plan, preconditioner, added []float64) {
	// A shift that vanishes with the residual keeps a singular system solvable
	// and convergence superlinear (Wu and Xie, arXiv:2504.12260).
	shift := max(leastShift, 1e-3*plan.Optimality)
	h.update(plan.Free, plan.Damping)
	for _, j := range plan.Free {
		ridge := h.f.Penalty.Curvature(j)
		entry := h.f.Positive(j, h.diagonal[j]+ridge)
		preconditioner[j], added[j] = entry, ridge+shift*entry
	}
}

func (h *newton) restrict(which []int) float64 {
	if h.cached != nil {
		h.which = append(h.which[:0], which...)
		return h.cached.productSeconds(len(which))
	}
	h.hessian.Select(which)
	return h.hessian.ProductSeconds(which)
}

func (h *newton) product(v, out []float64) {
	if h.cached != nil {
		h.cached.product(h.which, v, out)
		return
	}
	h.hessian.Product(v, out)
}

func (h *newton) curvature(v []float64) float64 {
	if h.cached == nil {
		return h.hessian.Curvature(v)
	}
	h.spare = scratch.Resize(h.spare, len(v))
	h.product(v, h.spare)
	return kernel.Dot(v, h.spare)
}

// diagonal is the Hessian's diagonal or, without one, the identity. The whole
// matrix is in what it adds.
type diagonal struct{ of *Diagonals }

func (d *diagonal) begin(plan Plan, preconditioner, added []float64) {
	for _, j := range plan.Free {
		preconditioner[j], added[j] = 1, 1
	}
	if d.of == nil {
		return
	}
	for k, entry := range d.of.At(plan.Free, plan.Damping) {
		preconditioner[plan.Free[k]], added[plan.Free[k]] = entry, entry
	}
}

func (*diagonal) restrict([]int) float64      { return 0 }
func (*diagonal) product(_, out []float64)    { clear(out) }
func (*diagonal) curvature([]float64) float64 { return 0 }
