package main

// A tile's product is summed in blocks of this shape, which fill half the registers.
const (
	blockRows    = 8
	blockColumns = 4
)

// rowPointers loads the addresses of element offset of count rows.
func (a *neon) rowPointers(first, count int) (pointers []gpr) {
	header, offset := a.base("rows"), a.integer("offset")
	a.emit("ADD $%d, %s", first*sliceHeader, header)
	for range count {
		pointers = append(pointers, a.nextRow(header, offset))
	}
	return pointers
}

func (a *neon) pack() {
	for top := 0; top < panelRows; top += blockRows {
		a.scope(func() { a.packRows(top) })
	}
}

// packRows transposes two columns at a time, which fill a cache line of the panel each.
func (a *neon) packRows(top int) {
	rows, panel, w := a.rowPointers(top, blockRows), a.base("panel"), a.base("w")
	a.countDown(a.lengthOf("w"), neonLanes, func() {
		weights, even, odd := a.fetch(neonLanes, w.next()), a.vector(blockRows), a.vector(blockRows)
		for r := 0; r < blockRows; r += neonLanes {
			upper, lower := a.fetch(neonLanes, rows[r].next()), a.fetch(neonLanes, rows[r+1].next())
			a.zip1(even.part(r, neonLanes), upper, lower)
			a.zip2(odd.part(r, neonLanes), upper, lower)
		}
		for k, column := range []vector{even, odd} {
			a.fmulBy(column, column, weights.at(k))
			a.store(column, panel.cell(top, k))
		}
		a.emit("ADD $%d, %s", neonLanes*columnBytes, panel)
	})
}

// A neonOperand walks the second factor of a tile's product, for the block of columns
// from first: next loads n more steps of depth, and entry finds a value among them.
type neonOperand func(first int) (next func(n int) (entry func(k, column int) scalar))

func (a *neon) addProducts()      { a.multiply(panelRows, a.fadd, a.rowOperand) }
func (a *neon) addUpperProducts() { a.multiply(panelRows/2, a.fadd, a.rowOperand) }
func (a *neon) subtractProducts() { a.multiply(panelRows, a.fsub, a.panelOperand) }

func (a *neon) rowOperand(first int) func(int) func(int, int) scalar {
	rows := a.rowPointers(first, blockColumns)
	return func(n int) func(int, int) scalar {
		var values []vector
		for _, row := range rows {
			values = append(values, a.fetch(n, row.next()))
		}
		return func(k, column int) scalar { return values[column].at(k) }
	}
}

func (a *neon) panelOperand(first int) func(int) func(int, int) scalar {
	other := a.base("other")
	return func(n int) func(int, int) scalar {
		var values []vector
		for k := range n {
			values = append(values, a.fetch(blockColumns, other.cell(first, k)))
		}
		a.emit("ADD $%d, %s", n*columnBytes, other)
		return func(k, column int) scalar { return values[k].at(column) }
	}
}

// multiply merges a product into the first rows of a tile.
func (a *neon) multiply(rows int, merge func(to, x, y vector), second neonOperand) {
	for top := 0; top < rows; top += blockRows {
		for first := 0; first < tileColumns; first += blockColumns {
			a.scope(func() { a.multiplyBlock(merge, second, top, first) })
		}
	}
}

func (a *neon) multiplyBlock(merge func(to, x, y vector), second neonOperand, top, first int) {
	next, panel, sums := second(first), a.base("panel"), a.zeroSums(blockColumns, blockRows)
	a.sweep(a.integer("depth"), neonLanes, func(n int) {
		entry := next(n)
		for k := range n {
			column := a.fetch(blockRows, panel.cell(top, k))
			for c, sum := range sums {
				a.fmlaBy(sum, column, entry(k, c))
			}
		}
		a.emit("ADD $%d, %s", n*columnBytes, panel)
	})
	tile := a.base("tile")
	for c, sum := range sums {
		a.mergeInto(merge, sum, tile.cell(top, first+c))
	}
}

func (a *neon) divide() {
	const rows = 4
	tile, triangle := a.base("tile"), a.base("triangle")
	inverse, factor := a.fetch(tileColumns, a.base("inverse").here()), a.vector(1)
	var columns [tileColumns]vector
	for c := range columns {
		columns[c] = a.vector(rows)
	}
	for top := 0; top < panelRows; top += rows {
		for c, column := range columns {
			a.load(column, tile.cell(top, c))
			for k := range c {
				a.load(factor, triangle.cell(c, k))
				a.fmlsBy(column, columns[k], factor.at(0))
			}
			a.fmulBy(column, column, inverse.at(c))
			a.store(column, tile.cell(top, c))
		}
	}
}
