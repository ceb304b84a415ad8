// Package robust has weighted statistics that outliers cannot carry away. A weight
// of 2 equals a repeated value, and a common factor of the weights changes nothing.
package robust

import (
	"math"
	"math/rand/v2"
)

// normalQuartile is the median of |z| for a standard normal z.
const normalQuartile = 0.6744897501960817

// A Sample is some values with weights above 0. Its methods reorder it.
type Sample []Observation

// An Observation is one value of a Sample.
type Observation struct{ Value, Weight float64 }

// Fill returns the sample of the values that have any weight, in s's memory. Nil weights are ones.
func (s Sample) Fill(values, weights []float64) Sample {
	s = s[:0]
	for i, v := range values {
		if weights == nil {
			s = append(s, Observation{v, 1})
		} else if weights[i] > 0 {
			s = append(s, Observation{v, weights[i]})
		}
	}
	return s
}

// Median is the value with half of the weight on each side, or the middle of two. It is 0 for an empty sample.
func (s Sample) Median() float64 {
	return s.median(func(v float64) float64 { return v })
}

// Quantile is the least value with that share of the weight at or below it. It is 0 for an empty sample.
func (s Sample) Quantile(share float64) float64 {
	return s.quantile(func(v float64) float64 { return v }, share*s.weight())
}

func (s Sample) weight() (sum float64) {
	for _, o := range s {
		sum += o.Weight
	}
	return sum
}

// MAD is the median absolute deviation from a centre, scaled to estimate the standard deviation of normal noise.
func (s Sample) MAD(centre float64) float64 {
	return s.median(func(v float64) float64 { return math.Abs(v - centre) }) / normalQuartile
}

func (s Sample) median(key func(float64) float64) float64 {
	// Sums of weights that should be equal may differ by this share.
	const rounding = 1e-11
	half := s.weight() / 2
	return s.quantile(key, half*(1-rounding))/2 + s.quantile(key, half*(1+rounding))/2
}

// quantile is the least key with that much weight at or below it, by Hoare's selection in O(n).
func (s Sample) quantile(key func(float64) float64, weight float64) (pivot float64) {
	pivots := rand.NewPCG(1, 1)
	for len(s) > 0 {
		pivot = key(s[pivots.Uint64()%uint64(len(s))].Value)
		less, greater, below, at := s.partition(key, pivot)
		switch {
		case weight <= below:
			s = less
		case weight <= below+at:
			return pivot
		default:
			s, weight = greater, weight-below-at
		}
	}
	return pivot
}

// partition returns the observations on each side of the pivot, and the weights below it and at it.
func (s Sample) partition(key func(float64) float64, pivot float64) (less, greater Sample, below, at float64) {
	low, high := 0, len(s)
	for i := 0; i < high; {
		switch o, k := s[i], key(s[i].Value); {
		case k < pivot:
			s[i], s[low] = s[low], o
			below, low, i = below+o.Weight, low+1, i+1
		case k > pivot:
			high--
			s[i], s[high] = s[high], o
		default:
			at, i = at+o.Weight, i+1
		}
	}
	return s[:low], s[high:], below, at
}
