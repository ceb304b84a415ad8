package dense

import (
	"github.com/twometric/twometric/engine/internal/kernel"
	"github.com/twometric/twometric/engine/internal/team"
)

const (
	panelRows   = kernel.PanelRows
	tileColumns = kernel.TileColumns

	// A band of bandRows vectors, packed gramDepth elements at a time, stays in
	// the level-2 cache while the vectors before it stream past.
	bandRows  = 8 * panelRows
	gramDepth = 384
	// tileSpeedup is how many multiply-adds in tiles cost as much as one streamed.
	tileSpeedup = 4
	// fewRows is the most rows for which mostly empty panels lose to plain products.
	fewRows = 2
)

// gram is the state of a Gram call. Only the new vectors are copied: weighted
// and packed into panels. The others are read where they lie.
type gram struct {
	vectors, dst [][]float64
	from         int
	w            []float64

	height int // of a band, when each part takes one

	// When the parts share one band and split the elements:
	band  band
	parts int
	sums  []float64
}

// A band is a range of rows of the Gram matrix. Its sums are held as panels.
type band struct{ top, bottom int }

func (b band) panels() int    { return kernel.CeilDiv(b.bottom-b.top, panelRows) }
func (b band) panelSize() int { return kernel.RoundUp(b.bottom, tileColumns) * panelRows }
func (b band) size() int      { return b.panels() * b.panelSize() }

// Gram sets dst[i-from][j] = Σ w·vectors[i]·vectors[j] for from ≤ i and j ≤ i,
// and writes nothing else. A nil w stands for ones; weights may be negative. If
// the team is stopped it returns early, with dst undefined.
func (o *Ops) Gram(vectors [][]float64, from int, w []float64, dst [][]float64) {
	count := len(vectors) - from
	if count == 0 {
		return
	}
	length := len(vectors[0])
	w = o.weights(w, length)
	if count <= fewRows {
		o.gramByRows(vectors, from, w, dst)
		return
	}
	g := &o.gram
	*g = gram{vectors: vectors, dst: dst, from: from, w: w}
	threads := o.team.Parts(kernel.RoundUp(count, panelRows) * (from + count/2) * length / tileSpeedup)
	switch {
	case threads == 1:
		g.height = bandRows
		for part := range kernel.CeilDiv(count, g.height) {
			o.gramBand(part)
		}
	case count <= 2*bandRows*threads && length >= count && length >= 128*threads:
		for top := from; top < len(vectors) && !o.team.Stopped(); top += bandRows {
			o.gramSharedBand(band{top, min(top+bandRows, len(vectors))}, threads)
		}
	default:
		g.height = min(bandRows, kernel.RoundUp(kernel.CeilDiv(count, 4*threads), panelRows))
		o.run(kernel.CeilDiv(count, g.height), (*Ops).gramBand)
	}
}

func (o *Ops) gramByRows(vectors [][]float64, from int, w []float64, dst [][]float64) {
	weighted := o.borrow(len(w))
	defer weighted.release()
	for i := from; i < len(vectors) && !o.team.Stopped(); i++ {
		kernel.Mul(weighted.data, w, vectors[i])
		o.Dots(vectors[:i+1], weighted.data, dst[i-from])
	}
}

// gramBand computes one band. The longest come first, so that threads end together.
func (o *Ops) gramBand(part int) {
	g := &o.gram
	top := g.from + (kernel.CeilDiv(len(g.vectors)-g.from, g.height)-1-part)*g.height
	b := band{top, min(top+g.height, len(g.vectors))}
	if o.team.Stopped() {
		return
	}
	scratch := o.borrow(b.size() + g.packedSize(b))
	defer scratch.release()
	o.sumBand(b, 0, len(g.w), scratch.data)
	o.store(b, scratch.data)
}

// gramSharedBand computes a band of long vectors, each thread summing over some of their elements.
func (o *Ops) gramSharedBand(b band, threads int) {
	g := &o.gram
	each := b.size() + g.packedSize(b)
	scratch := o.borrow(threads * each)
	defer scratch.release()
	g.band, g.parts, g.sums = b, threads, scratch.data
	o.run(threads, (*Ops).sumShare)
	for part := 1; part < threads; part++ {
		kernel.Axpy(1, g.sums[part*each:][:b.size()], g.sums)
	}
	o.store(b, g.sums)
}

func (o *Ops) sumShare(part int) {
	g := &o.gram
	from, to := team.Share(len(g.w), g.parts, part)
	o.sumBand(g.band, from, to, g.sums[part*len(g.sums)/g.parts:])
}

func (g *gram) packedSize(b band) int { return b.panels() * panelRows * min(gramDepth, len(g.w)) }

// sumBand sums a band over elements from..to-1 into the start of scratch, and
// packs its vectors behind.
func (o *Ops) sumBand(b band, from, to int, scratch []float64) {
	g := &o.gram
	sums, packed := scratch[:b.size()], scratch[b.size():]
	clear(sums)
	var rows [panelRows][]float64
	var columns [tileColumns][]float64
	for k := from; k < to && !o.team.Stopped(); k += gramDepth {
		depth := min(gramDepth, to-k)
		for p := range b.panels() {
			pick(rows[:], g.vectors[b.top+p*panelRows:b.bottom])
			kernel.Pack(packed[p*panelRows*depth:], &rows, k, g.w[k:k+depth])
		}
		for j := 0; j < b.bottom; j += tileColumns {
			pick(columns[:], g.vectors[j:b.bottom])
			for p := max(0, j-b.top) / panelRows; p < b.panels(); p++ {
				kernel.AddProducts(sums[p*b.panelSize()+j*panelRows:], packed[p*panelRows*depth:], &columns, k, depth, b.bottom-b.top-p*panelRows)
			}
		}
	}
}

// pick fills dst with the first vectors. If they run out it repeats the last,
// whose surplus products are never stored.
func pick(dst, vectors [][]float64) {
	for i := range dst {
		dst[i] = vectors[min(i, len(vectors)-1)]
	}
}

// store copies a band's part of the lower triangle from panels to rows.
func (o *Ops) store(b band, sums []float64) {
	g := &o.gram
	surplus := o.borrow(b.bottom)
	defer surplus.release()
	for top := b.top; top < b.bottom; top += panelRows {
		panel, rows := sums[(top-b.top)/panelRows*b.panelSize():], g.dst[top-g.from:min(top+panelRows, b.bottom)-g.from]
		var whole [panelRows][]float64
		for lane := copy(whole[:], rows); lane < panelRows; lane++ {
			whole[lane] = surplus.data
		}
		kernel.Unpack(&whole, panel, top)
		for lane, row := range rows {
			for j := top; j <= top+lane; j++ {
				row[j] = panel[j*panelRows+lane]
			}
		}
	}
}
