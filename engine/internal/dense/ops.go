// Package dense holds threaded dense products and an updatable Cholesky factor.
package dense

import (
	"math"
	"slices"

	"github.com/twometric/twometric/engine/internal/kernel"
	"github.com/twometric/twometric/engine/internal/team"
)

// Ops runs dense operations on a team.
type Ops struct{ team *team.Team }

// NewOps returns operations that run on t.
func NewOps(t *team.Team) *Ops { return &Ops{team: t} }

// Block is a contiguous row-major matrix.
type Block struct {
	Data       []float64
	Rows, Cols int
}

func (a Block) row(i int) []float64 { return a.Data[i*a.Cols : (i+1)*a.Cols] }

func weight(w []float64, i int) float64 {
	if w == nil {
		return 1
	}
	return w[i]
}

// MulVec sets out = a·v.
func (o *Ops) MulVec(a Block, v, out []float64) {
	for i := range a.Rows {
		out[i] = kernel.Dot(a.row(i), v)
	}
}

// MulVecTrans sets out = aᵀ·v.
func (o *Ops) MulVecTrans(a Block, v, out []float64) {
	clear(out[:a.Cols])
	for i := range a.Rows {
		kernel.Axpy(v[i], a.row(i), out)
	}
}

// ColumnMoments sets Σ r·a, Σ w·a and Σ w·a² for each column.
func (o *Ops) ColumnMoments(a Block, r, w, dot, sum, square []float64) {
	clear(dot[:a.Cols])
	clear(sum[:a.Cols])
	clear(square[:a.Cols])
	for i := range a.Rows {
		for j, x := range a.row(i) {
			dot[j] += r[i] * x
			sum[j] += weight(w, i) * x
			square[j] += weight(w, i) * x * x
		}
	}
}

// RowMoments sets Σ r·a, Σ w·a and Σ w·a² for each row.
func (o *Ops) RowMoments(a Block, r, w, dot, sum, square []float64) {
	for i := range a.Rows {
		dot[i], sum[i], square[i] = 0, 0, 0
		for j, x := range a.row(i) {
			dot[i] += r[j] * x
			sum[i] += weight(w, j) * x
			square[i] += weight(w, j) * x * x
		}
	}
}

// GatherColumns copies column which[k] to dst[k].
func (o *Ops) GatherColumns(a Block, which []int, dst [][]float64) {
	for i := range a.Rows {
		for k, j := range which {
			dst[k][i] = a.Data[i*a.Cols+j]
		}
	}
}

// Dots sets out[k] = vectors[k]·v.
func (o *Ops) Dots(vectors [][]float64, v, out []float64) {
	for k, x := range vectors {
		out[k] = kernel.Dot(x, v)
	}
}

// Combine sets out = Σ coef[k]·vectors[k].
func (o *Ops) Combine(vectors [][]float64, coef, out []float64) {
	clear(out)
	for k, x := range vectors {
		kernel.Axpy(coef[k], x, out)
	}
}

// NormalProduct sets out = Vᵀdiag(w)V·v.
func (o *Ops) NormalProduct(vectors [][]float64, w, v, out []float64) {
	if len(vectors) == 0 {
		return
	}
	image := make([]float64, len(vectors[0]))
	o.Combine(vectors, v, image)
	if w != nil {
		kernel.Mul(image, image, w)
	}
	o.Dots(vectors, image, out)
}

// Gram sets the rows of the weighted Gram matrix's lower triangle, starting at from.
func (o *Ops) Gram(vectors [][]float64, from int, w []float64, dst [][]float64) {
	for i := from; i < len(vectors) && !o.team.Stopped(); i++ {
		x := slices.Clone(vectors[i])
		if w != nil {
			kernel.Mul(x, x, w)
		}
		o.Dots(vectors[:i+1], x, dst[i-from])
	}
}

// Cholesky is an updatable factor of a symmetric positive definite matrix.
type Cholesky struct {
	ops  *Ops
	rows [][]float64
}

// NewCholesky returns an empty factor.
func NewCholesky(o *Ops) *Cholesky { return &Cholesky{ops: o} }

// Size is the order of the matrix.
func (c *Cholesky) Size() int { return len(c.rows) }

// Reset empties the factor.
func (c *Cholesky) Reset() { c.rows = nil }

// Pivot returns Lᵢᵢ².
func (c *Cholesky) Pivot(i int) float64 { return c.rows[i][i] * c.rows[i][i] }

// Append grows the matrix by count rows and columns.
func (c *Cholesky) Append(count int, fill func(i int, row []float64)) bool {
	rows := c.rows
	for range count {
		i := len(rows)
		row := make([]float64, i+1)
		fill(i, row)
		for j, above := range rows {
			row[j] = (row[j] - kernel.Dot(row[:j], above)) / above[j]
		}
		pivot := row[i] - kernel.Dot(row[:i], row)
		if !(pivot > 0 && pivot <= math.MaxFloat64) || c.ops.team.Stopped() {
			return false
		}
		row[i] = math.Sqrt(pivot)
		rows = append(rows, row)
	}
	c.rows = rows
	return true
}

// Remove deletes the rows and columns at the ascending positions.
func (c *Cholesky) Remove(positions []int) {
	for _, p := range slices.Backward(positions) {
		c.rows = slices.Delete(c.rows, p, p+1)
		for j := p; j < len(c.rows); j++ {
			norm := math.Hypot(c.rows[j][j], c.rows[j][j+1])
			cos, sin := c.rows[j][j]/norm, c.rows[j][j+1]/norm
			for _, row := range c.rows[j:] {
				row[j], row[j+1] = cos*row[j]+sin*row[j+1], cos*row[j+1]-sin*row[j]
			}
			c.rows[j] = c.rows[j][:j+1]
		}
	}
}

// Solve overwrites v with the solution of LLᵀx = v.
func (c *Cholesky) Solve(v []float64) {
	for i, row := range c.rows {
		v[i] = (v[i] - kernel.Dot(row[:i], v)) / row[i]
	}
	for i, row := range slices.Backward(c.rows) {
		v[i] /= row[i]
		kernel.Axpy(-v[i], row[:i], v)
	}
}
