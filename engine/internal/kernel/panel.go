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

// AddProducts adds Σₖ panel(i, k)·rows[j][offset+k], over k < depth, to each tile(i, j).
func AddProducts(tile, panel []float64, rows *[TileColumns][]float64, offset, depth int) {
	need(tile, tileSize)
	need(panel, depth*PanelRows)
	needRange(rows[:], offset, depth)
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

func addProductsGo(tile, panel []float64, rows [][]float64, offset, depth int) {
	for j := 0; j < TileColumns; j += 2 {
		addColumnPair(tile[j*PanelRows:], panel[:depth*PanelRows], rows[j][offset:][:depth], rows[j+1][offset:][:depth])
	}
}

func subtractProductsGo(tile, panel, other []float64, depth int) {
	var x, y [128]float64
	for from := 0; from < depth; from += len(x) {
		n := min(len(x), depth-from)
		for j := 0; j < TileColumns; j += 2 {
			for k := range n {
				x[k], y[k] = -other[(from+k)*PanelRows+j], -other[(from+k)*PanelRows+j+1]
			}
			addColumnPair(tile[j*PanelRows:], panel[from*PanelRows:], x[:n], y[:n])
		}
	}
}

// addColumnPair adds panel·x and panel·y to the first two columns of tile.
func addColumnPair(tile, panel, x, y []float64) {
	y = y[:len(x)]
	for i := 0; i < PanelRows; i += 4 {
		var s0, s1, s2, s3, t0, t1, t2, t3 float64
		for k, xk := range x {
			at := k*PanelRows + i
			a, yk := panel[at:at+4:at+4], y[k]
			s0, t0 = s0+a[0]*xk, t0+a[0]*yk
			s1, t1 = s1+a[1]*xk, t1+a[1]*yk
			s2, t2 = s2+a[2]*xk, t2+a[2]*yk
			s3, t3 = s3+a[3]*xk, t3+a[3]*yk
		}
		s, t := tile[i:][:4], tile[PanelRows+i:][:4]
		s[0], s[1], s[2], s[3] = s[0]+s0, s[1]+s1, s[2]+s2, s[3]+s3
		t[0], t[1], t[2], t[3] = t[0]+t0, t[1]+t1, t[2]+t2, t[3]+t3
	}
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
