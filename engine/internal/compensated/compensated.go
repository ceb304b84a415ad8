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

// Normal returns the same sum with High as its rounded value, so that further operations keep all its digits.
func (s Sum) Normal() Sum {
	high := s.High + s.Low
	fromLow := high - s.High
	return Sum{high, (s.High - (high - fromLow)) + (s.Low - fromLow)}
}

// Minus returns the sum less a·b, for normal a and b.
func (s Sum) Minus(a, b Sum) Sum {
	s = s.Plus(-a.High, b.High)
	s.Low -= a.High*b.Low + a.Low*b.High
	return s
}

// Over returns the quotient of two normal sums, which is normal too.
func (s Sum) Over(divisor Sum) Sum {
	quotient := s.High / divisor.High
	return Sum{quotient, s.Minus(Sum{High: quotient}, divisor).Value() / divisor.High}.Normal()
}
