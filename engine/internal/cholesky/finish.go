package cholesky

import (
	"math"

	"github.com/twometric/twometric/engine/internal/kernel"
)

// invertRoot returns 1/√pivot, and notes a failure.
func (f *Factor) invertRoot(pivot float64) float64 {
	if !(pivot > 0 && pivot <= math.MaxFloat64) {
		f.failed.Store(true)
	}
	return 1 / math.Sqrt(pivot)
}

// finishColumn completes a single column that has had all its updates.
func (w *worker) finishColumn(s *supernode) {
	values := w.values[s.values:][:s.height]
	inverse := w.invertRoot(values[0])
	w.inverse[s.first] = inverse
	for i := range values {
		values[i] *= inverse
	}
}

// diagonalRows is how many rows of s lie in the panels that hold its diagonal.
func diagonalRows(s *supernode) int { return kernel.RoundUp(int(s.width), panelRows) }

// finishDiagonal completes those panels of a supernode that has had all its updates.
func (w *worker) finishDiagonal(s *supernode) {
	values, width := w.valuesOf(s), int(s.width)
	for top := 0; top < width; top += panelRows {
		panel := values[top*width:][:panelRows*width]
		w.dividePanel(s, panel, top)
		for j := top; j < min(top+panelRows, width); j += tileColumns {
			own := panel[j*panelRows : min(j+tileColumns, width)*panelRows]
			copy(w.tile[:], own)
			kernel.SubtractProducts(w.tile[:], panel, panel[j-top:], j)
			w.factorTile(j-top, w.inverse[int(s.first)+j:][:len(own)/panelRows])
			copy(own, w.tile[:])
		}
	}
}

// factorTile factorises a column of the tile for each inverse. The diagonal starts in that lane.
func (w *worker) factorTile(lane int, inverses []float64) {
	for j := range inverses {
		column := (*[panelRows]float64)(w.tile[j*panelRows:])
		inverse := w.invertRoot(column[lane+j])
		inverses[j] = inverse
		clear(column[:lane+j])
		for i := lane + j; i < panelRows; i++ {
			column[i] *= inverse
		}
		for k := j + 1; k < len(inverses); k++ {
			later, factor := (*[panelRows]float64)(w.tile[k*panelRows:]), column[lane+k]
			for i := lane + k; i < panelRows; i++ {
				later[i] -= factor * column[i]
			}
		}
	}
}

// divide completes the panels from row top to bottom-1, below a finished diagonal.
func (w *worker) divide(s *supernode, top, bottom int) {
	values, width := w.valuesOf(s), int(s.width)
	for i := top; i < bottom; i += panelRows {
		w.dividePanel(s, values[i*width:][:panelRows*width], width)
	}
}

// dividePanel computes the first columns of one of a supernode's panels.
func (w *worker) dividePanel(s *supernode, panel []float64, columns int) {
	values, width, inverse := w.valuesOf(s), int(s.width), w.inverse[s.first:][:s.width]
	for j := 0; j < columns; j += tileColumns {
		own, above := panel[j*panelRows:], values[offset(j, width):]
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
}
