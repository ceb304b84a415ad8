package main

// neonChains is how many elements are summed apart, to hide the latency of an addition.
const neonChains = chains * neonLanes

// reduce returns the total of what body adds to its sums, over the length of a slice.
func (a *neon) reduce(slice string, body func(sums vector, n int)) {
	sums := a.zeros(neonChains)
	a.sweep(a.lengthOf(slice), neonChains, func(n int) { body(sums.head(n), n) })
	a.result(0, a.total(sums))
}

func (a *neon) dot() {
	x, y := a.base("x"), a.base("y")
	a.reduce("x", func(sums vector, n int) { a.fmla(sums, a.fetch(n, x.next()), a.fetch(n, y.next())) })
}

func (a *neon) sum() {
	x := a.base("x")
	a.reduce("x", func(sums vector, n int) { a.fadd(sums, sums, a.fetch(n, x.next())) })
}

func (a *neon) weightedDistance() {
	w, x, y := a.base("w"), a.base("x"), a.base("y")
	a.reduce("w", func(sums vector, n int) {
		difference, other := a.fetch(n, x.next()), a.fetch(n, y.next())
		a.fsub(difference, difference, other)
		a.load(other, w.next())
		a.fmul(other, other, difference)
		a.fmla(sums, other, difference)
	})
}

func (a *neon) axpy() {
	x, y, alpha := a.base("x"), a.base("y"), a.vector(1)
	a.emit("FMOVD %s, F%d", inFrame(a.param("alpha")), alpha.first)
	a.sweep(a.lengthOf("x"), 8, func(n int) {
		sum := a.fetch(n, y.here())
		a.fmlaBy(sum, a.fetch(n, x.next()), alpha.at(0))
		a.store(sum, y.next())
	})
}

func (a *neon) mul() { a.combine(a.fmul) }
func (a *neon) add() { a.combine(a.fadd) }

func (a *neon) combine(op func(to, x, y vector)) {
	dst, x, y := a.base("dst"), a.base("x"), a.base("y")
	a.sweep(a.lengthOf("x"), 8, func(n int) {
		v := a.fetch(n, x.next())
		op(v, v, a.fetch(n, y.next()))
		a.store(v, dst.next())
	})
}

func (a *neon) prefetch() {
	x := a.base("x")
	a.countDown(a.lengthOf("x"), cacheLine/word, func() {
		a.emit("PRFM (%s), PLDL2KEEP", x)
		a.emit("ADD $%d, %s", cacheLine, x)
	})
}
