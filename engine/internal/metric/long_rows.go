package metric

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/twometric/twometric/engine/internal/kernel"
	"github.com/twometric/twometric/engine/internal/scratch"
	"github.com/twometric/twometric/engine/internal/smooth"
)

// longRows adds a Hessian's few stiff rows U to a diagonal preconditioner D, by Woodbury's
// formula: (D + UᵀU)⁻¹ = D⁻¹ − D⁻¹Uᵀ(I + UD⁻¹Uᵀ)⁻¹UD⁻¹.
type longRows struct {
	// rows has each packed as the system is, and scaled the same over D.
	rows, scaled [][]float64
	schur        mat.Cholesky
	sums, spread []float64
}

func (l *longRows) prepare(c *conjugate) {
	l.rows, l.scaled = l.rows[:0], l.scaled[:0]
	op, ok := c.operator.(*newton)
	if !ok {
		return
	}
	hessian, ok := op.hessian.(smooth.LowRank)
	if !ok {
		return
	}
	rows, weights := hessian.LongRows()
	if len(rows) == 0 {
		return
	}
	l.rows, l.scaled, l.sums = scratch.Resize(l.rows, len(rows)), scratch.Resize(l.scaled, len(rows)), scratch.Resize(l.sums, len(rows))
	schur := mat.NewSymDense(len(rows), nil)
	for i, row := range rows {
		l.spread = scratch.Zeroed(l.spread, len(c.F.X))
		for e, j := range row.Index {
			l.spread[j] = math.Sqrt(weights[i]) * row.Value[e]
		}
		l.rows[i], l.scaled[i] = scratch.Pack(l.rows[i], l.spread, c.which), scratch.Resize(l.scaled[i], len(c.which))
		kernel.Mul(l.scaled[i], l.rows[i], c.inverse)
		for k := range i + 1 {
			schur.SetSym(k, i, kernel.Dot(l.rows[k], l.scaled[i]))
		}
		// The small share keeps the formula's difference positive through rounding.
		schur.SetSym(i, i, 1+schur.At(i, i)*(1+1e-10))
	}
	if !l.schur.Factorize(schur) {
		l.rows = l.rows[:0]
	}
}

// precondition corrects a z that is D⁻¹ times a residual.
func (l *longRows) precondition(z []float64) {
	if len(l.rows) == 0 {
		return
	}
	for i, row := range l.rows {
		l.sums[i] = kernel.Dot(row, z)
	}
	sums := mat.NewVecDense(len(l.sums), l.sums)
	_ = l.schur.SolveVecTo(sums, sums) // A warning of its condition does not matter to a preconditioner.
	for i, scaled := range l.scaled {
		kernel.Axpy(-l.sums[i], scaled, z)
	}
}
