package dense

import (
	"math"

	"github.com/twometric/twometric/engine/internal/kernel"
)

// stepPanels is how many panels are finished between two forks.
const stepPanels = 2

// growth is the state of an Append.
type growth struct {
	fill             func(i int, row []float64)
	ones             []float64
	oldSize, oldSpan int
	first, end       int       // the range of panels with new rows
	saved            []float64 // the first panel as it was, if it has old rows too
	step             int       // the first of the panels finished last
	failed           bool

	load, advance func(part int) // bound once, to spare an allocation for each call
}

// Append grows the matrix by count rows and columns; on an empty factor it is
// the plain factorisation. fill writes row i of the lower triangle, of length
// i+1. It may be called from several threads at once, and must not use the Ops.
// Append returns false, leaving the factor as it was, if a pivot is not
// positive and finite or the team is stopped.
func (c *Cholesky) Append(count int, fill func(i int, row []float64)) bool {
	if c.ops.team.Stopped() {
		return false
	}
	size, span := c.Size(), c.span()
	c.reserve(span + count)
	for k := range count {
		c.slots = append(c.slots, span+k)
	}
	g := &c.growth
	g.fill, g.oldSize, g.oldSpan = fill, size, span
	grow := c.appendPanels
	if count <= fewRows {
		grow = c.appendRows
	}
	ok := grow()
	g.fill = nil
	if !ok {
		c.slots = c.slots[:size]
	}
	return ok
}

// fetchRow fills row with row i of the matrix, by slot, and zeros elsewhere.
func (c *Cholesky) fetchRow(i int, row []float64) {
	clear(row)
	c.growth.fill(i, row[:i+1:i+1])
	for j := i; j >= 0 && c.slots[j] != j; j-- {
		row[c.slots[j]], row[j] = row[j], 0
	}
}

func validPivot(pivot float64) bool { return pivot > 0 && pivot <= math.MaxFloat64 }

// appendRows finds each new row by a triangular solve.
func (c *Cholesky) appendRows() bool {
	for i := c.growth.oldSize; i < c.Size(); i++ {
		slot := c.slots[i]
		row := c.work[:slot+1]
		c.fetchRow(i, row)
		c.forward(row, slot)
		pivot := row[slot] - kernel.Dot(row[:slot], row)
		if !validPivot(pivot) {
			return false
		}
		panel, lane := c.openPanel(slot/panelRows), slot%panelRows
		if lane == 0 {
			clear(panel) // a failed Append may have left values that are not finite
		}
		for j, value := range row {
			panel[j*panelRows+lane] = value
		}
		c.setDiagonal(slot, math.Sqrt(pivot))
	}
	return true
}

// appendPanels is a left-looking factorisation. The new panels are first
// divided by the old factor, independently; then each step divides the panels
// that remain by those just finished, while one thread finishes the next.
func (c *Cholesky) appendPanels() bool {
	g, span := &c.growth, c.span()
	g.first, g.end, g.failed = g.oldSpan/panelRows, kernel.CeilDiv(span, panelRows), false
	g.ones = c.ops.weights(nil, g.end*panelRows)
	g.saved = g.saved[:0]
	if g.oldSpan%panelRows != 0 {
		g.saved = append(g.saved, c.panels[g.first]...)
	}

	c.runParts(g.end-g.first, (span-g.oldSpan)*(g.oldSpan*g.oldSpan/2/tileSpeedup+4*span), g.load)
	if !c.ops.team.Stopped() {
		c.finishStep(g.first)
	}
	for g.step = g.first; g.step+stepPanels < g.end && !g.failed && !c.ops.team.Stopped(); g.step += stepPanels {
		remaining := g.end - g.step - stepPanels
		work := remaining * stepPanels * (g.step + 1) * panelRows * panelRows * panelRows / tileSpeedup
		c.runParts(1+max(0, remaining-stepPanels), work, g.advance)
	}
	if g.failed || c.ops.team.Stopped() {
		copy(c.panels[g.first], g.saved)
		return false
	}
	return true
}

