package smooth

import (
	"slices"

	"github.com/twometric/twometric/engine/internal/design"
)

// quadraticHessian is Q.
type quadraticHessian struct {
	q        *design.Matrix
	diagonal []float64
	which    []int
	isWhole  bool // which lists every coordinate, in order
	columns  *design.Columns
	position []int32 // by coordinate: 1 + its place in which, during Rows
}

// NewHessian implements Function.
func (t *Quadratic) NewHessian() Hessian {
	if t.exposures != nil {
		return &factoredHessian{Hessian: t.hessianOfQ(), f: t, exposures: t.exposures.NewColumns()}
	}
	return t.hessianOfQ()
}

func (t *Quadratic) hessianOfQ() Hessian {
	h := &quadraticHessian{q: t.q, diagonal: t.diagonal, columns: t.q.NewColumns(), position: make([]int32, t.q.Cols)}
	if t.q.IsSparse() {
		return sparseQuadraticHessian{h, t.team}
	}
	return h
}

func (h *quadraticHessian) Update(float64)     {}
func (h *quadraticHessian) Staleness() float64 { return 0 }

func (h *quadraticHessian) Select(which []int) {
	h.which, h.isWhole = which, len(which) == h.q.Cols && slices.IsSorted(which)
	h.columns.Select(which)
}

func (h *quadraticHessian) Diagonal(out []float64) {
	for k, j := range h.which {
		out[k] = h.diagonal[j]
	}
}

func (h *quadraticHessian) Product(v, out []float64) {
	if h.isWhole {
		h.columns.Combine(v, out)
		return
	}
	image := h.columns.Image(v)
	for k, j := range h.which {
		out[k] = image[j]
	}
}

func (h *quadraticHessian) Curvature(v []float64) (sum float64) {
	image := h.columns.Image(v)
	for k, j := range h.which {
		sum += image[j] * v[k]
	}
	return sum
}

func (h *quadraticHessian) Rows(from int, dst [][]float64) {
	for k, j := range h.which {
		h.position[j] = int32(k + 1)
	}
	for k, j := range h.which[from:] {
		row := dst[k][:from+k+1]
		clear(row)
		for i, v := range h.q.Entries(j) {
			if place := int(h.position[i]); place > 0 && place <= len(row) {
				row[place-1] = v
			}
		}
	}
	for _, j := range h.which {
		h.position[j] = 0
	}
}

func (h *quadraticHessian) ProductSeconds(which []int) float64 { return h.q.ColumnsSeconds(which) }

// RowsSeconds allows for picking each entry, which costs about five times streaming it.
func (h *quadraticHessian) RowsSeconds(which []int, _ int) float64 {
	return 5 * h.q.ColumnsSeconds(which)
}
