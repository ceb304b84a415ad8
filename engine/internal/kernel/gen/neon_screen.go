package main

func (a *neon) screen() {
	masks, x, g, weight, length := a.base("masks"), a.base("x"), a.base("g"), a.base("weight"), a.base("length")
	gamma, radius, zero := a.vector(1), a.vector(1), a.zeros(screenBits)
	a.emit("FMOVD %s, F%d", inFrame(a.param("gamma")), gamma.first)
	a.emit("FMOVD %s, F%d", inFrame(a.param("radius")), radius.first)
	a.countDown(a.lengthOf("masks"), 1, func() {
		size, other := a.fetch(screenBits, g.next()), a.fetch(screenBits, length.next())
		a.fabs(size, size)
		a.fmlaBy(size, other, radius.at(0))
		a.load(other, weight.next())
		a.fmulBy(other, other, gamma.at(0))
		a.fcmgt(size, other, size)
		a.load(other, x.next())
		a.fcmeq(other, other, zero)
		a.and(size, size, other)
		// NEON has no instruction that packs lanes into bits. A lane that is set is −1, which doubling and subtracting shifts in.
		mask, lane := a.define("MOVD ZR"), a.gpr()
		for j := screenBits - 1; j >= 0; j-- {
			a.emit("VMOV V%d.D[%d], %s", size.at(j).register, size.at(j).lane, lane)
			a.emit("ADD %s, %s", mask, mask)
			a.emit("SUB %s, %s", lane, mask)
		}
		a.emit("MOVB.P %s, 1(%s)", mask, masks)
	})
}
