package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const (
	laneCount    = 8
	momentStride = 4
)

// The sums along a row.
const (
	dotTerm    = iota // Σ r·a
	sumTerm           // Σ w·a
	squareTerm        // Σ w·a²
)

// terms names the output parameter of each wanted sum.
type terms map[int]string

func (t terms) each(do func(term int)) {
	for term := range squareTerm + 1 {
		if t[term] != "" {
			do(term)
		}
	}
}

// rowSums writes the terms for as many rows as the counted parameter has elements.
func (w walk) rowSums(counted string, r, weights reg.Register, outputs terms) {
	sum := func(term, slot int) reg.Register { return xmm(term*turn + slot) }
	a := xmm(3 * turn)
	upTo(lengthOf(counted), func(i reg.Register) {
		outputs.each(func(term int) {
			for slot := range turn {
				VXORPD(sum(term, slot), sum(term, slot), sum(term, slot))
			}
		})
		w.row(i, 1, func(v visit) {
			weighted := a
			VMOVSD(v.value, a)
			if weights != nil {
				weighted = xmm(3*turn + 1)
				VMULSD(v.source(weights), a, weighted)
			}
			outputs.each(func(term int) {
				switch total := sum(term, v.slot); term {
				case dotTerm:
					VFMADD231SD(v.source(r), a, total)
				case sumTerm:
					VADDSD(weighted, total, total)
				case squareTerm:
					VFMADD231SD(weighted, a, total)
				}
			})
		})
		outputs.each(func(term int) {
			isa{registers: 16, width: reg.S128}.addUp(term*turn, turn)
			VMOVSD(sum(term, 0), at(base(outputs[term]), i))
		})
	})
}

func weightedRowSums(counted string, r reg.Register, outputs terms) {
	w := newWalk()
	either("w",
		func() { w.rowSums(counted, r, nil, outputs) },
		func() { w.rowSums(counted, r, base("w"), outputs) })
}

func (isa) sparseDots() { newWalk().rowSums("out", base("v"), nil, terms{dotTerm: "out"}) }

func (isa) sparseRowMoments() {
	weightedRowSums("dot", base("r"), terms{dotTerm: "dot", sumTerm: "sum", squareTerm: "square"})
}

func (s isa) sparseLaneDots() {
	width := laneCount / s.lanes // in registers
	w, a := newWalk(), s.vec(turn*width)
	dense, out, skipped, count := base("v"), base("out"), integer("first"), lengthOf("out")
	IMUL3Q(U32(laneCount*word), skipped, skipped)
	SUBQ(skipped, dense)
	SHRQ(U8(3), count)
	upTo(count, func(i reg.Register) {
		s.zero(turn * width)
		w.row(i, laneCount, func(v visit) {
			lanes := v.source(dense)
			VBROADCASTSD(v.value, a)
			for k := range width {
				VFMADD231PD(lanes.Offset(k*s.bytes()), a, s.vec(k*turn+v.slot))
			}
		})
		for k := range width {
			s.addUp(k*turn, turn)
			VMOVUPD(s.vec(k*turn), Mem{Base: out, Disp: k * s.bytes()})
		}
		ADDQ(U32(laneCount*word), out)
	})
}

func (isa) addSparseCombination() {
	w, coefficients, out := newWalk(), base("v"), base("out")
	coefficient, sum := xmm(0), xmm(1)
	upTo(lengthOf("v"), func(i reg.Register) {
		skip, magnitude := newLabel("skip"), GP64()
		MOVQ(at(coefficients, i), magnitude)
		ADDQ(magnitude, magnitude) // drops the sign
		JZ(LabelRef(skip))
		VMOVSD(at(coefficients, i), coefficient)
		w.row(i, 1, func(v visit) {
			target := v.target(out)
			VMOVSD(v.value, sum)
			VFMADD213SD(target, coefficient, sum)
			VMOVSD(sum, target)
		})
		Label(skip)
	})
}

// addSparseColumnMoments adds a·((r, w, 0, 0) + a·(0, 0, w, 0)) to a column's four sums.
func (isa) addSparseColumnMoments() {
	w, moments := newWalk(), base("moments")
	linear, quadratic, weight, zero, a, sum := ymm(0), ymm(1), ymm(2), ymm(3), ymm(4), ymm(5)
	VXORPD(zero, zero, zero)
	upTo(lengthOf("r"), func(i reg.Register) {
		either("w", func() { VMOVUPD(constant(1), weight) }, func() { VBROADCASTSD(at(base("w"), i), weight) })
		VMOVSD(at(base("r"), i), xmm(0))
		VBLENDPD(U8(0b0010), weight, linear, linear)
		VBLENDPD(U8(0b0100), weight, zero, quadratic)
		w.row(i, momentStride, func(v visit) {
			target := v.target(moments)
			VBROADCASTSD(v.value, a)
			VMOVAPD(linear, sum)
			VFMADD231PD(quadratic, a, sum)
			VFMADD213PD(target, a, sum)
			VMOVUPD(sum, target)
		})
	})
}
