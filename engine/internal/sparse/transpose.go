package sparse

import (
	"math/bits"

	"github.com/twometric/twometric/engine/internal/kernel"
	"github.com/twometric/twometric/engine/internal/scratch"
)

const (
	// pileEntries keeps a pile and its copy in the level-2 cache. It is far from
	// a power of two, at which stride all the piles would compete for the same sets.
	pileEntries = 27_361
	// mostPiles is about as many as keep their pages in the translation cache.
	mostPiles = 400
	// directIndices is the most indices whose cursors' cache lines fit there too.
	directIndices = 1 << 12
)

// Transpose returns a's crossing vectors as lines. The counts are a's CrossCounts.
//
// Sending each entry straight to its place would miss the cache every time. So
// entries are first dealt to piles of neighbouring indices, in the result's own
// memory, and each pile is then sorted in cache. Meanwhile the bits that a line
// number leaves free say which of its pile's indices an entry has.
func (o *Ops) Transpose(a Lines, counts []int32) Lines {
	d := o.beginDeal(a)
	d.start = make([]int, a.Length+1)
	for j, n := range counts[:a.Length] {
		d.start[j+1] = d.start[j] + int(n)
	}
	d.lowBits = 0
	if a.Length > directIndices && d.start[a.Length] > 2*pileEntries {
		d.lowBits = min(bits.Len(directIndices-1), 32-bits.Len(uint(a.Count)))
	}
	o.offsets = d.planPiles(o.offsets[:0])
	o.runDeal(o.offsets, (*Ops).transposePart)
	if d.lowBits > 0 {
		o.run(d.parts, (*Ops).sortPiles)
	}
	result := Lines{a.Length, a.Count, d.start, d.piles.Index, d.piles.Value}
	d.piles, d.start = Lines{}, nil
	return result
}

// planPiles groups the indices, and appends the piles' offsets to start. An
// index with more entries than a pile's capacity has a pile to itself.
func (d *deal) planPiles(start []int) []int {
	d.pileOf, d.first = scratch.Resize(d.pileOf, d.a.Length), d.first[:0]
	first, capacity := 0, pileEntries*kernel.CeilDiv(d.start[d.a.Length], mostPiles*pileEntries)
	for j := range d.pileOf {
		if j == 0 || j-first == 1<<d.lowBits || d.start[j+1]-d.start[first] > capacity {
			first = j
			d.first, start = append(d.first, int32(j)), append(start, d.start[j])
		}
		d.pileOf[j] = int32(len(start) - 1)
	}
	d.first = append(d.first, int32(d.a.Length))
	return append(start, d.start[d.a.Length])
}

func (o *Ops) transposePart(part int) {
	d := &o.deal
	cursors, piles := o.scratch[part].cursors, d.piles.entries()
	low := int32(1)<<d.lowBits - 1
	top, bottom := d.share(part)
	for k := top; k < bottom; k++ {
		kernel.Deal(d.a.Line(k), int32(k)<<d.lowBits, low, d.pileOf, cursors, piles)
	}
}

// sortPiles moves each entry to its place in its pile, and turns its tag into its line.
func (o *Ops) sortPiles(part int) {
	d, w := &o.deal, &o.scratch[part]
	shift, low := uint(d.lowBits)%32, int32(1)<<d.lowBits-1
	lines, values := d.piles.Index, d.piles.Value
	w.cursors = scratch.Resize(w.cursors, 1<<d.lowBits)
	cursors := w.cursors
	top, bottom := load(d.piles.Start).share(d.parts, part)
	for k := top; k < bottom; k++ {
		pile := d.piles.Line(k)
		if d.first[k+1]-d.first[k] == 1 {
			for e, tag := range pile.Index {
				pile.Index[e] = int32(uint32(tag) >> shift)
			}
			continue
		}
		for j := d.first[k]; j < d.first[k+1]; j++ {
			cursors[j&low] = d.start[j]
		}
		w.counts, w.floats = append(w.counts[:0], pile.Index...), append(w.floats[:0], pile.Value...)
		tags, copied := w.counts, w.floats
		for e, tag := range tags {
			at := cursors[tag&low]
			cursors[tag&low] = at + 1
			lines[at], values[at] = int32(uint32(tag)>>shift), copied[e]
		}
	}
}
