package sparse

import (
	"github.com/twometric/twometric/engine/internal/scratch"
	"github.com/twometric/twometric/engine/internal/team"
)

// A deal hands a matrix's entries out to piles by their index. Each part deals a
// range of lines into places of its own, so every pile is in the order of the lines.
type deal struct {
	a      Lines
	parts  int
	pileOf []int32 // for each index; negative leaves its entries out
	piles  Lines

	// Only for Transpose:
	first   []int32 // each pile's first index, then the number of indices
	start   []int   // the result's offsets
	lowBits int
}

func (d *deal) share(part int) (top, bottom int) { return load(d.a.offsets()).share(d.parts, part) }

func (o *Ops) beginDeal(a Lines) *deal {
	d := &o.deal
	d.a, d.parts = a, o.partsWithCopies(load(a.offsets()).cost(), a.Length)
	return d
}

// CrossCounts returns the number of entries at each index.
func (o *Ops) CrossCounts(a Lines) []int32 {
	d := o.beginDeal(a)
	o.run(d.parts, (*Ops).countPart)
	total := team.Make[int32](o.team, a.Length)
	for part := range d.parts {
		for j, n := range o.scratch[part].counts {
			total[j] += n
		}
	}
	return total
}

func (o *Ops) countPart(part int) {
	d := &o.deal
	counts, start := team.Refill(o.team, o.scratch[part].counts, d.a.Length, 0), d.a.offsets()
	top, bottom := d.share(part)
	for _, j := range d.a.Index[start[top]:start[bottom]] {
		counts[j]++
	}
	o.scratch[part].counts = counts
}

// runDeal fills piles that begin at start, by calling dealPart with each part's cursors set.
func (o *Ops) runDeal(start []int, dealPart func(o *Ops, part int)) {
	d := &o.deal
	count := len(start) - 1
	d.piles = Lines{count, d.a.Count, start, resident[int32](o.team, start[count]), resident[float64](o.team, start[count])}
	o.reserve(d.parts)
	o.run(d.parts-1, (*Ops).countPart)
	for part := range d.parts {
		cursors := scratch.Resize(o.scratch[part].cursors, count)
		o.scratch[part].cursors = cursors
		if part == 0 {
			copy(cursors, start)
			continue
		}
		previous := &o.scratch[part-1]
		copy(cursors, previous.cursors)
		for j, pile := range d.pileOf {
			if pile >= 0 {
				cursors[pile] += int(previous.counts[j])
			}
		}
	}
	o.run(d.parts, dealPart)
}

// resident returns n arbitrary entries whose pages have been touched in order. Under a
// hypervisor, faulting them in as a deal meets them costs several times more.
func resident[T int32 | float64](t *team.Team, n int) []T {
	const perPage = 512
	x, parts := team.Take[T](t, n), t.Parts(n)
	t.Run(parts, func(part int) {
		from, to := team.Share(n, parts, part)
		for i := from; i < to; i += perPage {
			x[i] = 0
		}
	})
	return x
}
