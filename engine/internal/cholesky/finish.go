package cholesky

import (
	"math"

	"github.com/twometric/twometric/engine/internal/kernel"
)

// invertRoot returns 1/√|pivot| with the sign that the pivot should have, and notes a failure.
func (f *Factor) invertRoot(pivot, sign float64) float64 {
	if pivot *= sign; !(pivot > 0 && pivot <= math.MaxFloat64) {
		f.failed.Store(true)
	}
	return sign / math.Sqrt(pivot)
}

// finishColumn completes a single column that has had all its updates.
func (w *worker) finishColumn(s *supernode) {
	values, signed, sign := w.values[s.values:][:s.height], w.signed[s.values:][:s.height], w.signAt(s.first)
	inverse := w.invertRoot(values[0], sign)
	w.inverse[s.first] = inverse
	for i := range values {
		values[i] *= inverse
		signed[i] = sign * values[i]
	}
}

// applySigns brings LS up to date in columns from to to-1 of the panel at row top.
func (w *worker) applySigns(s *supernode, top, from, to int) {
	if len(w.signs) == 0 {
		return
	}
	start := s.values + top*int(s.width)
	for j := from; j < to; j++ {
		column, signed := (*[panelRows]float64)(w.values[start+j*panelRows:]), (*[panelRows]float64)(w.signed[start+j*panelRows:])
		if w.signs[int(s.first)+j] > 0 {
			*signed = *column
			continue
		}
		for i, v := range column {
			signed[i] = -v
		}
	}
}

// diagonalRows is how many rows of s lie in the panels that hold its diagonal.
func diagonalRows(s *supernode) int { return kernel.RoundUp(int(s.width), panelRows) }

// finishDiagonal completes those panels of a supernode that has had all its updates.
func (w *worker) finishDiagonal(s *supernode) {
	values, width := w.valuesOf(s), int(s.width)
	for top := 0; top < width; top += panelRows {
		panel := values[top*width:][:panelRows*width]
		w.dividePanel(s, top, top)
		for j := top; j < min(top+panelRows, width); j += tileColumns {
			own := panel[j*panelRows : min(j+tileColumns, width)*panelRows]
			copy(w.tile[:], own)
			kernel.SubtractProducts(w.tile[:], panel, w.signedOf(s)[offset(j, width):], j)
			w.factorTile(j-top, s.first+int32(j), len(own)/panelRows)
			copy(own, w.tile[:])
			w.applySigns(s, top, j, j+len(own)/panelRows)
		}
	}
}

// factorTile factorises so many columns of the tile, from the place first on. The diagonal starts in that lane.
func (w *worker) factorTile(lane int, first int32, count int) {
	for j := range count {
		column, sign := (*[panelRows]float64)(w.tile[j*panelRows:]), w.signAt(first+int32(j))
		inverse := w.invertRoot(column[lane+j], sign)
		w.inverse[int(first)+j] = inverse
		clear(column[:lane+j])
		for i := lane + j; i < panelRows; i++ {
			column[i] *= inverse
		}
		for k := j + 1; k < count; k++ {
			later, factor := (*[panelRows]float64)(w.tile[k*panelRows:]), sign*column[lane+k]
			for i := lane + k; i < panelRows; i++ {
				later[i] -= factor * column[i]
			}
		}
	}
}

// divide completes the panels from row top to bottom-1, below a finished diagonal.
func (w *worker) divide(s *supernode, top, bottom int) {
	for i := top; i < bottom; i += panelRows {
		w.dividePanel(s, i, int(s.width))
	}
}

// dividePanel computes the first columns of the supernode's panel at row top.
func (w *worker) dividePanel(s *supernode, top, columns int) {
	signed, width, inverse := w.signedOf(s), int(s.width), w.inverse[s.first:][:s.width]
	panel := w.valuesOf(s)[top*width:][:panelRows*width]
	for j := 0; j < columns; j += tileColumns {
		own, above := panel[j*panelRows:], signed[offset(j, width):]
		if j+tileColumns <= width {
			kernel.SubtractProducts(own, panel, above, j)
			kernel.Divide(own, above[j*panelRows:], inverse[j:])
			continue
		}
		// The columns that pad the last tile affect none before them.
		copy(w.tile[:], own)
		copy(w.triangle[:], above[j*panelRows:][:(width-j-1)*panelRows+tileColumns])
		clear(w.inverses[copy(w.inverses[:], inverse[j:]):])
		kernel.SubtractProducts(w.tile[:], panel, above, j)
		kernel.Divide(w.tile[:], w.triangle[:], w.inverses[:])
		copy(own, w.tile[:])
	}
	w.applySigns(s, top, 0, columns)
}
