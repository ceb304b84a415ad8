package family

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"github.com/twometric/twometric/engine/internal/kernel"
	"github.com/twometric/twometric/engine/internal/scratch"
)

const (
	// RankingVectors is the memory of a Ranking, in words for each row.
	RankingVectors = 4
	// window is how many entries of a bucket are compared without a branch.
	window = 3
	// coarsening, added to a prediction, rounds it to 2e-12, so that the rounding
	// error of the steps that led to it breaks no ties.
	coarsening = 3 << 12
)

// Ranking scores predictions of two classes, each time in O(m). It deals the
// smaller class into buckets, and finds there the place of each row of the larger.
type Ranking struct {
	negative, positive class

	buckets buckets
	// entries holds bucket k from starts[k] up to starts[k+1], in order only if
	// that is more than a window. before is the weight ahead of each.
	entries               []ranked
	before                []float64
	starts, keys, crowded []int32
	// A block of the larger class.
	values, below []float64
	found         []int32
}

type class struct {
	rows    []int32
	weights []float64
	total   float64
}

type ranked struct{ z, weight float64 }

// Reset takes the labels ±1 of all rows, and the weights of those to score, which may be nil for ones.
func (r *Ranking) Reset(y, weights []float64) {
	positives := 0
	for _, label := range y {
		positives += count(label > 0)
	}
	r.negative.empty(len(y) - positives)
	r.positive.empty(positives)
	// A power of two keeps the sums exact, and the product of two of them in range.
	unit := 1.0
	if weights != nil {
		_, exponent := math.Frexp(slices.Max(weights))
		unit = math.Ldexp(1, min(-exponent, 1000))
	}
	classes := [2]*class{&r.negative, &r.positive}
	for i, label := range y {
		w := 1.0
		if weights != nil {
			w = unit * weights[i]
		}
		if c := classes[count(label > 0)]; w > 0 {
			c.rows, c.weights, c.total = append(c.rows, int32(i)), append(c.weights, w), c.total+w
		}
	}
}

func (c *class) empty(room int) {
	*c = class{rows: slices.Grow(c.rows[:0], room), weights: slices.Grow(c.weights[:0], room)}
}

// Score returns the weighted share of rows on their class's side of 0, where 0
// itself is negative, and the area under the ROC curve: the weighted share of
// pairs that are in order, with a tie as half. With one class, that is NaN.
func (r *Ranking) Score(z []float64) (accuracy, auc float64) {
	negative, positive := &r.negative, &r.positive
	pairs := negative.total * positive.total
	var falsePositives, truePositives, inOrder float64
	if len(negative.rows) <= len(positive.rows) {
		falsePositives = r.deal(z, negative)
		truePositives, inOrder = r.place(z, positive)
	} else {
		truePositives = r.deal(z, positive)
		falsePositives, inOrder = r.place(z, negative)
		inOrder = pairs - inOrder
	}
	accuracy = (truePositives + (negative.total - falsePositives)) / (negative.total + positive.total)
	return min(accuracy, 1), min(max(inOrder/pairs, 0), 1)
}

// deal fills the buckets with a class, and returns its weight above 0.
func (r *Ranking) deal(z []float64, c *class) (above float64) {
	size, weights := len(c.rows), c.weights[:len(c.rows)]
	r.buckets = newBuckets(z, c.rows)
	// The counts sit two places on, so that dealing turns them into the starts.
	r.starts = scratch.Zeroed(r.starts, r.buckets.count()+2)
	r.keys = slices.Grow(r.keys[:0], size)[:size]
	r.entries = slices.Grow(r.entries[:0], size+window)[:size+window]
	starts, keys, entries := r.starts, r.keys, r.entries
	r.before = slices.Grow(r.before[:0], size+window)[:size+window]
	values := r.before[:size] // until the weights are summed
	above = gather(values, z, c.rows, weights)
	r.buckets.fill(keys, values)
	r.accumulate()
	for k, v := range values {
		next := &starts[keys[k]+1]
		entries[*next] = ranked{v, weights[k]}
		*next++
	}
	clear(entries[size:])
	r.settle()
	return above
}

