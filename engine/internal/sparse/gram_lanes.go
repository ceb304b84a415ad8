package sparse

import (
	"cmp"
	"slices"

	"github.com/twometric/twometric/engine/internal/kernel"
	"github.com/twometric/twometric/engine/internal/scratch"
	"github.com/twometric/twometric/engine/internal/team"
)

const (
	lanes = kernel.Lanes
	// slabRows keeps the lanes in the level-2 cache.
	slabRows = 1 << 12
	// slabEntries is the fewest entries of the average vector that repay a slab.
	slabEntries = 512
)

// gramByLanes spreads a group of new vectors into dense lanes, and multiplies each
// later vector with all of them at once. Only the later vectors' entries cost
// time, so the densest go first. Long vectors are taken a slab of rows at a time.
func (o *Ops) gramByLanes() {
	g := &o.gram
	count := len(g.vectors) - g.from
	g.order, g.sorted = scratch.Resize(g.order, len(g.vectors)), scratch.Resize(g.sorted, len(g.vectors))
	for k := range g.order {
		g.order[k] = (g.from + k) % len(g.order)
	}
	// Sorting only roughly leaves neighbours together, and so their results.
	slices.SortFunc(g.order[:count], func(i, j int) int {
		return cmp.Or(sparseness(len(g.vectors[i].Index))-sparseness(len(g.vectors[j].Index)), i-j)
	})
	for k, i := range g.order {
		g.sorted[k] = g.vectors[i]
	}
	g.load = o.loadOf(g.sorted)
	g.slabs = slabsFor(g.length, g.load[len(g.sorted)], len(g.sorted))
	o.run(g.parts, (*Ops).gramLanesPart)
}

func slabsFor(length, entries, vectors int) int {
	return max(1, min(kernel.CeilDiv(length, slabRows), entries/(slabEntries*vectors)))
}

// gramLanesPart takes some of the groups or, if those are few, some of the
// vectors that meet each group.
func (o *Ops) gramLanesPart(part int) {
	g, w := &o.gram, &o.scratch[part]
	count, height := len(g.vectors)-g.from, kernel.CeilDiv(g.length, g.slabs)
	if len(w.lanes) < height*lanes {
		w.lanes = team.Make[float64](o.team, height*lanes) // aligned, so each row is one cache line
	}
	w.floats = team.Regrow(o.team, w.floats, len(g.sorted)*lanes)
	shared := kernel.CeilDiv(count, lanes) < 2*g.parts
	for slab := range g.slabs {
		top := slab * height
		cut := g.cut(w, top, top+height)
		view := kernel.SparseList(cut, top+height)
		for first := 0; first < count && !o.team.Stopped(); first += lanes {
			from, to := 0, len(cut)-first
			if shared {
				from, to = g.load[first:].share(g.parts, part)
			} else if !g.takes(part, first/lanes) {
				continue
			}
			group := cut[first:min(first+lanes, count)]
			for lane, vector := range group {
				spread(vector, g.w, lane-top*lanes, w.lanes)
			}
			for from, to = from+first, to+first; from < to; {
				end := g.load.callEnd(from, to)
				later := view.Slice(from, end)
				later.LaneDots(top, w.lanes, w.floats)
				g.store(first, len(group), from, end, w.floats, slab > 0)
				from = end
			}
			wipe(group, top, w.lanes)
		}
	}
}

// cut returns the sorted vectors' entries in rows top to bottom-1.
func (g *gram) cut(w *workspace, top, bottom int) []Vector {
	if g.slabs == 1 {
		return g.sorted
	}
	w.slab = scratch.Resize(w.slab, len(g.sorted))
	for k, vector := range g.sorted {
		from, _ := slices.BinarySearch(vector.Index, int32(min(top, g.length)))
		to, _ := slices.BinarySearch(vector.Index, int32(min(bottom, g.length)))
		w.slab[k] = Vector{Index: vector.Index[from:to], Value: vector.Value[from:to]}
	}
	return w.slab
}

// spread is kept out of line so that its loop has the registers to itself.
//
//go:noinline
func spread(vector Vector, w []float64, offset int, dense []float64) {
	value := vector.Value[:len(vector.Index)]
	for e, row := range vector.Index {
		dense[int(row)*lanes+offset] = weight(w, row) * value[e]
	}
}

func wipe(group []Vector, top int, dense []float64) {
	entries := 0
	for _, vector := range group {
		entries += len(vector.Index)
	}
	if entries > len(dense)/lanes {
		clear(dense)
		return
	}
	for lane, vector := range group {
		for _, row := range vector.Index {
			dense[(int(row)-top)*lanes+lane] = 0
		}
	}
}

// store files the products of sorted vectors from..to-1 with the group that starts at first.
func (g *gram) store(first, size, from, to int, products []float64, add bool) {
	for k := from; k < to; k++ {
		j, sums := g.order[k], products[(k-from)*lanes:][:lanes]
		for lane, i := range g.order[first:min(first+size, k+1)] {
			cell := &g.dst[max(i, j)-g.from][min(i, j)]
			if add {
				*cell += sums[lane]
			} else {
				*cell = sums[lane]
			}
		}
	}
}
