package main

import (
	"math"

	. "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/reg"
)

const (
	signBit         = 1 << 63
	taylorTolerance = 32 * 0x1p-52
	leastCurvature  = 0x1p-1022
)

func abs(x, to reg.Register) { VANDPD(constantBits(signBit-1), x, to) }

// logistic writes 1+e, with e = exp(-|z|), as 2ᵏ(1+f). Taking k = 1 from e = ½ on
// makes f exact, so log1p's series needs no correction. One division gives both
// 1/(1+e) and that series' f/(2+f). The exponentials have a loop of their own, since the processor
// cannot overlap turns whose chains of dependent steps are much longer.
func (s isa) logistic() {
	value, slope, curvature, z, y, n := base("value"), base("slope"), base("curvature"), base("z"), base("y"), lengthOf("z")
	one, half := constant(1), constant(0.5)
	x, e, f, shift, large, t := s.vec(0), s.vec(1), s.vec(2), s.vec(3), s.vec(4), s.vec(5)
	a, b, c, loss := s.vec(6), s.vec(7), s.vec(8), s.vec(9)
	margin, label, wrong := s.vec(10), s.vec(11), s.vec(12)
	tail := s.partial(n)
	s.sweep(clone(n), 1, tail, func(m mover, i reg.Register, _ int) {
		m.load(at(z, i), x)
		VORPD(constantBits(signBit), x, x)
		s.exponential(x, e)
		m.store(e, at(curvature, i))
	})
	s.sweep(n, 1, tail, func(m mover, i reg.Register, _ int) {
		m.load(at(z, i), margin)
		m.load(at(curvature, i), e)
		VMOVUPD(half, f)
		VFMSUB213PD(half, e, f)
		VMOVUPD(constant(math.Ln2), shift)
		small := s.where(e, less, half, a)
		small(f, e)
		small(shift, constant(0))

		VADDPD(one, e, a)
		VADDPD(constant(2), f, b)
		VMULPD(a, b, c)
		VMOVUPD(one, large)
		VDIVPD(c, large, large)
		VMULPD(f, a, t)
		VMULPD(large, t, t)
		VMULPD(b, large, large)

		logSeries(f, t, loss, a, b, c)
		VFMADD213PD(f, t, loss)
		VADDPD(shift, loss, loss)

		m.load(at(y, i), label)
		VMULPD(label, margin, margin)
		VXORPD(wrong, wrong, wrong)
		s.replace(wrong, margin, less, 0, one, a)
		VFNMADD231PD(wrong, margin, loss)
		m.store(loss, at(value, i))

		VXORPD(constantBits(signBit), label, label)
		VMAXPD(e, wrong, wrong)
		VMULPD(wrong, label, label)
		VMULPD(large, label, label)
		m.store(label, at(slope, i))

		VMULPD(large, e, e)
		VMULPD(large, e, e)
		m.store(e, at(curvature, i))
	})
}

func (s isa) weigh() {
	const unroll = 2
	residual, w, n := base("residual"), base("w"), lengthOf("w")
	terms := bases([]string{"value", "slope", "curvature"})
	value, slope, curvature := s.vec(6), s.vec(7), s.vec(8)
	weight, product, mask := s.vec(9), s.vec(10), s.vec(11)
	s.zero(len(terms) * unroll)
	s.sweep(n, unroll, s.partial(n), func(m mover, i reg.Register, slot int) {
		m.load(s.slot(w, i, slot), weight)
		weightless := s.where(weight, equal, constant(0), mask)
		for k, term := range []reg.Register{value, slope, curvature} {
			m.load(s.slot(terms[k], i, slot), term)
			weightless(term, constant(0))
			m.store(term, s.slot(terms[k], i, slot))
		}
		VMULPD(weight, slope, product)
		m.store(product, s.slot(residual, i, slot))
		abs(curvature, curvature)
		VFMADD231PD(weight, value, s.vec(slot))
		VFMADD231PD(product, slope, s.vec(unroll+slot))
		VFMADD231PD(weight, curvature, s.vec(2*unroll+slot))
	})
	for k := range terms {
		s.total(k*unroll, unroll, len(terms)*unroll)
	}
	for k := range terms {
		Store(xmm(k*unroll), ReturnIndex(k))
	}
}

func (s isa) change() {
	w, dz, z, value, n := base("w"), base("dz"), base("z"), base("value"), lengthOf("w")
	oldValue, oldSlope, oldCurvature := base("oldValue"), base("oldSlope"), base("oldCurvature")
	sum, longest, step, slope, taylor := s.vec(0), s.vec(1), s.vec(2), s.vec(3), s.vec(4)
	old, difference, rounding, a, mask := s.vec(5), s.vec(6), s.vec(7), s.vec(8), s.vec(9)
	s.zero(2)
	s.sweep(n, 1, s.partial(n), func(m mover, i reg.Register, _ int) {
		m.load(at(dz, i), step)
		m.load(at(oldSlope, i), slope)
		m.load(at(oldCurvature, i), taylor)
		VMULPD(step, taylor, taylor)
		VMULPD(constant(0.5), taylor, taylor)
		VADDPD(slope, taylor, taylor)
		VMULPD(step, taylor, taylor)

		m.load(at(oldValue, i), old)
		m.load(at(value, i), difference)
		VSUBPD(old, difference, difference)

		m.load(at(z, i), rounding)
		VMULPD(slope, rounding, rounding)
		abs(rounding, rounding)
		abs(old, old)
		VADDPD(old, rounding, rounding)
		VMULPD(constant(taylorTolerance), rounding, rounding)
		VSUBPD(difference, taylor, a)
		abs(a, a)
		s.where(a, lessOrEqual, rounding, mask)(difference, taylor)

		m.load(at(w, i), a)
		VFMADD231PD(a, difference, sum)
		abs(step, step)
		s.replace(step, a, notGreater, 0, constant(0), mask)
		VMAXPD(longest, step, longest) // in this order of operands a NaN is dropped
	})
	s.reduceLanes(VADDPD, 0, 2)
	s.reduceLanes(VMAXPD, 1, 2)
	Store(xmm(0), ReturnIndex(0))
	Store(xmm(1), ReturnIndex(1))
}

func (s isa) sumSlopes() {
	const sum, size, pearson, valueSize, steepest, results = 0, 1, 2, 3, 4, 5
	w, value, slope, curvature, n := base("w"), base("value"), base("slope"), base("curvature"), lengthOf("w")
	weight, term, ratio := s.vec(results), s.vec(results+1), s.vec(results+2)
	s.zero(results)
	s.sweep(n, 1, s.partial(n), func(m mover, i reg.Register, _ int) {
		m.load(at(w, i), weight)
		m.load(at(value, i), term)
		abs(term, term)
		VFMADD231PD(weight, term, s.vec(valueSize))
		m.load(at(slope, i), term)
		VFMADD231PD(weight, term, s.vec(sum))
		abs(term, term)
		m.load(at(curvature, i), ratio)
		VMAXPD(constant(leastCurvature), ratio, ratio)
		VDIVPD(ratio, term, ratio)
		VMAXPD(ratio, s.vec(steepest), s.vec(steepest))
		VMULPD(weight, term, term)
		VADDPD(term, s.vec(size), s.vec(size))
		VFMADD231PD(ratio, term, s.vec(pearson))
	})
	for k := range steepest {
		s.reduceLanes(VADDPD, k, results)
	}
	s.reduceLanes(VMAXPD, steepest, results)
	for k := range results {
		Store(xmm(k), ReturnIndex(k))
	}
}
