package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// chains is how many independent sums hide the latency of an addition.
const chains = 8

func (s isa) dot() {
	x, y, n := base("x"), base("y"), lengthOf("x")
	a, b := s.vec(chains), s.vec(chains+1)
	s.zero(chains)
	s.sweep(n, chains, s.partial(n), func(m mover, i reg.Register, slot int) {
		m.load(s.slot(x, i, slot), a)
		m.load(s.slot(y, i, slot), b)
		VFMADD231PD(a, b, s.vec(slot))
	})
	s.total(0, chains, chains)
	Store(xmm(0), ReturnIndex(0))
}

func (s isa) sum() {
	x, n := base("x"), lengthOf("x")
	s.zero(chains)
	s.sweep(n, chains, s.partial(n), func(m mover, i reg.Register, slot int) {
		m.load(s.slot(x, i, slot), s.vec(chains))
		VADDPD(s.vec(chains), s.vec(slot), s.vec(slot))
	})
	s.total(0, chains, chains)
	Store(xmm(0), ReturnIndex(0))
}

func (s isa) weightedDistance() {
	w, x, y, n := base("w"), base("x"), base("y"), lengthOf("w")
	a, b := s.vec(chains), s.vec(chains+1)
	s.zero(chains)
	s.sweep(n, chains, s.partial(n), func(m mover, i reg.Register, slot int) {
		m.load(s.slot(x, i, slot), a)
		m.load(s.slot(y, i, slot), b)
		VSUBPD(b, a, a)
		m.load(s.slot(w, i, slot), b)
		VMULPD(a, b, b)
		VFMADD231PD(a, b, s.vec(slot))
	})
	s.total(0, chains, chains)
	Store(xmm(0), ReturnIndex(0))
}

func (s isa) axpy() {
	x, y, n := base("x"), base("y"), lengthOf("x")
	alpha, a, b := s.vec(0), s.vec(1), s.vec(2)
	VBROADCASTSD(Load(Param("alpha"), xmm(0)), alpha)
	s.sweep(n, 4, s.partial(n), func(m mover, i reg.Register, slot int) {
		m.load(s.slot(x, i, slot), a)
		m.load(s.slot(y, i, slot), b)
		VFMADD231PD(alpha, a, b)
		m.store(b, s.slot(y, i, slot))
	})
}

func (s isa) mul() { s.combine(VMULPD) }
func (s isa) add() { s.combine(VADDPD) }

func (s isa) combine(op func(...Op)) {
	dst, x, y, n := base("dst"), base("x"), base("y"), lengthOf("x")
	a, b := s.vec(0), s.vec(1)
	s.sweep(n, 4, s.partial(n), func(m mover, i reg.Register, slot int) {
		m.load(s.slot(x, i, slot), a)
		m.load(s.slot(y, i, slot), b)
		op(a, b, b)
		m.store(b, s.slot(dst, i, slot))
	})
}

func (isa) prefetch() {
	x := base("x")
	countDown(lengthOf("x"), cacheLine/word, func() {
		PREFETCHT1(Mem{Base: x})
		ADDQ(U8(cacheLine), x)
	})
}
