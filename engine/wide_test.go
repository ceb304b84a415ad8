package engine_test

import (
	"math"
	"math/big"
)

// Arithmetic in 400 bits.

func wide(v float64) *big.Float { return new(big.Float).SetPrec(400).SetFloat64(v) }

func wideDot(u, v []*big.Float) *big.Float {
	sum := wide(0)
	for i := range u {
		sum.Add(sum, wide(0).Mul(u[i], v[i]))
	}
	return sum
}

func widened(v []float64) (out []*big.Float) {
	for _, entry := range v {
		out = append(out, wide(entry))
	}
	return out
}

func wideSubtract(from, v []*big.Float, times *big.Float) {
	for i := range from {
		from[i].Sub(from[i], wide(0).Mul(times, v[i]))
	}
}

func plus(a, b *big.Float) *big.Float  { return wide(0).Add(a, b) }
func minus(a, b *big.Float) *big.Float { return wide(0).Sub(a, b) }
func times(a, b *big.Float) *big.Float { return wide(0).Mul(a, b) }
func over(a, b *big.Float) *big.Float  { return wide(0).Quo(a, b) }

func narrow(a *big.Float) float64 {
	v, _ := a.Float64()
	return v
}

// wideExp has about 200 good bits, and takes no argument beyond ±10,000.
func wideExp(z *big.Float) *big.Float {
	const halvings, terms = 24, 16
	if v := narrow(z); math.Abs(v) > 1e4 {
		z = wide(math.Copysign(1e4, v))
	}
	small, sum := wide(0).SetMantExp(z, -halvings), wide(1)
	for k := float64(terms); k > 0; k-- {
		sum.Quo(sum.Mul(sum, small), wide(k)).Add(sum, wide(1))
	}
	for range halvings {
		sum.Mul(sum, sum)
	}
	return sum
}

// wideLog refines float64's by one step of Halley's method, which triples its digits.
func wideLog(a *big.Float) *big.Float {
	y := wide(math.Log(narrow(a)))
	e := wideExp(y)
	return plus(y, over(times(wide(2), minus(a, e)), plus(a, e)))
}

// wideSolve overwrites a positive definite system, whose rows end with its right side.
func wideSolve(system [][]*big.Float) (x []*big.Float) {
	for k, pivot := range system {
		for i, row := range system {
			if i != k {
				wideSubtract(row, pivot, over(row[k], pivot[k]))
			}
		}
	}
	for k, row := range system {
		x = append(x, over(row[len(system)], row[k]))
	}
	return x
}
