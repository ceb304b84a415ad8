package main

import (
	"fmt"
	"math"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const (
	// ln2High has so few bits that its product with any exponent is exact.
	ln2High = 0x1.62e42feep-1
	ln2Low  = math.Ln2 - ln2High

	mantissaBits = 52
	exponentBias = 1023
)

// The predicates of VCMPPD.
const (
	equal            = 0x00
	equalOrUnordered = 0x08
	less             = 0x11
	lessOrEqual      = 0x12
	notGreater       = 0x1a
)

// constants holds the vectors that have been asked for, by the bits of each lane.
var (
	constants     = map[uint64]Mem{}
	constantOrder []uint64
)

func constant(value float64) Mem { return constantBits(math.Float64bits(value)) }

func constantBits(bits uint64) Mem {
	if _, known := constants[bits]; !known {
		constants[bits] = NewDataAddr(NewStaticSymbol(constantName(bits)), 0)
		constantOrder = append(constantOrder, bits)
	}
	return constants[bits]
}

func constantName(bits uint64) string { return fmt.Sprintf("all%016x", bits) }

func declareConstants() {
	for _, bits := range constantOrder {
		GLOBL(constantName(bits), RODATA|NOPTR)
		for lane := range 8 {
			DATA(lane*word, U64(bits))
		}
	}
}

// elementwise sets dst to what body makes of x, in vector register 1 from register 0.
func (s isa) elementwise(body func(x, y reg.Register)) {
	dst, x, n := base("dst"), base("x"), lengthOf("x")
	s.sweep(n, 1, s.partial(n), func(m mover, i reg.Register, _ int) {
		m.load(at(x, i), s.vec(0))
		body(s.vec(0), s.vec(1))
		m.store(s.vec(1), at(dst, i))
	})
}

// polynomial sets y = Σ coefficient(n)·xⁿ up to the degree. Even and odd terms
// are summed apart, which halves the chain of dependent steps.
func polynomial(degree int, coefficient func(n int) float64, x, y, square, odd reg.Register) {
	sums := [2]reg.Register{y, odd}
	VMULPD(x, x, square)
	for n := degree; n >= 0; n-- {
		if n >= degree-1 {
			VMOVUPD(constant(coefficient(n)), sums[n%2])
		} else {
			VFMADD213PD(constant(coefficient(n)), square, sums[n%2])
		}
	}
	VFMADD231PD(odd, x, y)
}

const (
	// expLimit is beyond where eˣ becomes 0 or +Inf.
	expLimit = 750
	// Adding expRounder rounds to an integer, and leaves it biased in the low bits.
	expRounder = 0x1.8p52 + exponentBias

	expDegree = 11
	logDegree = 9
)

// expCoefficient is of the series for (eʳ - 1 - r)/r².
func expCoefficient(n int) float64 { return 1 / factorial(n+2) }

// logCoefficient is of the series in t² for 2(atanh(t) - t)/t³.
func logCoefficient(n int) float64 { return 2 / float64(2*n+3) }

func (s isa) exp() {
	s.elementwise(func(x, y reg.Register) {
		VMOVUPD(constant(expLimit), y)
		VMINPD(x, y, x) // in this order of operands a NaN survives
		s.exponential(x, y)
	})
}

// exponential sets y = eˣ for x ≤ expLimit, and spoils x and registers 2 to 5. It uses
// eˣ = 2ᵏeʳ with |r| ≤ ln(2)/2, where 13 terms of Taylor's series suffice.
func (s isa) exponential(x, y reg.Register) {
	rounder := constant(expRounder)
	biased, k, square, odd := s.vec(2), s.vec(3), s.vec(4), s.vec(5)
	VMOVUPD(constant(-expLimit), y)
	VMAXPD(x, y, x)

	VMOVUPD(rounder, biased)
	VFMADD231PD(constant(math.Log2E), x, biased)
	VSUBPD(rounder, biased, k)
	VFNMADD231PD(constant(ln2High), k, x)
	VFNMADD231PD(constant(ln2Low), k, x)

	polynomial(expDegree, expCoefficient, x, y, square, odd)
	VFMADD213PD(x, square, y)
	VADDPD(constant(1), y, y)
	if s.wide() {
		VSCALEFPD(k, y, y)
		return
	}
	// 2ᵏ may be out of range, but its two halves are not.
	half := square
	VMOVUPD(rounder, half)
	VFMADD231PD(constant(0.5), k, half)
	VSUBPD(rounder, half, k)
	VSUBPD(k, biased, biased)
	for _, factor := range []reg.Register{half, biased} {
		VPSLLQ(U8(mantissaBits), factor, factor)
		VMULPD(factor, y, y)
	}
}

func factorial(n int) float64 {
	product := 1.0
	for ; n > 1; n-- {
		product *= float64(n)
	}
	return product
}

// log1p writes the rounded u = 1+x as 2ᵏ(1+f), with 1+f between √½ and √2. With
// t = f/(2+f), log(1+f) = 2·atanh(t) = f - t·(f - Σ 2t²ⁿ/(2n+1)), over n ≥ 1.
// What rounding took from u returns as a first-order term.
func (s isa) log1p() {
	one, rootHalf := constant(1), math.Float64bits(math.Sqrt2/2)
	f, k, lost, t, z, a, b := s.vec(2), s.vec(3), s.vec(4), s.vec(5), s.vec(6), s.vec(7), s.vec(8)
	s.elementwise(func(x, y reg.Register) {
		u := y
		VADDPD(one, x, u)
		VSUBPD(one, u, lost)
		VSUBPD(lost, x, lost)
		VDIVPD(u, lost, lost)

		VPADDQ(constantBits(math.Float64bits(1)-rootHalf), u, f)
		VPSRLQ(U8(mantissaBits), f, k)
		VORPD(constant(0x1p52), k, k)
		VSUBPD(constant(0x1p52+exponentBias), k, k)
		VANDPD(constantBits(1<<mantissaBits-1), f, f)
		VPADDQ(constantBits(rootHalf), f, f)
		VSUBPD(one, f, f)

		VADDPD(constant(2), f, t)
		VDIVPD(t, f, t)
		logSeries(f, t, y, z, a, b)
		VFMADD231PD(constant(ln2Low), k, lost)
		VFMADD213PD(lost, t, y)
		VADDPD(f, y, y)
		VFMADD231PD(constant(ln2High), k, y)

		s.replace(y, x, equalOrUnordered, 0, x, a)
		s.replace(y, x, equal, math.Inf(1), x, a)
		s.replace(y, x, equal, -1, constant(math.Inf(-1)), a)
		s.replace(y, x, less, -1, constant(math.NaN()), a)
	})
}

// logSeries sets y so that log(1+f) = f + t·y, where t = f/(2+f) and |t| ≤ 1/5.
func logSeries(f, t, y, z, a, b reg.Register) {
	VMULPD(t, t, z)
	polynomial(logDegree, logCoefficient, z, y, a, b)
	VFMSUB213PD(f, z, y)
}

// replace sets y to value in the lanes where x stands in that relation to limit.
func (s isa) replace(y, x reg.Register, predicate uint8, limit float64, value Op, scratch reg.Register) {
	s.where(x, predicate, constant(limit), scratch)(y, value)
}

// where returns a function that sets y to value in the lanes where x stands in that
// relation to limit. It holds until the next comparison, or until scratch is written.
func (s isa) where(x reg.Register, predicate uint8, limit Op, scratch reg.Register) func(y reg.Register, value Op) {
	if s.wide() {
		VCMPPD(U8(predicate), limit, x, reg.K2)
		return func(y reg.Register, value Op) { VMOVUPD(value, reg.K2, y) }
	}
	VCMPPD(U8(predicate), limit, x, scratch)
	return func(y reg.Register, value Op) { VBLENDVPD(scratch, value, y, y) }
}
