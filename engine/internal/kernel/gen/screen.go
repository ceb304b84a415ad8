package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const screenBits = 8

func (s isa) screen() {
	masks, x, g, weight, length, i := base("masks"), base("x"), base("g"), base("weight"), base("length"), newIndex()
	gamma, radius, size, limit := s.vec(0), s.vec(1), s.vec(2), s.vec(3)
	VBROADCASTSD(Load(Param("gamma"), xmm(0)), gamma)
	VBROADCASTSD(Load(Param("radius"), xmm(1)), radius)
	upTo(lengthOf("masks"), func(k reg.Register) {
		mask := GP32()
		XORL(mask, mask)
		for slot := range screenBits / s.lanes {
			bits := GP32()
			VMOVUPD(s.slot(g, i, slot), size)
			abs(size, size)
			VFMADD231PD(s.slot(length, i, slot), radius, size)
			VMULPD(s.slot(weight, i, slot), gamma, limit)
			if s.wide() {
				VCMPPD(U8(less), limit, size, reg.K1)
				VXORPD(limit, limit, limit)
				VCMPPD(U8(equal), s.slot(x, i, slot), limit, reg.K1, reg.K1)
				KMOVB(reg.K1, bits)
			} else {
				VCMPPD(U8(less), limit, size, size)
				VXORPD(limit, limit, limit)
				VCMPPD(U8(equal), s.slot(x, i, slot), limit, limit)
				VANDPD(limit, size, size)
				VMOVMSKPD(size, bits)
				SHLL(U8(slot*s.lanes), bits)
			}
			ORL(bits, mask)
		}
		MOVB(mask.As8(), Mem{Base: masks, Index: k, Scale: 1})
		ADDQ(U8(screenBits), i)
	})
}
