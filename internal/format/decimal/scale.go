package decimal

import (
	"math"
	"math/big"
	"math/bits"
)

// Outside these powers of ten no 19-digit mantissa gives a normal float64.
const (
	minPower = -327
	maxPower = 308
)

// power is a power of ten, rounded down to bits × 2^exponent with the top one
// of the bits set.
type power struct {
	bits     uint64
	exponent int
}

var powers = powersOfTen()

func powersOfTen() (table [maxPower - minPower + 1]power) {
	// 2^shift is so much larger than 10^−minPower that every quotient keeps 64 bits.
	const shift = 1200
	one := new(big.Int).Lsh(big.NewInt(1), shift)
	top := func(n *big.Int) power {
		extra := n.BitLen() - 64
		return power{new(big.Int).Rsh(n, uint(extra)).Uint64(), extra - shift}
	}
	ten, up, down := big.NewInt(10), new(big.Int).Set(one), new(big.Int).Set(one)
	for q := 0; q <= maxPower; q++ {
		table[q-minPower] = top(up)
		up.Mul(up, ten)
	}
	for q := -1; q >= minPower; q-- {
		table[q-minPower] = top(down.Quo(down, ten))
	}
	return table
}

// scale rounds (−1)^sign × mantissa × 10^exponent to the nearest float64 by
// one multiplication, in the manner of Eisel and Lemire. It gives up, for about
// one number in 700, when the product is too near a tie to tell, and when the
// result is not a normal number.
func scale(mantissa uint64, exponent int, sign uint64) (float64, bool) {
	if mantissa == 0 {
		return math.Float64frombits(sign << 63), true
	}
	if exponent < minPower || exponent > maxPower {
		return 0, false
	}
	ten := powers[exponent-minPower]
	zeros := bits.LeadingZeros64(mantissa)
	// The power and the product each lose less than one unit, so the exact
	// product lies in [high, high+2).
	high, _ := bits.Mul64(mantissa<<zeros, ten.bits)
	dropped := 10 + high>>63
	half := uint64(1) << (dropped - 1)
	if rest := high & (2*half - 1); rest == half || rest == half-1 {
		return 0, false
	}
	rounded := (high>>(dropped-1) + 1) >> 1
	biased := ten.exponent - zeros + 64 + int(dropped) + 52 + 1023
	if biased < 1 || biased > 2045 {
		return 0, false
	}
	// The leading bit of rounded, and its carry if any, add to the exponent.
	return math.Float64frombits(sign<<63 | (uint64(biased-1)<<52 + rounded)), true
}
