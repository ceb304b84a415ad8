package dense

import (
	"math/bits"
	"slices"

	"github.com/twometric/twometric/engine/internal/kernel"
)

// Gaps are closed once they exceed one slot in so many: late while a long
// Remove is under way, and sooner at its end, since they slow every Solve.
const (
	slotsPerGapDuring = 4
	slotsPerGapAfter  = 12
)

// Remove deletes the rows and columns at the strictly ascending positions, and
// keeps the order of the rest. Each costs about the square of its distance from the end.
func (c *Cholesky) Remove(positions []int) {
	for k, position := range positions {
		if position < 0 || position >= c.Size() || k > 0 && position <= positions[k-1] {
			panic("dense: positions must ascend within the factor")
		}
	}
	for len(positions) > 0 && positions[len(positions)-1] == c.Size()-1 {
		positions, c.slots = positions[:len(positions)-1], c.slots[:c.Size()-1]
	}
	for len(positions) > 0 {
		c.closeGaps(slotsPerGapDuring)
		rest := max(0, len(positions)-kernel.MaxRank)
		c.removeFew(positions[rest:])
		positions = positions[:rest]
	}
	c.closeGaps(slotsPerGapAfter)
}

// removeFew turns up to MaxRank rows into gaps. What their columns gave to the
// rows below is merged into the other columns by Householder reflections, which
// act on each row alone and so are stable however the rows are scaled.
func (c *Cholesky) removeFew(positions []int) {
	var room [kernel.MaxRank]int
	gaps := room[:len(positions)]
	for k, position := range slices.Backward(positions) {
		gaps[k] = c.slots[position]
		c.slots = slices.Delete(c.slots, position, position+1)
		c.clearRow(gaps[k])
	}
	rank := 1 << bits.Len(uint(len(gaps)-1))
	first, span, size := gaps[0], c.span(), kernel.ReflectorSize(rank)
	scratch := c.ops.borrow(rank*panelRows + (span-first)*size)
	defer scratch.release()
	spill, reflectors := scratch.data[:rank*panelRows], scratch.data[rank*panelRows:]

	for p := first / panelRows; p*panelRows < span; p++ {
		panel, top := c.panels[p], p*panelRows
		c.spillColumns(p, gaps, spill)
		kernel.Reflect(panel[first*panelRows:], spill, reflectors, rank, max(0, top-first))
		for j := max(top, first); j < min(top+panelRows, span); j++ {
			column, reflector := panel[j*panelRows:], reflectors[(j-first)*size:]
			diagonal := kernel.MakeReflector(reflector, column[j-top], spill, j-top, rank)
			kernel.Reflect(column, spill, reflector, rank, 1)
			column[j-top], c.inverse[j] = diagonal, 1/diagonal
		}
	}
}

// clearRow makes a slot's row that of the identity.
func (c *Cholesky) clearRow(slot int) {
	row := c.panels[slot/panelRows][slot%panelRows:]
	for j := range slot {
		row[j*panelRows] = 0
	}
	c.setDiagonal(slot, 1)
}

// spillColumns moves what panel p has below the diagonal in the gaps' columns to spill.
func (c *Cholesky) spillColumns(p int, gaps []int, spill []float64) {
	clear(spill)
	for q, gap := range gaps {
		if lane := max(0, gap+1-p*panelRows); lane < panelRows {
			column := c.panels[p][gap*panelRows:][lane:panelRows]
			copy(spill[q*panelRows+lane:], column)
			clear(column)
		}
	}
}

// closeGaps moves each row to the slot of its own number, if gaps are many.
// Entries move only up and left, so going down and right overwrites none unread.
func (c *Cholesky) closeGaps(slotsPerGap int) {
	if span := c.span(); (span-c.Size())*slotsPerGap <= span {
		return
	}
	first := 0
	for c.slots[first] == first {
		first++
	}
	for row := first; row < c.Size(); {
		slot, count := c.slots[row], 1
		room := min(panelRows-row%panelRows, panelRows-slot%panelRows, c.Size()-row)
		for count < room && c.slots[row+count] == slot+count {
			count++
		}
		c.moveRows(row, count)
		row += count
	}
	for i := first; i < c.Size(); i++ {
		c.slots[i] = i
	}
}

// moveRows moves rows that are neighbours in one panel, both before and after.
func (c *Cholesky) moveRows(top, count int) {
	from := c.slots[top]
	source, target := c.panels[from/panelRows][from%panelRows:], c.panels[top/panelRows][top%panelRows:]
	for j, slot := range c.slots[:top+count] {
		copy(target[j*panelRows:], source[slot*panelRows:][:count])
	}
	copy(c.inverse[top:], c.inverse[from:][:count])
}
