package cholesky

import "github.com/twometric/twometric/engine/internal/kernel"

// Solve overwrites v with the solution of LSLᵀx = v. That matrix is also (LS)S(LS)ᵀ.
func (f *Factor) Solve(v []float64) {
	x, order := f.work, f.analysis.order
	for j, row := range order {
		x[j] = v[row]
	}
	f.forward(x)
	if len(f.signs) > 0 {
		kernel.Mul(x, x, f.signs)
	}
	f.backward(x)
	for j, row := range order {
		v[row] = x[j]
	}
}

// forward multiplies x by (LS)⁻¹.
func (f *Factor) forward(x []float64) {
	for s := range len(f.nodes) - 1 {
		node := &f.nodes[s]
		if node.width > 1 {
			f.forwardPanels(node, x)
			continue
		}
		rows, values := f.rowsOf(node), f.signed[node.values:][:node.height]
		own := x[node.first] * f.inverse[node.first]
		x[node.first] = own
		for i := 1; i < len(rows); i++ {
			x[rows[i]] -= own * values[i]
		}
	}
}

// backward multiplies x by (LS)⁻ᵀ.
func (f *Factor) backward(x []float64) {
	for s := len(f.nodes) - 2; s >= 0; s-- {
		node := &f.nodes[s]
		if node.width > 1 {
			f.backwardPanels(node, x)
			continue
		}
		rows, values := f.rowsOf(node), f.signed[node.values:][:node.height]
		own := x[node.first]
		// The nearest rows, which were solved last, come last.
		for i := len(rows) - 1; i > 0; i-- {
			own -= values[i] * x[rows[i]]
		}
		x[node.first] = own * f.inverse[node.first]
	}
}

func (f *Factor) forwardPanels(s *supernode, x []float64) {
	rows, values, width := f.rowsOf(s), f.signedOf(s), int(s.width)
	own, inverse := x[s.first:][:width], f.inverse[s.first:][:width]
	for top := 0; top < len(rows); top += panelRows {
		var known [panelRows]float64
		panel := values[top*width:]
		left := kernel.Block(panel, min(top, width), panelRows)
		left.AddCombination(own, known[:])
		for j := top; j < min(top+panelRows, width); j++ {
			xj, column := (own[j]-known[j-top])*inverse[j], (*[panelRows]float64)(panel[j*panelRows:])
			own[j] = xj
			for i := j - top + 1; i < panelRows; i++ {
				known[i] += column[i] * xj
			}
		}
		for i := max(top, width); i < min(top+panelRows, len(rows)); i++ {
			x[rows[i]] -= known[i-top]
		}
	}
}

func (f *Factor) backwardPanels(s *supernode, x []float64) {
	rows, values, width := f.rowsOf(s), f.signedOf(s), int(s.width)
	own, inverse := x[s.first:][:width], f.inverse[s.first:][:width]
	for top := (len(rows) - 1) &^ (panelRows - 1); top >= 0; top -= panelRows {
		var negated [panelRows]float64
		for i := max(top, width); i < min(top+panelRows, len(rows)); i++ {
			negated[i-top] = -x[rows[i]]
		}
		panel := values[top*width:]
		for j := min(top+panelRows, width) - 1; j >= top; j-- {
			xj, column := own[j], (*[panelRows]float64)(panel[j*panelRows:])
			for i := panelRows - 1; i > j-top; i-- {
				xj += column[i] * negated[i]
			}
			own[j] = xj * inverse[j]
			negated[j-top] = -own[j]
		}
		left := kernel.Block(panel, min(top, width), panelRows)
		left.AddDots(negated[:], own)
	}
}
