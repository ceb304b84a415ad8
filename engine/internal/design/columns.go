package design

import (
	"slices"

	"github.com/twometric/twometric/engine/internal/kernel"
	"github.com/twometric/twometric/engine/internal/sparse"
	"github.com/twometric/twometric/engine/internal/team"
)

// Columns is a selection V of a matrix's columns. Vectors that multiply it have
// an entry for each, in the order selected.
type Columns struct {
	matrix *Matrix
	which  []int
	// One of these lists has the columns themselves, if isFetched.
	dense     [][]float64
	sparse    []sparse.Vector
	isFetched bool

	// For a sparse matrix:
	route    route
	crosstab crosstab
	// For a dense one:
	inPlace inPlace
	used    [][]float64
	factors []float64

	image []float64
}

// NewColumns returns an empty selection.
func (a *Matrix) NewColumns() *Columns {
	return &Columns{matrix: a, route: route{matrix: a}, which: team.List[int](a.team, a.Cols), factors: team.List[float64](a.team, a.Cols)}
}

// Select replaces the selection.
func (c *Columns) Select(which []int) {
	if slices.Equal(which, c.which) {
		return
	}
	c.which, c.isFetched = team.Regrow(c.matrix.team, c.which, len(which)), false
	copy(c.which, which)
	switch {
	case c.isSparse():
		c.route.choose(c.which)
	case c.matrix.worthReadingInPlace(which):
		c.selectInPlace()
	default:
		c.fetch()
	}
}

// fetch lists the columns, for an operation that cannot do without them.
func (c *Columns) fetch() {
	if c.isFetched {
		return
	}
	a := c.matrix
	a.Fetch(c.which)
	c.isFetched, c.inPlace.isOn = true, false
	if c.isSparse() {
		c.sparse = a.appendColumns(c.sparse[:0], c.which)
	} else {
		c.dense = a.appendDense(c.dense[:0], c.which)
	}
}

func (c *Columns) isSparse() bool { return c.matrix.source.IsSparse() }

// Dots sets out = Vᵀr.
func (c *Columns) Dots(r, out []float64) {
	switch {
	case c.isSparse():
		c.route.dots(r, out)
	case c.inPlace.isOn:
		c.dotsInPlace(r, out)
	default:
		c.matrix.dense.Dots(c.dense, r, out)
	}
}

// Combine sets out = V·v.
func (c *Columns) Combine(v, out []float64) {
	switch {
	case c.isSparse():
		c.route.combine(v, out)
	case c.inPlace.isOn:
		c.combineInPlace(v, out)
	default:
		c.combineDense(v, out)
	}
}

func (c *Columns) combineDense(v, out []float64) {
	c.used, c.factors = slices.Grow(c.used[:0], len(v)), c.factors[:0]
	for k, factor := range v {
		if factor != 0 {
			c.used, c.factors = append(c.used, c.dense[k]), append(c.factors, factor)
		}
	}
	if len(c.used) == 0 {
		clear(out)
		return
	}
	c.matrix.dense.Combine(c.used, c.factors, out)
}

// Image returns V·v, in a vector that the next call may overwrite.
func (c *Columns) Image(v []float64) []float64 {
	c.Combine(v, c.scratch())
	return c.image
}

func (c *Columns) scratch() []float64 {
	if c.image == nil {
		c.image = team.Take[float64](c.matrix.team, c.matrix.Rows)
	}
	return c.image
}

// NormalProduct sets out = Vᵀdiag(w)V·v. A nil w stands for ones.
func (c *Columns) NormalProduct(w, v, out []float64) {
	switch {
	case c.isSparse():
		c.route.normalProduct(w, v, c.scratch(), out)
	case c.inPlace.isOn:
		c.normalProductInPlace(w, v, out)
	default:
		image := c.Image(v)
		if w != nil {
			kernel.Mul(image, image, w)
		}
		c.Dots(image, out)
	}
}

// Moments sets sum to Vᵀw, and square to the diagonal of Vᵀdiag(w)V.
func (c *Columns) Moments(w, sum, square []float64) {
	switch {
	case c.isSparse():
		c.route.moments(w, sum, square)
	case c.inPlace.isOn:
		c.momentsInPlace(w, sum, square)
	default:
		c.matrix.dense.Moments(c.dense, w, sum, square)
	}
}

// Gram writes the lower triangle of Vᵀdiag(w)V from one row on. Reweigh must come between calls with different w.
func (c *Columns) Gram(from int, w []float64, dst [][]float64) {
	switch a := c.matrix; {
	case c.isSparse() && c.gramByCrosstab(from, w, dst):
	case c.isSparse():
		c.fetch()
		a.sparse.Gram(c.sparse, a.Rows, from, w, dst)
	case c.inPlace.isOn && from == 0 && c.gramInPlace(w, dst):
	default:
		c.fetch()
		a.dense.Gram(c.dense, from, w, dst)
	}
}

// Reweigh drops what Gram has kept of its weights.
func (c *Columns) Reweigh() { c.crosstab.forget() }

// SparseGram is [sparse.Ops.Normal] on a sparse selection.
func (c *Columns) SparseGram(w []float64, most int, below *sparse.Lines, diagonal []float64) bool {
	c.fetch()
	return c.matrix.sparse.Normal(c.sparse, c.matrix.Rows, w, most, below, diagonal)
}

// Pairs counts the products that SparseGram would form.
func (c *Columns) Pairs() int {
	c.fetch()
	return c.matrix.sparse.Pairs(c.sparse, c.matrix.Rows)
}