// accumulate counts the keys and sums the counts, noting those beyond a window.
func (r *Ranking) accumulate() {
	counts, sum := r.starts[2:], int32(0)
	for _, key := range r.keys {
		counts[key]++
	}
	r.crowded = r.crowded[:0]
	for key, n := range counts {
		if n > window {
			r.crowded = append(r.crowded, int32(key))
		}
		sum += n
		counts[key] = sum
	}
}

// settle sorts the crowded buckets, and sums the weights.
func (r *Ranking) settle() {
	for _, key := range r.crowded {
		bucket := r.entries[r.starts[key]:r.starts[key+1]]
		if slices.ContainsFunc(bucket, func(e ranked) bool { return e.z != bucket[0].z }) {
			slices.SortFunc(bucket, func(a, b ranked) int { return cmp.Compare(a.z, b.z) })
		}
	}
	before, sum := r.before, 0.0
	for k, e := range r.entries {
		before[k] = sum
		sum += e.weight
	}
}

// place returns a class's weight above 0, and that of its pairs with a lower entry.
// Short loops over a block let the processor overlap the rows' divisions and loads.
func (r *Ranking) place(z []float64, c *class) (above, pairs float64) {
	room := min(block, len(c.rows))
	r.values, r.below, r.found = scratch.Zeroed(r.values, room), scratch.Zeroed(r.below, room), scratch.Zeroed(r.found, room)
	values, below, keys := r.values, r.below, r.found
	for at := 0; at < len(c.rows); at += block {
		size := min(block, len(c.rows)-at)
		weights := c.weights[at:][:size]
		above += gather(values[:size], z, c.rows[at:], weights)
		r.buckets.fill(keys, values[:size])
		r.lookUp(below, values[:size], keys)
		pairs += kernel.Dot(weights, below[:size])
	}
	return above, pairs
}

// gather sets values to the rows' coarsened z, and returns their weight above 0.
func gather(values, z []float64, rows []int32, weights []float64) (above float64) {
	for k, i := range rows[:len(values)] {
		values[k] = z[i] + coarsening
		above += weights[k] * halves[2*count(z[i] > 0)&3]
	}
	return above
}

// lookUp sets below to the weight of the entries under each value.
func (r *Ranking) lookUp(below, values []float64, keys []int32) {
	starts, entries, before := r.starts, r.entries, r.before
	below, keys = below[:len(values)], keys[:len(values)]
	crowded := 0
	for k, v := range values {
		from := int(starts[keys[k]])
		crowded |= count(int(starts[keys[k]+1])-from > window)
		// Entries past the bucket's end are higher than v or weigh nothing.
		near := (*[window]ranked)(entries[from:])
		below[k] = before[from] + near[0].below(v) + (near[1].below(v) + near[2].below(v))
	}
	for k, key := range keys[:crowded*len(keys)] {
		if from, to := int(starts[key]), int(starts[key+1]); to-from > window {
			below[k] = r.searchCrowded(from, to, values[k])
		}
	}
}

func (r *Ranking) searchCrowded(from, to int, v float64) (below float64) {
	bucket, before := r.entries[from:to], r.before[from:]
	if last := len(bucket) - 1; bucket[0].z == bucket[last].z {
		return before[0] + ranked{bucket[0].z, before[last+1] - before[0]}.below(v)
	}
	lower := sort.Search(len(bucket), func(k int) bool { return bucket[k].z >= v })
	higher := sort.Search(len(bucket), func(k int) bool { return bucket[k].z > v })
	return (before[lower] + before[higher]) / 2
}

var halves = [4]float64{0, 0.5, 1}

// below is the entry's weight if it is below v, and half of that in a tie.
func (e ranked) below(v float64) float64 {
	return e.weight * halves[(count(e.z < v)+count(e.z <= v))&3]
}

// count compiles to no branch.
func count(condition bool) (n int) {
	if condition {
		n = 1
	}
	return n
}
