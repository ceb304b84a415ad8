package dense

import (
	"slices"

	"github.com/twometric/twometric/engine/internal/kernel"
	"github.com/twometric/twometric/engine/internal/team"
)

// Cholesky is the factor L of a symmetric positive definite matrix LLᵀ whose
// rows and columns come and go. It has no thresholds, so scaling rows and
// columns alike changes nothing but the scale of the results.
//
// L is held in the kernels' panels, each reaching to its diagonal block. A row
// lives in a slot. Removing it leaves a gap, a row and column of the identity,
// so that nothing moves until gaps are many. Entries above the diagonal are
// arbitrary; those in slots past the last row are arbitrary but finite.
type Cholesky struct {
	ops     *Ops
	panels  [][]float64 // kept for reuse when the factor shrinks
	slots   []int       // of each row, ascending
	inverse []float64   // 1/Lᵢᵢ, by slot
	work    []float64   // a vector by slot
	growth  growth
}

// A square is the diagonal block of a panel.
type square = [panelRows * panelRows]float64

// NewCholesky returns an empty factor that shares o's team and goroutine.
func NewCholesky(o *Ops) *Cholesky {
	c := &Cholesky{ops: o}
	c.growth.load, c.growth.advance = c.loadPanel, c.advancePanels
	return c
}

// Size is the order of the matrix.
func (c *Cholesky) Size() int { return len(c.slots) }

// Reset empties the factor and keeps its memory.
func (c *Cholesky) Reset() { c.slots = c.slots[:0] }

// Pivot returns Lᵢᵢ².
func (c *Cholesky) Pivot(i int) float64 {
	diagonal := *c.at(c.slots[i], c.slots[i])
	return diagonal * diagonal
}

// Row copies row i of L, up to its diagonal.
func (c *Cholesky) Row(i int, dst []float64) {
	for j, slot := range c.slots[:i+1] {
		dst[j] = *c.at(c.slots[i], slot)
	}
}

// Solve overwrites v with the solution of LLᵀx = v.
func (c *Cholesky) Solve(v []float64) {
	span := c.span()
	x := c.work[:kernel.RoundUp(span, panelRows)]
	clear(x)
	for i, slot := range c.slots {
		x[slot] = v[i]
	}
	c.forward(x, span)
	c.backward(x, span)
	for i, slot := range c.slots {
		v[i] = x[slot]
	}
}

// forward multiplies the first span slots of x by L⁻¹.
func (c *Cholesky) forward(x []float64, span int) {
	for top := 0; top < span; top += panelRows {
		var known [panelRows]float64
		left := kernel.Block(c.panels[top/panelRows], top, panelRows)
		left.AddCombination(x, known[:])
		block, rows := c.diagonalBlock(top/panelRows), min(panelRows, span-top)
		for j := range rows {
			xj := (x[top+j] - known[j]) * c.inverse[top+j]
			x[top+j] = xj
			column := block[j*panelRows:][:rows]
			for i := j + 1; i < rows; i++ {
				known[i] += column[i] * xj
			}
		}
	}
}

// backward multiplies the first span slots of x by L⁻ᵀ.
func (c *Cholesky) backward(x []float64, span int) {
	for p := kernel.CeilDiv(span, panelRows) - 1; p >= 0; p-- {
		var negated [panelRows]float64
		top := p * panelRows
		block, rows := c.diagonalBlock(p), min(panelRows, span-top)
		for j := rows - 1; j >= 0; j-- {
			xj, column := x[top+j], block[j*panelRows:][:rows]
			for i := rows - 1; i > j; i-- {
				xj += column[i] * negated[i]
			}
			xj *= c.inverse[top+j]
			x[top+j], negated[j] = xj, -xj
		}
		left := kernel.Block(c.panels[p], top, panelRows)
		left.AddDots(negated[:], x)
	}
}

// span is the number of slots up to the last row, gaps included.
func (c *Cholesky) span() int {
	if len(c.slots) == 0 {
		return 0
	}
	return c.slots[len(c.slots)-1] + 1
}

func (c *Cholesky) at(row, column int) *float64 {
	return &c.panels[row/panelRows][column*panelRows+row%panelRows]
}

func (c *Cholesky) diagonalBlock(p int) *square {
	return (*square)(c.panels[p][p*panelRows*panelRows:])
}

func (c *Cholesky) setDiagonal(slot int, value float64) {
	*c.at(slot, slot), c.inverse[slot] = value, 1/value
}

// reserve makes room for span slots. Panels are allocated by whoever first
// fills them, so that threads share the page faults.
func (c *Cholesky) reserve(span int) {
	if more := kernel.CeilDiv(span, panelRows) - len(c.panels); more > 0 {
		c.panels = extend(c.panels, more)
		c.inverse, c.work = extend(c.inverse, more*panelRows), extend(c.work, more*panelRows)
	}
}

func (c *Cholesky) openPanel(p int) []float64 {
	if c.panels[p] == nil {
		c.panels[p] = team.Make[float64](c.ops.team, (p+1)*panelRows*panelRows)
	}
	return c.panels[p]
}

func extend[T any](s []T, more int) []T { return slices.Grow(s, more)[:len(s)+more] }
