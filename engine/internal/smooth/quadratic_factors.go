package smooth

import (
	"github.com/twometric/twometric/engine/internal/design"
	"github.com/twometric/twometric/engine/internal/kernel"
	"github.com/twometric/twometric/engine/internal/scratch"
	"github.com/twometric/twometric/engine/internal/sparse"
	"github.com/twometric/twometric/engine/internal/team"
)

// wholeColumns is a selection of the columns of Q + FFᵀ.
type wholeColumns struct {
	f *Quadratic
	// exposures is nil without factors.
	q, exposures *design.Columns
	image        []float64
}

func (t *Quadratic) newColumns() *wholeColumns {
	c := &wholeColumns{f: t, q: t.q.NewColumns()}
	if t.exposures != nil {
		c.exposures, c.image = t.exposures.NewColumns(), team.Take[float64](t.team, t.q.Cols)
	}
	return c
}

func (c *wholeColumns) Select(which []int) {
	if c.q.Select(which); c.exposures != nil {
		c.exposures.Select(which)
	}
}

func (c *wholeColumns) Combine(v, out []float64) {
	if c.q.Combine(v, out); c.exposures != nil {
		c.addFactors(v, out)
	}
}

// Image is Combine, in a vector that the next call may overwrite.
func (c *wholeColumns) Image(v []float64) []float64 {
	out := c.q.Image(v)
	if c.exposures != nil {
		c.addFactors(v, out)
	}
	return out
}

func (c *wholeColumns) addFactors(v, out []float64) {
	c.f.exposures.MulTrans(c.exposures.Image(v), c.image)
	kernel.Axpy(1, c.image, out)
}

// factorLines lists the columns of F on some coordinates, with their places for indices.
func (t *Quadratic) factorLines(which []int) sparse.Lines {
	var factor, place []int32
	var value []float64
	for k, j := range which {
		for i, v := range t.exposures.Entries(j) {
			if v != 0 {
				factor, place, value = append(factor, int32(i)), append(place, int32(k)), append(value, v)
			}
		}
	}
	return sparse.FromTriplets(t.exposures.Rows, len(which), factor, place, value)
}

// mostLongRows is how many a preconditioner takes exactly, at the cost of their square for each coordinate.
const mostLongRows = 256

// factoredHessian is Q + FFᵀ.
type factoredHessian struct {
	Hessian   // Q
	f         *Quadratic
	which     []int
	exposures *design.Columns
	spare     []float64
	triangle  [][]float64
}

func (h *factoredHessian) Split(which []int) (Hessian, sparse.Lines) {
	return h.Hessian, h.f.factorLines(which)
}

func (h *factoredHessian) Select(which []int) {
	h.which, h.spare = which, scratch.Resize(h.spare, len(which))
	h.Hessian.Select(which)
	h.exposures.Select(which)
}

// Diagonal leaves out the factors that LongRows lists, but for a share that keeps it from 0.
func (h *factoredHessian) Diagonal(out []float64) {
	share := 1e-4
	if h.LongRowCount() == 0 {
		share = 1
	}
	h.Hessian.Diagonal(out)
	for k, j := range h.which {
		out[k] += share * h.f.exposureSquares[j]
	}
}

// LongRowCount implements LowRank.
func (h *factoredHessian) LongRowCount() int {
	if h.f.exposures.Rows > mostLongRows {
		return 0
	}
	return h.f.exposures.Rows
}

// LongRows implements LowRank. It passes over any coordinates beyond its own.
func (h *factoredHessian) LongRows(which []int, rows [][]float64) {
	for k, j := range which {
		if j < len(h.f.c) {
			for i, v := range h.f.exposures.Entries(j) {
				rows[i][k] = v
			}
		}
	}
}

func (h *factoredHessian) Product(v, out []float64) {
	h.Hessian.Product(v, out)
	h.exposures.NormalProduct(nil, v, h.spare)
	kernel.Axpy(1, h.spare, out)
}

func (h *factoredHessian) Curvature(v []float64) float64 {
	image := h.exposures.Image(v)
	return h.Hessian.Curvature(v) + kernel.Dot(image, image)
}

func (h *factoredHessian) Rows(from int, dst [][]float64) {
	// A strip at a time needs next to no memory.
	const strip = 128
	h.Hessian.Rows(from, dst)
	h.triangle = scratch.Resize(h.triangle, strip)
	for top := from; top < len(h.which) && !h.f.team.Stopped(); top += strip {
		bottom := min(top+strip, len(h.which))
		for k := range bottom - top {
			h.triangle[k] = scratch.Resize(h.triangle[k], top+k+1)
		}
		h.exposures.Select(h.which[:bottom])
		h.exposures.Gram(top, nil, h.triangle[:bottom-top])
		for k, row := range h.triangle[:bottom-top] {
			kernel.Axpy(1, row, dst[top-from+k])
		}
	}
	h.exposures.Select(h.which)
}

func (h *factoredHessian) ProductSeconds(which []int) float64 {
	return h.Hessian.ProductSeconds(which) + 2*h.f.exposures.ColumnsSeconds(which)
}

func (h *factoredHessian) RowsSeconds(which []int, from int) float64 {
	return h.Hessian.RowsSeconds(which, from) + h.f.exposures.GramSeconds(which, from)
}
