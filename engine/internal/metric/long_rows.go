package metric

import (
	"github.com/twometric/twometric/engine/internal/dense"
	"github.com/twometric/twometric/engine/internal/kernel"
	"github.com/twometric/twometric/engine/internal/scratch"
	"github.com/twometric/twometric/engine/internal/smooth"
)

// longRows adds a Hessian's few long rows U to a diagonal preconditioner D, by Woodbury's
// formula: (D + UᵀU)⁻¹ = D⁻¹ − D⁻¹Uᵀ(I + UD⁻¹Uᵀ)⁻¹UD⁻¹.
type longRows struct {
	// rows has each packed as the system is, and inverse is D⁻¹.
	rows, gram          [][]float64
	inverse, sums, pull []float64
	ops                 *dense.Ops
	schur               *dense.Cholesky
}

func (l *longRows) prepare(c *conjugate) {
	l.rows = l.rows[:0]
	op, ok := c.operator.(*newton)
	if !ok {
		return
	}
	hessian, ok := op.hessian.(smooth.LowRank)
	if !ok || hessian.LongRowCount() == 0 {
		return
	}
	count := hessian.LongRowCount()
	if l.ops == nil {
		l.ops, l.gram = dense.NewOps(c.Team), dense.Triangle(c.Team, count)
		l.schur = dense.NewCholesky(l.ops)
	}
	l.rows, l.sums, l.pull, l.inverse = scratch.Resize(l.rows, count), scratch.Resize(l.sums, count), scratch.Resize(l.pull, len(c.which)), c.inverse
	for i := range l.rows {
		l.rows[i] = scratch.Zeroed(l.rows[i], len(c.which))
	}
	hessian.LongRows(c.which, l.rows)
	l.ops.Gram(l.rows, 0, l.inverse, l.gram)
	l.schur.Reset()
	// The small share keeps the formula's difference positive through rounding.
	if !l.schur.Append(count, func(i int, row []float64) { row[copy(row, l.gram[i])-1] += 1 + 1e-10*l.gram[i][i] }) {
		l.rows = l.rows[:0]
	}
}

// precondition corrects a z that is D⁻¹ times a residual.
func (l *longRows) precondition(z []float64) {
	if len(l.rows) == 0 {
		return
	}
	l.ops.Dots(l.rows, z, l.sums)
	l.schur.Solve(l.sums)
	l.ops.Combine(l.rows, l.sums, l.pull)
	kernel.Mul(l.pull, l.pull, l.inverse)
	kernel.Axpy(-1, l.pull, z)
}
