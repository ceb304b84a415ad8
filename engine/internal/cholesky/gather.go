package cholesky

import (
	"slices"

	"github.com/twometric/twometric/engine/internal/kernel"
)

// gather subtracts the earlier supernodes' products from rows top to bottom-1 of
// s, which must be the current one.
func (w *worker) gather(s, top, bottom int) {
	target := &w.nodes[s]
	values := w.values[target.values:w.nodes[s+1].values]
	isWhole := bottom-top == int(target.height)
	for _, u := range w.updates[target.updates:w.nodes[s+1].updates] {
		source := &w.nodes[u.source]
		rows := w.rowsOf(source)
		b := block{left: int(u.from), right: int(u.from) + 1, top: int(u.from), bottom: len(rows)}
		for b.right < len(rows) && rows[b.right] < target.first+target.width {
			b.right++
		}
		if !isWhole {
			own := w.rowsOf(target)
			b.top, _ = slices.BinarySearch(rows, own[top])
			b.bottom, _ = slices.BinarySearch(rows, own[bottom-1]+1)
		}
		if source.width == 1 {
			w.subtractColumn(values, target.first, source, b)
		} else {
			w.subtractTiles(values, target.first, source, b)
		}
	}
}

// A block is part of a supernode's product with its transpose, of which only the
// lower triangle counts. Both ranges are of the supernode's rows.
type block struct{ left, right, top, bottom int }

// subtractColumn subtracts a block of a single column's product from the target,
// which starts at the place first.
func (w *worker) subtractColumn(target []float64, first int32, source *supernode, b block) {
	rows, values, offsets := w.rows[source.rows:][:b.bottom], w.values[source.values:][:b.bottom], w.offsets
	for j := b.left; j < min(b.right, b.bottom); j++ {
		column, factor := target[(rows[j]-first)*panelRows:], w.signed[source.values+j]
		for i := max(j, b.top); i < len(rows); i++ {
			column[offsets[rows[i]]] -= factor * values[i]
		}
	}
}

// subtractTiles is subtractColumn for a wider source.
func (w *worker) subtractTiles(target []float64, first int32, source *supernode, b block) {
	rows, values, signed, width := w.rowsOf(source), w.valuesOf(source), w.signedOf(source), int(source.width)
	var lanes [panelRows]int32
	for i := b.top &^ (panelRows - 1); i < b.bottom; i += panelRows {
		top, bottom := max(i, b.top), min(i+panelRows, b.bottom)
		offsets := lanes[:bottom-top]
		for k := range offsets {
			offsets[k] = w.offsets[rows[top+k]]
		}
		isPanel := len(offsets) == panelRows && offsets[panelRows-1]-offsets[0] == panelRows-1
		for j := b.left; j < min(b.right, bottom); {
			// The kernel takes eight rows of one panel.
			start := min(j, j&^(panelRows-1)+tileColumns)
			end := min(start+tileColumns, b.right)
			panel, other := values[i*width:], signed[offset(start, width):]
			if isPanel && end-j == tileColumns && rows[end-1]-rows[j] == tileColumns-1 {
				kernel.SubtractProducts(target[offsets[0]+(rows[j]-first)*panelRows:], panel, other, width)
			} else {
				clear(w.tile[:])
				kernel.SubtractProducts(w.tile[:], panel, other, width)
				scatter(target, offsets, rows[j:end], first, w.tile[(j-start)*panelRows+top-i:])
			}
			j = end
		}
	}
}

// scatter adds a tile to the target's rows at offsets, in its columns for those places.
func scatter(target []float64, offsets, places []int32, first int32, tile []float64) {
	for k, place := range places {
		column, products := target[(place-first)*panelRows:], tile[k*panelRows:][:len(offsets)]
		for i, at := range offsets {
			column[at] += products[i]
		}
	}
}
