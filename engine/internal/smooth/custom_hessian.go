package smooth

import "math"

// customHessian is known by a caller's products, which are always at the current point.
type customHessian struct {
	f       *custom
	which   []int
	in, out []float64 // by coordinate
}

func (t *custom) NewHessian() Hessian {
	return &customHessian{f: t, in: make([]float64, len(t.now.x)), out: make([]float64, len(t.now.x))}
}

func (h *customHessian) Update(float64)     {}
func (h *customHessian) Staleness() float64 { return math.Inf(1) }
func (h *customHessian) Select(which []int) { h.which = which }

// column returns column j of the Hessian.
func (h *customHessian) column(j int) []float64 {
	clear(h.in)
	h.in[j] = 1
	h.f.HessianProduct(h.out, h.f.now.x, h.in)
	return h.out
}

func (h *customHessian) Diagonal(out []float64) {
	// Each exact entry costs a product, too much for a long diagonal.
	const mostExact = 500
	for k, j := range h.which {
		out[k] = h.f.TypicalCurvature(j)
		if len(h.which) <= mostExact {
			out[k] = h.column(j)[j]
		}
	}
}

func (h *customHessian) Product(v, out []float64) {
	h.multiply(v)
	for k, j := range h.which {
		out[k] = h.out[j]
	}
}

func (h *customHessian) Curvature(v []float64) (sum float64) {
	h.multiply(v)
	for k, j := range h.which {
		sum += h.out[j] * v[k]
	}
	return sum
}

func (h *customHessian) multiply(v []float64) {
	clear(h.in)
	for k, j := range h.which {
		h.in[j] = v[k]
	}
	h.f.HessianProduct(h.out, h.f.now.x, h.in)
}

func (h *customHessian) Rows(from int, dst [][]float64) {
	for k, i := range h.which[from:] {
		column := h.column(i)
		for l, j := range h.which[:from+k+1] {
			dst[k][l] = column[j]
		}
	}
}

// ProductSeconds is a guess; what counts is that a row costs a product.
func (h *customHessian) ProductSeconds([]int) float64 { return 20e-9 * float64(len(h.in)) }

func (h *customHessian) RowsSeconds(which []int, from int) float64 {
	return float64(len(which)-from) * h.ProductSeconds(which)
}
