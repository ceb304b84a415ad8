package main

import "math"

// sampleTurn is how many samples a turn takes: the registers hold no more.
const sampleTurn = 4

// logistic follows the x86 function, which explains the method.
func (a *neon) logistic() {
	a.useConstants()
	value, slope, curvature, z, y := a.base("value"), a.base("slope"), a.base("curvature"), a.base("z"), a.base("y")
	a.sweep(a.lengthOf("z"), sampleTurn, func(n int) {
		margin, e, loss, large := a.fetch(n, z.next()), a.vector(n), a.vector(n), a.vector(n)
		a.withBits(a.or, loss, margin, signBit)
		a.exponential(e, loss)
		a.scope(func() { a.logAndInverse(loss, large, e) })

		label, wrong := a.fetch(n, y.next()), a.zeros(n)
		a.fmul(margin, margin, label)
		a.fcmgt(wrong, wrong, margin)
		a.with(a.and, wrong, wrong, 1)
		a.fmls(loss, wrong, margin)
		a.store(loss, value.next())

		a.fneg(label, label)
		a.fmax(wrong, wrong, e)
		a.fmul(label, label, wrong)
		a.fmul(label, label, large)
		a.store(label, slope.next())

		a.fmul(e, e, large)
		a.fmul(e, e, large)
		a.store(e, curvature.next())
	})
}

// logAndInverse sets the logarithm and the inverse of 1+e, for e within [0, 1].
func (a *neon) logAndInverse(logarithm, inverse, e vector) {
	f, t, shift := a.vector(e.length), a.vector(e.length), a.vector(e.length)
	a.scope(func() {
		onePlusE, twoPlusF, halved := a.vector(e.length), a.vector(e.length), a.vector(e.length)
		a.with(a.fcmge, halved, e, 0.5)
		a.with(a.and, shift, halved, math.Ln2)
		a.set(t, -0.5)
		a.with(a.fmla, t, e, 0.5)
		a.or(f, e, e)
		a.insert(f, t, halved)

		a.with(a.fadd, onePlusE, e, 1)
		a.with(a.fadd, twoPlusF, f, 2)
		a.fmul(t, onePlusE, twoPlusF)
		a.set(inverse, 1)
		a.fdiv(inverse, inverse, t)
		a.fmul(t, f, onePlusE)
		a.fmul(t, t, inverse)
		a.fmul(inverse, inverse, twoPlusF)
	})
	a.or(logarithm, f, f)
	a.addLogSeries(logarithm, f, t)
	a.fadd(logarithm, logarithm, shift)
}

func (a *neon) weigh() {
	residual, w, pointers := a.base("residual"), a.base("w"), a.bases([]string{"value", "slope", "curvature"})
	zero, sums := a.zeros(sampleTurn), a.zeroSums(len(pointers), sampleTurn)
	a.sweep(a.lengthOf("w"), sampleTurn, func(n int) {
		weight, weightless, product := a.fetch(n, w.next()), a.vector(n), a.vector(n)
		a.fcmeq(weightless, weight, zero)
		cleared := func(pointer gpr) vector {
			term := a.fetch(n, pointer.here())
			a.insert(term, zero, weightless)
			a.store(term, pointer.next())
			return term
		}
		value, slope, curvature := cleared(pointers[0]), cleared(pointers[1]), cleared(pointers[2])
		a.fmul(product, weight, slope)
		a.store(product, residual.next())
		a.fabs(curvature, curvature)
		a.fmla(sums[0].head(n), weight, value)
		a.fmla(sums[1].head(n), product, slope)
		a.fmla(sums[2].head(n), weight, curvature)
	})
	for k, sum := range sums {
		a.result(k, a.total(sum))
	}
}

func (a *neon) change() {
	a.useConstants()
	w, dz, z, value := a.base("w"), a.base("dz"), a.base("z"), a.base("value")
	oldValue, oldSlope, oldCurvature := a.base("oldValue"), a.base("oldSlope"), a.base("oldCurvature")
	zero, sum, longest := a.zeros(sampleTurn), a.zeros(sampleTurn), a.zeros(sampleTurn)
	a.sweep(a.lengthOf("w"), sampleTurn, func(n int) {
		step, slope, taylor := a.fetch(n, dz.next()), a.fetch(n, oldSlope.next()), a.fetch(n, oldCurvature.next())
		a.fmul(taylor, taylor, step)
		a.with(a.fmul, taylor, taylor, 0.5)
		a.fadd(taylor, taylor, slope)
		a.fmul(taylor, taylor, step)

		old, difference := a.fetch(n, oldValue.next()), a.fetch(n, value.next())
		a.fsub(difference, difference, old)

		rounding, mask := a.fetch(n, z.next()), a.vector(n)
		a.fmul(rounding, rounding, slope)
		a.fabs(rounding, rounding)
		a.fabs(old, old)
		a.fadd(rounding, rounding, old)
		a.with(a.fmul, rounding, rounding, taylorTolerance)
		a.fabd(mask, taylor, difference)
		a.fcmge(mask, rounding, mask)
		a.insert(difference, taylor, mask)

		weight := a.fetch(n, w.next())
		a.fmla(sum.head(n), weight, difference)
		a.fcmgt(mask, weight, zero)
		a.fabs(step, step)
		a.and(step, step, mask)
		a.fcmgt(mask, step, longest) // unlike fmax, this drops a NaN
		a.insert(longest.head(n), step, mask)
	})
	a.result(0, a.total(sum))
	pair := reduceHalves(a.fmax, longest)
	a.fmaxp(pair, pair, pair)
	a.result(1, pair)
}

func (a *neon) sumSlopes() {
	a.useConstants()
	w, value, slope, curvature := a.base("w"), a.base("value"), a.base("slope"), a.base("curvature")
	sums, steepest := a.zeroSums(4, sampleTurn), a.zeros(sampleTurn)
	sum, size, pearson, valueSize := sums[0], sums[1], sums[2], sums[3]
	a.sweep(a.lengthOf("w"), sampleTurn, func(n int) {
		weight, term, ratio := a.fetch(n, w.next()), a.fetch(n, value.next()), a.fetch(n, curvature.next())
		a.fabs(term, term)
		a.fmla(valueSize.head(n), weight, term)
		a.load(term, slope.next())
		a.fmla(sum.head(n), weight, term)
		a.fabs(term, term)
		a.with(a.fmax, ratio, ratio, leastCurvature)
		a.fdiv(ratio, term, ratio)
		a.fmax(steepest.head(n), steepest, ratio)
		a.fmul(term, term, weight)
		a.fadd(size.head(n), size, term)
		a.fmla(pearson.head(n), term, ratio)
	})
	for k, total := range sums {
		a.result(k, a.total(total))
	}
	pair := reduceHalves(a.fmax, steepest)
	a.fmaxp(pair, pair, pair)
	a.result(len(sums), pair)
}
