package sparse

import (
	"math/bits"

	"github.com/twometric/twometric/engine/internal/kernel"
	"github.com/twometric/twometric/engine/internal/scratch"
)

// Rough costs in nanoseconds, taken from BenchmarkGram.
const (
	laneScatterCost = 2.0 // spreading an entry into a lane, and wiping it
	laneGatherCost  = 0.7 // an entry times all the lanes
	laneCellCost    = 2.5 // storing a result
	rowBuildCost    = 3.0 // sorting an entry into its row
	rowVisitCost    = 9.0 // finding a new entry's row
	rowPairCost     = 1.2 // a product of two entries of a row
	rowCellCost     = 0.2 // clearing a result
	rowLengthCost   = 1.0 // a row, even an empty one

	// Lanes that are cachedSlabs times as high as a slab should be miss the cache, and cost uncachedRatio times as much.
	cachedSlabs, uncachedRatio = 2, 2.5
	// rowSkew allows for uneven rows, which hold more pairs than even ones.
	rowSkew = 1.3
	// workPerNanosecond converts to the team's streamed multiply-adds.
	workPerNanosecond = 8
)

// gram is the state of a Gram call. It speaks of the vectors as columns.
type gram struct {
	vectors      []Vector
	length, from int
	w            []float64
	dst          [][]float64
	parts        int

	// By lanes: the new vectors, densest first, and then the old ones.
	order  []int
	sorted []Vector
	load   load
	slabs  int

	// By rows:
	rows Lines
}

// Gram sets dst[i-from][j] = Σ w·vectors[i]·vectors[j] for from ≤ i and j ≤ i,
// and writes nothing else. A nil w stands for ones; weights may be negative. If
// the team is stopped it returns early, with dst undefined.
func (o *Ops) Gram(vectors []Vector, length, from int, w []float64, dst [][]float64) {
	if from == len(vectors) {
		return
	}
	byLanes, byRows := gramCosts(o.entriesOf(vectors), length, from)
	o.beginGram(vectors, length, from, w, dst, min(byLanes, byRows))
	if byLanes < byRows {
		o.gramByLanes()
	} else {
		o.gramByRows()
	}
}

func (o *Ops) beginGram(vectors []Vector, length, from int, w []float64, dst [][]float64, cost float64) {
	g := &o.gram
	g.vectors, g.length, g.from, g.w, g.dst = vectors, length, from, w, dst
	g.parts = o.team.Parts(int(min(cost, 1e8) * workPerNanosecond))
}

// GramSeconds estimates roughly how long Gram takes on one thread, for vectors
// with those numbers of entries.
func GramSeconds(entries []int, length, from int) float64 {
	return min(gramCosts(entries, length, from)) * 1e-9
}

// entriesOf counts each vector's entries, in a list that lasts until the next operation.
func (o *Ops) entriesOf(vectors []Vector) []int {
	o.offsets = scratch.Resize(o.offsets, len(vectors))
	for k := range vectors {
		o.offsets[k] = len(vectors[k].Index)
	}
	return o.offsets
}

func gramCosts(entries []int, length, from int) (byLanes, byRows float64) {
	if from == len(entries) {
		return 0, 0
	}
	var classes [33]struct{ vectors, entries float64 }
	var old, added float64
	for k, n := range entries {
		if k < from {
			old += float64(n)
			continue
		}
		class := &classes[sparseness(n)]
		class.vectors++
		class.entries += float64(n)
		added += float64(n)
	}
	count := len(entries) - from
	gathered, denser := old*float64(kernel.CeilDiv(count, kernel.Lanes)), 0.0
	for _, class := range classes {
		gathered += class.entries * (0.5 + (denser+class.vectors/2)/kernel.Lanes)
		denser += class.vectors
	}
	cells := float64(count) * (float64(from) + float64(count+1)/2)
	pairs := rowSkew * added * (old + added/2) / float64(max(1, length))
	byLanes = laneScatterCost*added + laneGatherCost*gathered
	if length > cachedSlabs*slabRows*slabsFor(length, int(old+added), len(entries)) {
		byLanes *= uncachedRatio
	}
	byLanes += laneCellCost * cells
	byRows = rowBuildCost*(old+added) + rowVisitCost*added + rowPairCost*pairs + rowCellCost*cells + rowLengthCost*float64(length)
	return byLanes, byRows
}

// sparseness is from 0 to 32, and one less for a vector with twice the entries.
func sparseness(entries int) int { return bits.LeadingZeros32(uint32(entries)) }

func weight(w []float64, row int32) float64 {
	if w == nil {
		return 1
	}
	return w[row]
}

// takes deals tasks of steadily changing cost to the parts, back and forth.
func (g *gram) takes(part, task int) bool {
	turn := task % (2 * g.parts)
	return min(turn, 2*g.parts-1-turn) == part
}