// runParts uses the team only if the work repays it.
func (c *Cholesky) runParts(parts, work int, do func(part int)) {
	if c.ops.team.Parts(work) > 1 {
		c.ops.team.Run(parts, do)
		return
	}
	for part := range parts {
		do(part)
	}
}

// loadPanel fetches the new rows of one panel and divides them by the old, full panels.
func (c *Cholesky) loadPanel(part int) {
	if c.ops.team.Stopped() {
		return
	}
	g := &c.growth
	p := g.first + part
	width := (p + 1) * panelRows
	scratch := c.ops.borrow(panelRows * width)
	defer scratch.release()
	var rows [panelRows][]float64
	for lane := range rows {
		rows[lane] = scratch.data[lane*width:][:width]
		if i := g.oldSize + p*panelRows + lane - g.oldSpan; g.oldSize <= i && i < c.Size() {
			c.fetchRow(i, rows[lane])
		} else {
			clear(rows[lane])
		}
	}
	kernel.Pack(c.openPanel(p), &rows, 0, g.ones[:width])
	c.dividePanel(p, 0, g.first)
}

// advancePanels runs one part of a step. Part 0 has the panels to finish next.
func (c *Cholesky) advancePanels(part int) {
	g := &c.growth
	next := g.step + stepPanels
	if part > 0 {
		c.dividePanel(next+stepPanels+part-1, g.step, next)
		return
	}
	for p := next; p < min(next+stepPanels, g.end); p++ {
		c.dividePanel(p, g.step, next)
	}
	c.finishStep(next)
}

// dividePanel computes the columns of panel p under the finished panels from..to-1.
func (c *Cholesky) dividePanel(p, from, to int) {
	panel := c.panels[p]
	for j := from * panelRows; j < to*panelRows; j += tileColumns {
		tile, above := panel[j*panelRows:], c.panels[j/panelRows][j%panelRows:]
		kernel.SubtractProducts(tile, panel, above, j)
		kernel.Divide(tile, above[j*panelRows:], c.inverse[j:])
	}
}

// finishStep completes stepPanels panels whose columns are known up to panel first.
func (c *Cholesky) finishStep(first int) {
	g := &c.growth
	for p := first; p < min(first+stepPanels, g.end) && !g.failed; p++ {
		c.dividePanel(p, first, p)
		panel, top := c.panels[p], p*panelRows
		old := max(0, g.oldSpan-top)
		g.restoreRows(panel, old, 0, top)
		for j := 0; j < panelRows; j += tileColumns {
			kernel.SubtractProducts(panel[(top+j)*panelRows:], panel, panel[j:], top)
		}
		g.restoreRows(panel, old, top, top+old)
		g.failed = !factorSquare(c.diagonalBlock(p), c.inverse[top:], old, min(panelRows, c.span()-top))
	}
}

// restoreRows puts back columns from..to-1 of the old rows that share a panel with new ones.
func (g *growth) restoreRows(panel []float64, rows, from, to int) {
	for j := from; j < to && rows > 0; j++ {
		copy(panel[j*panelRows:], g.saved[j*panelRows:][:rows])
	}
}

// factorSquare factors rows old..rows-1 of a diagonal block whose earlier rows are done.
func factorSquare(block *square, inverse []float64, old, rows int) bool {
	for j := range rows {
		column := block[j*panelRows:][:rows]
		if j >= old {
			if !validPivot(column[j]) {
				return false
			}
			column[j] = math.Sqrt(column[j])
			inverse[j] = 1 / column[j]
		}
		for i := max(j+1, old); i < rows; i++ {
			column[i] *= inverse[j]
		}
		for k := j + 1; k < rows; k++ {
			target, factor := block[k*panelRows:][:rows], column[k]
			for i := max(k, old); i < rows; i++ {
				target[i] -= column[i] * factor
			}
		}
	}
	return true
}
