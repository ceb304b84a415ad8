package dense

import (
	"github.com/twometric/twometric/engine/internal/kernel"
	"github.com/twometric/twometric/engine/internal/team"
)

// rowDepth rows are packed at a time, so that a panel stays in the level-1 cache.
const rowDepth = 160

// RowGram sets the lower triangle dst to Σᵢ rᵢrᵢᵀ over count rows, each as long
// as dst. fetch writes row i, and may be called from several threads at once.
// Nothing the size of the matrix is copied. If the team is stopped it returns
// early, with dst undefined.
func (o *Ops) RowGram(count int, fetch func(i int, row []float64), dst [][]float64) {
	n := len(dst)
	panels := kernel.CeilDiv(n, panelRows)
	size := panelOffset(panels)
	// A thread's own sums must be a small share of its work.
	parts := min(o.team.Parts(count*n*n/(2*tileSpeedup)), 1+count/rowDepth)
	each := size + panels*panelRows*(rowDepth+1)
	memory := o.borrow(parts * each)
	defer memory.release()
	o.team.Run(parts, func(part int) {
		from, to := team.Share(count, parts, part)
		o.subtractRows(from, to, n, fetch, memory.data[part*each:][:each])
	})
	sums := memory.data[:size]
	for part := 1; part < parts; part++ {
		kernel.Axpy(1, memory.data[part*each:][:size], sums)
	}
	for i, row := range dst {
		lane := sums[panelOffset(i/panelRows)+i%panelRows:]
		for j := range i + 1 {
			row[j] = -lane[j*panelRows]
		}
	}
}

// panelOffset is where panel p of a lower triangle begins.
func panelOffset(p int) int { return p * (p + 1) / 2 * panelRows * panelRows }

// subtractRows leaves minus the sum of rows from..to-1 at the start of memory,
// and packs them behind it.
func (o *Ops) subtractRows(from, to, n int, fetch func(i int, row []float64), memory []float64) {
	const panelSize = panelRows * rowDepth
	panels := kernel.CeilDiv(n, panelRows)
	sums, packed := memory[:panelOffset(panels)], memory[panelOffset(panels):]
	row := packed[panels*panelSize:]
	clear(sums)
	clear(row)
	for top := from; top < to && !o.team.Stopped(); top += rowDepth {
		depth := min(rowDepth, to-top)
		for k := range depth {
			fetch(top+k, row[:n])
			for p := range panels {
				piece := *(*[panelRows]float64)(row[p*panelRows:])
				*(*[panelRows]float64)(packed[p*panelSize+k*panelRows:]) = piece
			}
		}
		for p := range panels {
			for j := 0; j < min((p+1)*panelRows, n); j += tileColumns {
				kernel.SubtractProducts(sums[panelOffset(p)+j*panelRows:], packed[p*panelSize:], packed[j/panelRows*panelSize+j%panelRows:], depth)
			}
		}
	}
}

// Triangle returns the rows of a lower triangle of order n, with arbitrary contents.
func Triangle(t *team.Team, n int) [][]float64 {
	rows, entries := make([][]float64, n), team.Take[float64](t, n*(n+1)/2)
	for i := range rows {
		rows[i], entries = entries[:i+1:i+1], entries[i+1:]
	}
	return rows
}
