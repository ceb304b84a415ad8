package main

// laneShift turns a column into the offset in bytes of its lanes.
const laneShift = 6

func (a *neon) sparseLaneDots() {
	dense, out, rows := a.base("v"), a.base("out"), a.lengthOf("out")
	a.emit("SUB %s<<%d, %s", a.integer("first"), laneShift, dense)
	start, list := a.base("start"), a.base("list")
	a.countDown(rows, laneCount, func() {
		index, value, left := a.nextSparseRow(start, list)
		sums := a.zeroSums(neonLanes, laneCount)
		a.sweep(left, neonLanes, func(n int) {
			values := a.fetch(n, value.next())
			for e, sum := range sums[:n] {
				column := a.define("MOVW.P %d(%s)", indexBytes, index)
				lanes := a.define("ADD %s<<%d, %s", column, laneShift, dense)
				a.fmlaBy(sum, a.fetch(laneCount, lanes.here()), values.at(e))
			}
		})
		a.fadd(sums[0], sums[0], sums[1])
		a.store(sums[0], out.next())
	})
}

// nextSparseRow opens the row at start or, if that is nil, at list, and advances that pointer.
func (a *neon) nextSparseRow(start, list gpr) (index, value, count gpr) {
	index, value, count = a.gpr(), a.gpr(), a.gpr()
	a.either(start, func() {
		a.emit("LDP (%s), (%s, %s)", list, index, count)
		a.emit("MOVD %d(%s), %s", sliceHeader, list, value)
		a.emit("ADD $%d, %s", 2*sliceHeader, list)
	}, func() {
		from := a.gpr()
		a.emit("LDP.P %d(%s), (%s, %s)", word, start, from, count)
		a.emit("SUB %s, %s", from, count)
		a.emit("ADD %s<<2, %s, %s", from, a.base("index"), index)
		a.emit("ADD %s<<3, %s, %s", from, a.base("value"), value)
	})
	return index, value, count
}
