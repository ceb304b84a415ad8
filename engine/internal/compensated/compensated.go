// Package compensated sums products as if in twice the precision, by keeping the
// rounding error of each operation (Ogita, Rump and Oishi, "Accurate sum and dot product").
package compensated

import "math"

// A Sum is the unevaluated High + Low.
type Sum struct{ High, Low float64 }

// Plus returns the sum with a·b added.
func (s Sum) Plus(a, b float64) Sum {
	product := float64(a * b) // The conversion forbids fusing it into the sum.
	sum := s.High + product
	fromProduct := sum - s.High
	lost := (s.High - (sum - fromProduct)) + (product - fromProduct)
	return Sum{sum, s.Low + lost + math.FMA(a, b, -product)}
}

// Value rounds the sum.
func (s Sum) Value() float64 { return s.High + s.Low }
