package main

// A neonLanesAt gives the place of each lane of a slice in turn, and advances its own pointer.
type neonLanesAt func() string

func (a *neon) indexed(index, dense gpr) neonLanesAt {
	return func() string {
		return "(" + string(dense) + ")(" + string(a.define("MOVHU.P %d(%s)", shortBytes, index)) + "<<3)"
	}
}

func (a *neon) listed(line, dense gpr) neonLanesAt {
	return func() string {
		return "(" + string(dense) + ")(" + string(a.define("MOVW.P %d(%s)", indexBytes, line)) + "<<3)"
	}
}

func (a *neon) gather(to vector, from neonLanesAt) {
	for lane := 0; lane < sliceLanes; lane += neonLanes {
		a.scope(func() {
			pair, high := to.part(lane, neonLanes), a.vector(neonLanes)
			a.emit("FMOVD %s, F%d", from(), pair.first)
			a.emit("FMOVD %s, F%d", from(), high.first)
			a.zip1(pair, pair, high)
		})
	}
}

// scatter adds one lane at a time, since two may have the same place.
func (a *neon) scatter(from vector, to neonLanesAt) {
	for lane := 0; lane < sliceLanes; lane += neonLanes {
		a.scope(func() {
			pair, high, sum := from.part(lane, neonLanes), a.vector(neonLanes), a.vector(1)
			a.zip2(high, pair, pair)
			for _, addend := range []vector{pair, high} {
				place := to()
				a.emit("FMOVD %s, F%d", place, sum.first)
				a.emit("FADDD F%d, F%d", addend.first, sum.first)
				a.emit("FMOVD F%d, %s", sum.first, place)
			}
		})
	}
}

// walkSlices runs body for each slice, in code of its own for each power. The body must call steps once.
// Each step gets the raised values, or nil for ones.
func (a *neon) walkSlices(body func(steps func(step func(factors *vector)))) {
	depth, value, asked, slices := a.base("depth"), a.base("value"), a.integer("power"), a.lengthOf("depth")
	for power := range powers {
		steps := func(step func(*vector)) {
			a.countDown(a.define("MOVHU.P %d(%s)", shortBytes, depth), 1, func() {
				if power == powerOnes {
					step(nil)
					return
				}
				factors := a.fetch(sliceLanes, value.next())
				if power == powerSquared {
					a.fmul(factors, factors, factors)
				}
				step(&factors)
			})
		}
		a.when(asked, power, func() { a.countDown(slices, 1, func() { body(steps) }) })
	}
}

func (a *neon) addSliceDots() {
	line, index, v, out := a.base("line"), a.base("index"), a.base("v"), a.base("out")
	a.walkSlices(func(steps func(func(*vector))) {
		sums, entries := a.zeros(sliceLanes), a.vector(sliceLanes)
		steps(func(factors *vector) {
			if a.gather(entries, a.indexed(index, v)); factors == nil {
				a.fadd(sums, sums, entries)
			} else {
				a.fmla(sums, entries, *factors)
			}
		})
		a.either(line, func() { a.mergeInto(a.fadd, sums, out.next()) }, func() { a.scatter(sums, a.listed(line, out)) })
	})
}

func (a *neon) addSliceCombination() {
	line, index, v, out := a.base("line"), a.base("index"), a.base("v"), a.base("out")
	a.walkSlices(func(steps func(func(*vector))) {
		coefficients := a.vector(sliceLanes)
		a.either(line, func() { a.load(coefficients, v.next()) }, func() { a.gather(coefficients, a.listed(line, v)) })
		steps(func(factors *vector) {
			terms := coefficients
			if factors != nil {
				terms = *factors
				a.fmul(terms, terms, coefficients)
			}
			a.scatter(terms, a.indexed(index, out))
		})
	})
}
