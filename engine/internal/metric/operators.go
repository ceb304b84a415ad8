package metric

import "github.com/twometric/twometric/engine/internal/smooth"

// hessian is the Hessian as an operator.
type hessian struct {
	f      *smooth.Function
	block  smooth.Block
	packed []float64
}

func (h *hessian) begin(plan Plan, preconditioner, added []float64) {
	// A shift that vanishes with the residual keeps a singular system solvable
	// and convergence superlinear (Wu and Xie, arXiv:2504.12260).
	shift := max(leastShift, 1e-3*plan.Optimality)
	h.packed = Diagonals(h.f, plan.Free, h.packed)
	for k, j := range plan.Free {
		preconditioner[j], added[j] = h.packed[k], h.f.RidgeAt(j)+shift*h.packed[k]
	}
}

func (h *hessian) restrict(which []int) float64 {
	h.block = h.f.Hessian(which)
	return h.block.ProductSeconds()
}

func (h *hessian) product(v, out []float64)      { h.block.Product(v, out) }
func (h *hessian) curvature(v []float64) float64 { return h.block.Curvature(v) }

// Diagonals returns the Hessian's diagonal at which, packed and made positive,
// in the memory of dst if it can.
func Diagonals(f *smooth.Function, which []int, dst []float64) []float64 {
	dst = resize(dst, len(which))
	if len(which) > 0 {
		f.Hessian(which).Diagonal(dst)
	}
	for k, j := range which {
		dst[k] = f.Positive(j, dst[k]+f.RidgeAt(j))
	}
	return dst
}

// diagonal is the Hessian's diagonal or, without a function, the identity. The
// whole matrix is in what it adds.
type diagonal struct {
	f      *smooth.Function
	packed []float64
}

func (d *diagonal) begin(plan Plan, preconditioner, added []float64) {
	if d.f != nil {
		d.packed = Diagonals(d.f, plan.Free, d.packed)
	}
	for k, j := range plan.Free {
		preconditioner[j], added[j] = 1, 1
		if d.f != nil {
			preconditioner[j], added[j] = d.packed[k], d.packed[k]
		}
	}
}

func (*diagonal) restrict([]int) float64      { return 0 }
func (*diagonal) product(_, out []float64)    { clear(out) }
func (*diagonal) curvature([]float64) float64 { return 0 }
