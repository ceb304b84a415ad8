package dense

import (
	"github.com/twometric/twometric/engine/internal/kernel"
	"github.com/twometric/twometric/engine/internal/team"
)

// rowDepth rows are packed at a time, so that a panel stays in the level-1 cache.
const rowDepth = 160

// RowSource makes the rows of a matrix. Its functions may be called from several threads at once.
type RowSource struct {
	Count int
	// Fetch writes row i.
	Fetch func(i int, row []float64)
	// Stored returns piece k of the memory that Fetch will read for rows top to bottom-1, or nil after the last.
	Stored func(top, bottom, k int) []float64
}

// RowGram sets the lower triangle dst to Σᵢ rᵢrᵢᵀ over the rows, each as long as dst. Nothing the size
// of the matrix is copied. If the team is stopped it returns early, with dst undefined.
func (o *Ops) RowGram(rows RowSource, dst [][]float64) {
	count, n := rows.Count, len(dst)
	panels := kernel.CeilDiv(n, panelRows)
	size := panelOffset(panels)
	// A thread's own sums must be a small share of its work.
	parts := min(o.team.Parts(count*n*n/(2*tileSpeedup)), 1+count/rowDepth)
	each := size + panels*panelRows*(rowDepth+1)
	memory := o.borrow(parts * each)
	defer memory.release()
	o.team.Run(parts, func(part int) {
		from, to := team.Share(count, parts, part)
		o.subtractRows(from, to, n, rows, memory.data[part*each:][:each])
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
func (o *Ops) subtractRows(from, to, n int, rows RowSource, memory []float64) {
	const panelSize = panelRows * rowDepth
	panels := kernel.CeilDiv(n, panelRows)
	sums, packed := memory[:panelOffset(panels)], memory[panelOffset(panels):]
	row := packed[panels*panelSize:]
	share := kernel.RoundUp(kernel.CeilDiv(panelSize, panels+1), kernel.LineLength) // of the next rows, for each tile
	clear(sums)
	clear(row)
	for top := from; top < to && !o.team.Stopped(); top += rowDepth {
		depth := min(rowDepth, to-top)
		for k := range depth {
			rows.Fetch(top+k, row[:n])
			for p := range panels {
				piece := *(*[panelRows]float64)(row[p*panelRows:])
				*(*[panelRows]float64)(packed[p*panelSize+k*panelRows:]) = piece
			}
		}
		next := readAhead{rows: rows, top: top + depth, bottom: min(top+depth+rowDepth, to)}
		for p := range panels {
			for j := 0; j < min((p+1)*panelRows, n); j += tileColumns {
				kernel.SubtractProducts(sums[panelOffset(p)+j*panelRows:], packed[p*panelSize:], packed[j/panelRows*panelSize+j%panelRows:], depth)
				next.load(share)
			}
		}
	}
}

// readAhead loads the next rows a little at a time, while the processor is busy with the tiles of the last.
type readAhead struct {
	rows              RowSource
	top, bottom, next int
	left              []float64 // of the piece before next
}

func (r *readAhead) load(entries int) {
	for entries > 0 && r.top < r.bottom {
		if len(r.left) == 0 {
			if r.left, r.next = r.rows.Stored(r.top, r.bottom, r.next), r.next+1; r.left == nil {
				r.top = r.bottom
			}
		}
		count := min(entries, len(r.left))
		kernel.Prefetch(r.left[:count])
		r.left, entries = r.left[count:], entries-count
	}
}

// StoredRows is a RowSource's Stored for the rows of a, in order.
func (a Block) StoredRows(top, bottom, k int) []float64 {
	if k > 0 {
		return nil
	}
	return a.Data[top*a.Cols : bottom*a.Cols]
}

// Triangle returns the rows of a lower triangle of order n, with arbitrary contents.
func Triangle(t *team.Team, n int) [][]float64 {
	rows, entries := make([][]float64, n), team.Take[float64](t, n*(n+1)/2)
	for i := range rows {
		rows[i], entries = entries[:i+1:i+1], entries[i+1:]
	}
	return rows
}
