package design

import (
	"math"

	"github.com/twometric/twometric/engine/internal/scratch"
	"github.com/twometric/twometric/engine/internal/sparse"
	"github.com/twometric/twometric/engine/internal/team"
)

// Rough costs: of finding a row, of adding one of its entries, and of clearing and copying a result.
const rowVisitSeconds, rowEntrySeconds, rowCellSeconds = 10e-9, 1.3e-9, 0.3e-9

// rowGram holds the buffers of gramFromRows.
type rowGram struct {
	place []int32 // by column of the source: 1 + its place in the selection, and 0 between calls
	apart []int   // the places of the others
	sums  [][]float64
}

// sparseRows returns the source by rows, if it is sparse and was sent so.
func (s *Source) sparseRows() *sparse.Lines {
	if s.ByRows && s.IsSparse() {
		return &s.Lines
	}
	return s.rows
}

// rowGramSeconds estimates the time of gramFromRows, which is +Inf without the rows.
func (a *Matrix) rowGramSeconds(which []int, from int) (seconds float64) {
	if a.source.sparseRows() == nil {
		return math.Inf(1)
	}
	visit := rowVisitSeconds + rowEntrySeconds*(float64(a.Size())/float64(a.Rows)+float64(len(a.centred)))
	for _, j := range which[from:] {
		seconds += visit*float64(a.Count(j)) + rowCellSeconds*float64(len(which))
	}
	return seconds
}

// gramFromRows sums each new column's products from the few rows that it has an
// entry in. Unlike a Gram of the columns, it never reads the old ones, which
// makes a rare word or level nearly free to add.
func (c *Columns) gramFromRows(from int, w []float64, dst [][]float64, seconds float64) {
	a, g := c.matrix, &c.rowGram
	if g.place == nil {
		g.place = team.Make[int32](a.team, a.Cols)
	}
	g.apart = g.apart[:0]
	for k, j := range c.which {
		if a.isApart(j) {
			g.apart = append(g.apart, k)
		} else {
			g.place[j] = int32(k + 1)
		}
	}
	parts := min(a.team.Parts(int(min(seconds, 1)/DenseEntrySeconds)), len(c.which)-from)
	g.sums = append(g.sums, make([][]float64, max(0, parts-len(g.sums)))...)
	a.team.Run(parts, func(part int) {
		for k := from + part; k < len(c.which) && !a.team.Stopped(); k += parts {
			g.sums[part] = scratch.Zeroed(g.sums[part], len(c.which)+1)
			c.sumRows(c.sparse[k], w, g.sums[part])
			copy(dst[k-from][:k+1], g.sums[part][1:])
		}
	})
	for _, j := range c.which {
		g.place[j] = 0
	}
}

// sumRows adds a column's products with the selection to sums, from its second
// element on. The first takes those with the other columns, which spares a branch.
func (c *Columns) sumRows(column sparse.Vector, w, sums []float64) {
	rows, place := c.matrix.source.sparseRows(), c.rowGram.place
	for e, i := range column.Index {
		weighted := column.Value[e]
		if w != nil {
			weighted *= w[i]
		}
		if weighted == 0 {
			continue
		}
		index := rows.Index[rows.Start[i]:rows.Start[i+1]]
		for l, v := range rows.Value[rows.Start[i]:][:len(index)] {
			sums[place[index[l]]] += weighted * v
		}
		for _, k := range c.rowGram.apart {
			sums[k+1] += weighted * c.sparse[k].Value[i]
		}
	}
}
