package family

import (
	"cmp"
	"math"
	"slices"

	"github.com/twometric/twometric/engine/internal/scratch"
)

// concordance holds the buffers of a riskSets' Rank.
type concordance struct {
	values       []float64
	keys, starts []int32
	order, ranks []int32
	// tree is Fenwick's, of the weight at risk by rank, and level has that of each rank alone.
	tree, level []float64
	unit        float64 // of weight; 0 until it is needed
}

// Rank finds Harrell's concordance in O(m log m). An event is compared with each row that
// outlives it or is censored at its time.
func (r *riskSets) Rank(z []float64, scores *Scores) {
	c := &r.concordance
	c.rank(z, r.rows)
	c.tree, c.level = scratch.Zeroed(c.tree, len(r.rows)+1), scratch.Zeroed(c.level, len(r.rows)+1)
	// The weights are scaled so that their products stay in range.
	if c.unit == 0 {
		c.unit = 1 / slices.Max(append(r.w[:len(r.w):len(r.w)], math.SmallestNonzeroFloat64))
	}
	unit := c.unit
	var atRisk, pairs, inOrder float64
	enter := func(from, to int32) {
		for k := from; k < to; k++ {
			c.add(c.ranks[k], unit*r.w[k])
			atRisk += unit * r.w[k]
		}
	}
	for t, m := range r.moments {
		start, _ := r.span(t)
		enter(start, m.tied)
		for k := m.tied; k < m.end; k++ {
			pairs, inOrder = pairs+unit*r.w[k]*atRisk, inOrder+unit*r.w[k]*c.below(c.ranks[k])
		}
		enter(m.tied, m.end)
	}
	scores.Concordance = min(inOrder/pairs, 1)
}

// rank numbers the rows' coarsened z from 1, with one rank for a tie. Buckets leave little to sort.
func (c *concordance) rank(z []float64, rows []int32) {
	n, dealer := len(rows), newBuckets(z, rows)
	c.values, c.keys, c.order, c.ranks = scratch.Resize(c.values, n), scratch.Resize(c.keys, n), scratch.Resize(c.order, n), scratch.Resize(c.ranks, n)
	c.starts = scratch.Zeroed(c.starts, dealer.count()+1)
	for k, i := range rows {
		c.values[k] = z[i] + coarsening
	}
	dealer.fill(c.keys, c.values)
	for _, key := range c.keys {
		c.starts[key+1]++
	}
	for key := 1; key < len(c.starts); key++ {
		c.starts[key] += c.starts[key-1]
	}
	for k, key := range c.keys {
		c.order[c.starts[key]] = int32(k)
		c.starts[key]++
	}
	var from int32
	for _, to := range c.starts {
		if to-from > 1 {
			slices.SortFunc(c.order[from:to], func(a, b int32) int { return cmp.Compare(c.values[a], c.values[b]) })
		}
		from = to
	}
	rank, last := int32(0), math.NaN()
	for _, k := range c.order {
		rank, last = rank+int32(count(c.values[k] != last)), c.values[k]
		c.ranks[k] = rank
	}
}

func (c *concordance) add(rank int32, weight float64) {
	c.level[rank] += weight
	for ; int(rank) < len(c.tree); rank += rank & -rank {
		c.tree[rank] += weight
	}
}

// below is the weight at lower ranks, and half of that at this one.
func (c *concordance) below(rank int32) float64 {
	weight := c.level[rank] / 2
	for rank--; rank > 0; rank &= rank - 1 {
		weight += c.tree[rank]
	}
	return weight
}
