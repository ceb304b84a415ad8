package main

import "math"

// These follow the x86 functions of the same names, which explain the methods.

// elementwise sets dst to what body makes of x, widest elements to a turn.
func (a *neon) elementwise(widest int, body func(y, x vector)) {
	a.useConstants()
	dst, x := a.base("dst"), a.base("x")
	a.sweep(a.lengthOf("x"), widest, func(n int) {
		y := a.vector(n)
		body(y, a.fetch(n, x.next()))
		a.store(y, dst.next())
	})
}

// polynomial sets y = Σ coefficient(n)·xⁿ up to the degree, and square = x².
func (a *neon) polynomial(degree int, coefficient func(n int) float64, y, x, square vector) {
	a.scope(func() {
		// Term n is summed where term n+3 was, so the last lands in y.
		sums := [3]vector{y, a.vector(y.length), a.vector(y.length)}
		a.fmul(square, x, x)
		for n := degree; n >= 0; n-- {
			a.set(sums[n%3], coefficient(n))
			if n+2 <= degree {
				a.fmla(sums[n%3], sums[(n+2)%3], square)
			}
		}
		a.fmla(y, sums[1], x)
	})
}

func (a *neon) exp() {
	a.elementwise(8, func(y, x vector) {
		a.with(a.fmin, x, x, expLimit)
		a.exponential(y, x)
	})
}

// exponential sets y = eˣ for x ≤ expLimit, and spoils x.
func (a *neon) exponential(y, x vector) {
	a.scope(func() {
		biased, k, square := a.vector(y.length), a.vector(y.length), a.vector(y.length)
		a.with(a.fmax, x, x, -expLimit)
		a.set(biased, expRounder)
		a.with(a.fmla, biased, x, math.Log2E)
		a.with(a.fsub, k, biased, expRounder)
		a.with(a.fmls, x, k, ln2High)
		a.with(a.fmls, x, k, ln2Low)

		a.polynomial(expDegree, expCoefficient, y, x, square)
		a.fmla(x, y, square)
		a.with(a.fadd, y, x, 1)

		half := square
		a.set(half, expRounder)
		a.with(a.fmla, half, k, 0.5)
		a.with(a.fsub, k, half, expRounder)
		a.fsub(biased, biased, k)
		for _, factor := range []vector{half, biased} {
			a.shiftLeft(factor, factor, mantissaBits)
			a.fmul(y, y, factor)
		}
	})
}

func (a *neon) log1p() {
	rootHalf := math.Float64bits(math.Sqrt2 / 2)
	a.elementwise(4, func(y, x vector) {
		u, f, k, lost, t := y, a.vector(y.length), a.vector(y.length), a.vector(y.length), a.vector(y.length)
		a.with(a.fadd, u, x, 1)
		a.with(a.fsub, lost, u, 1)
		a.fsub(lost, x, lost)
		a.fdiv(lost, lost, u)

		a.withBits(a.iadd, f, u, math.Float64bits(1)-rootHalf)
		a.shiftRight(k, f, mantissaBits)
		a.with(a.or, k, k, 0x1p52)
		a.with(a.fsub, k, k, 0x1p52+exponentBias)
		a.withBits(a.and, f, f, 1<<mantissaBits-1)
		a.withBits(a.iadd, f, f, rootHalf)
		a.with(a.fsub, f, f, 1)

		a.with(a.fadd, t, f, 2)
		a.fdiv(t, f, t)
		a.with(a.fmla, lost, k, ln2Low)
		a.addLogSeries(lost, f, t)
		a.fadd(y, lost, f)
		a.with(a.fmla, y, k, ln2High)

		// A NaN has come through lost.
		mask, special := t, f
		for _, fixed := range []float64{0, math.Inf(1)} {
			a.with(a.fcmeq, mask, x, fixed)
			a.insert(y, x, mask)
		}
		a.set(special, math.Inf(-1))
		a.with(a.fcmeq, mask, x, -1)
		a.insert(y, special, mask)
		a.set(special, -1)
		a.fcmgt(mask, special, x)
		a.or(y, y, mask) // all ones is a NaN
	})
}

// addLogSeries adds log(1+f) - f to sum, where t = f/(2+f) and |t| ≤ 1/5.
func (a *neon) addLogSeries(sum, f, t vector) {
	a.scope(func() {
		z, series, rest := a.vector(f.length), a.vector(f.length), a.vector(f.length)
		a.fmul(z, t, t)
		a.polynomial(logDegree, logCoefficient, series, z, rest)
		a.fneg(rest, f)
		a.fmla(rest, series, z)
		a.fmla(sum, rest, t)
	})
}
