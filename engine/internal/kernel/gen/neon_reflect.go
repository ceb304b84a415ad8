package main

// applyReflectors has one body for each rank, which keeps the spill of as many
// rows in registers as fit. The longest sum is split, to hide latency.
func (a *neon) applyReflectors() {
	wanted := a.integer("rank")
	for _, shape := range []struct{ rank, rows, sums int }{{1, 16, 1}, {2, 8, 1}, {4, 8, 1}, {8, 4, 2}} {
		a.when(wanted, shape.rank, func() {
			for top := 0; top < panelRows; top += shape.rows {
				a.scope(func() { a.reflectRows(shape.rank, top, shape.rows, shape.sums) })
			}
		})
	}
}

func (a *neon) reflectRows(rank, top, rows, sums int) {
	panel, spill, reflectors := a.base("panel"), a.base("spill"), a.base("reflectors")
	var spilled []vector
	for q := range rank {
		spilled = append(spilled, a.fetch(rows, spill.cell(top, q)))
	}
	a.countDown(a.integer("count"), 1, func() {
		reflector, column := a.fetch(2*rank+1, reflectors.next()), a.fetch(rows, panel.cell(top, 0))
		partial := a.vector(sums * rows)
		for q, term := range append([]vector{column}, spilled...) {
			op := a.fmlaBy
			if q < sums {
				op = a.fmulBy
			}
			op(partial.part(q%sums*rows, rows), term, reflector.at(q))
		}
		sum := partial.head(rows)
		for k := 1; k < sums; k++ {
			a.fadd(sum, sum, partial.part(k*rows, rows))
		}
		a.fsub(column, sum, column)
		a.store(column, panel.cell(top, 0))
		for q, v := range spilled {
			a.fmlsBy(v, sum, reflector.at(1+rank+q))
		}
		a.emit("ADD $%d, %s", columnBytes, panel)
	})
	for q, v := range spilled {
		a.store(v, spill.cell(top, q))
	}
}
