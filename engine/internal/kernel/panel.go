package kernel

// A panel is PanelRows rows of a matrix stored column after column, so that row
// i of column k is panel[k*PanelRows+i]. A tile is a panel of TileColumns
// columns, small enough to live in registers.
const (
	PanelRows   = 16
	TileColumns = 8
	tileSize    = PanelRows * TileColumns
)

// Pack fills len(w) columns of panel: row i of column k becomes w[k]·rows[i][offset+k].
func Pack(panel []float64, rows *[PanelRows][]float64, offset int, w []float64) {
	need(panel, len(w)*PanelRows)
	needRange(rows[:], offset, len(w))
	even := len(w) &^ 1
	pack(panel, rows[:], offset, w[:even])
	packGo(panel[even*PanelRows:], rows[:], offset+even, w[even:])
}

// Unpack sets rows[i][k] to row i of column k of panel, for k < count.
func Unpack(rows *[PanelRows][]float64, panel []float64, count int) {
	need(panel, count*PanelRows)
	needRange(rows[:], 0, count)
	whole := count &^ 3
	unpack(rows[:], panel, whole)
	unpackColumns(rows[:], panel, whole, count)
}

// AddProducts adds Σₖ panel(i, k)·rows[j][offset+k], over k < depth, to each
// tile(i, j) with i < height. It leaves the tile's other rows undefined.
func AddProducts(tile, panel []float64, rows *[TileColumns][]float64, offset, depth, height int) {
	need(tile, tileSize)
	need(panel, depth*PanelRows)
	needRange(rows[:], offset, depth)
	if height <= PanelRows/2 {
		addUpperProducts(tile, panel, rows[:], offset, depth)
		return
	}
	addProducts(tile, panel, rows[:], offset, depth)
}

// SubtractProducts takes Σₖ panel(i, k)·other(j, k), over k < depth, from each
// tile(i, j). The other panel may be sliced to start at any of its first nine rows.
func SubtractProducts(tile, panel, other []float64, depth int) {
	if depth == 0 {
		return
	}
	need(tile, tileSize)
	need(panel, depth*PanelRows)
	need(other, (depth-1)*PanelRows+TileColumns)
	subtractProducts(tile, panel, other, depth)
}

// Divide multiplies tile by L⁻ᵀ from the right. L is lower triangular of order
// TileColumns, with triangle(i, j) below its diagonal and 1/inverse[i] on it.
func Divide(tile, triangle, inverse []float64) {
	need(tile, tileSize)
	need(triangle, tileSize-PanelRows+TileColumns)
	need(inverse, TileColumns)
	divide(tile, triangle, inverse)
}

func needRange(rows [][]float64, offset, length int) {
	for _, row := range rows {
		need(row[offset:], length)
	}
}

func packGo(panel []float64, rows [][]float64, offset int, w []float64) {
	for k, weight := range w {
		column := panel[k*PanelRows:][:len(rows)]
		for i, row := range rows {
			column[i] = weight * row[offset+k]
		}
	}
}

func unpackGo(rows [][]float64, panel []float64, count int) { unpackColumns(rows, panel, 0, count) }

func unpackColumns(rows [][]float64, panel []float64, from, to int) {
	for k := from; k < to; k++ {
		for i, value := range panel[k*PanelRows:][:len(rows)] {
			rows[i][k] = value
		}
	}
}

func addProductsGo(tile, panel []float64, rows [][]float64, offset, depth int) {
	for j := 0; j < TileColumns; j += 2 {
		sums := twoProducts(panel[:depth*PanelRows], rows[j][offset:], rows[j+1][offset:], 1)
		axpyGo(1, sums[:], tile[j*PanelRows:])
	}
}

func addUpperProductsGo(tile, panel []float64, rows [][]float64, offset, depth int) {
	addProductsGo(tile, panel, rows, offset, depth)
}

func subtractProductsGo(tile, panel, other []float64, depth int) {
	for j := 0; j < TileColumns; j += 2 {
		sums := twoProducts(panel[:depth*PanelRows], other[j:], other[j+1:], PanelRows)
		axpyGo(-1, sums[:], tile[j*PanelRows:])
	}
}

// twoProducts returns panel·x and then panel·y, where the elements of x and y are
// step apart. Registers hold the factors, not the sums, which the compiler would spill.
func twoProducts(panel, x, y []float64, step int) (sums [2 * PanelRows]float64) {
	k := 0
	for ; len(panel) >= 4*PanelRows; panel, k = panel[4*PanelRows:], k+4*step {
		a := (*[4 * PanelRows]float64)(panel)
		x0, x1, x2, x3 := x[k], x[k+step], x[k+2*step], x[k+3*step]
		y0, y1, y2, y3 := y[k], y[k+step], y[k+2*step], y[k+3*step]
		for i := range PanelRows {
			a0, a1, a2, a3 := a[i], a[PanelRows+i], a[2*PanelRows+i], a[3*PanelRows+i]
			sums[i] = sums[i] + a0*x0 + a1*x1 + a2*x2 + a3*x3
			sums[PanelRows+i] = sums[PanelRows+i] + a0*y0 + a1*y1 + a2*y2 + a3*y3
		}
	}
	for ; len(panel) > 0; panel, k = panel[PanelRows:], k+step {
		axpyGo(x[k], panel[:PanelRows], sums[:])
		axpyGo(y[k], panel[:PanelRows], sums[PanelRows:])
	}
	return sums
}

func divideGo(tile, triangle, inverse []float64) {
	for j := range TileColumns {
		column := tile[j*PanelRows:][:PanelRows]
		for k := range j {
			axpyGo(-triangle[k*PanelRows+j], tile[k*PanelRows:][:PanelRows], column)
		}
		for i := range column {
			column[i] *= inverse[j]
		}
	}
}
