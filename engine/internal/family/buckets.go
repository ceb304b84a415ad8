package family

import (
	"cmp"
	"math"
	"slices"
)

// buckets divide the line about evenly among some values, whatever their tails.
type buckets struct{ centre, spread, half float64 }

// newBuckets looks at a sample of the rows, and makes two buckets for each row.
func newBuckets(z []float64, rows []int32) buckets {
	const sampleSize = 31
	b := buckets{spread: 1, half: float64(min(len(rows), math.MaxInt32/4))}
	if len(rows) < sampleSize {
		b.centre = coarsening
		return b
	}
	var sample [sampleSize]float64
	for k := range sample {
		sample[k] = z[rows[k*len(rows)/sampleSize]] + coarsening
	}
	slices.Sort(sample[:])
	b.centre = sample[sampleSize/2]
	spread := cmp.Or(sample[sampleSize*3/4]-sample[sampleSize/4], sample[sampleSize-1]-sample[0], 1)
	b.spread = min(spread, 1e100)
	return b
}

func (b buckets) count() int { return 2*int(b.half) + 1 }

// fill sets each value's bucket. That never falls as the value rises, since no
// operation in it does, however it rounds.
func (b buckets) fill(keys []int32, values []float64) {
	for k, v := range values {
		d := v - b.centre
		keys[k] = int32(b.half + b.half*math.Copysign(1-b.spread/(b.spread+math.Abs(d)), d))
	}
}
