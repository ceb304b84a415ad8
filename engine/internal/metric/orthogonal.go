package metric

import (
	"math"

	"github.com/twometric/twometric/engine/internal/dense"
	"github.com/twometric/twometric/engine/internal/kernel"
	"github.com/twometric/twometric/engine/internal/scratch"
	"github.com/twometric/twometric/engine/internal/smooth"
)

const (
	// dependentBelow is the share of a column's length under which what is
	// left of it, once the earlier columns are removed, is rounding error.
	dependentBelow = 2e-14
	// mostOrthogonalWork bounds the multiply-adds of one factorisation.
	mostOrthogonalWork = 2e10
	// leastOrthogonalWidth charges a narrow matrix as if it were this wide, which bounds its memory.
	leastOrthogonalWidth = 500
)

// orthogonal is a Hessian JᵀJ as RᵀR, from a QR factorisation
// of J's columns by Gram–Schmidt with reorthogonalisation. It never
// forms a Gram matrix, so it sees directions down to the columns' own precision.
type orthogonal struct {
	*conjugate // for products
	root       smooth.Root
	ops        *dense.Ops

	order     []int
	dependent []bool
	q         [][]float64 // zero for a dependent column
	r         [][]float64 // by columns
	ridgeRows int
	removed   []float64
	packed    []float64
}

// NewOrthogonal returns the Hessian by QR, or nil if it has no root or that many
// free coordinates would take too much time or memory.
func NewOrthogonal(s Setup, free int) Metric {
	op := newNewton(s)
	root, hasRoot := op.hessian.(smooth.Root)
	if !hasRoot || !s.F.Convex {
		return nil
	}
	rows, k := float64(root.RootRows()+free), float64(free)
	if rows*k*max(k, leastOrthogonalWidth) > mostOrthogonalWork || OrthogonalBytes(rows, k) > s.Budget.room(orthogonalHolder) {
		return nil
	}
	s.Budget.hold(orthogonalHolder, OrthogonalBytes(rows, k))
	return &orthogonal{conjugate: newConjugate(s, Newton, op), root: root, ops: dense.NewOps(s.Team)}
}

func (m *orthogonal) Begin(plan Plan) {
	m.conjugate.Begin(plan)
	for _, j := range plan.Free {
		m.added[j] = m.F.Penalty.Curvature(j)
	}
	m.order, m.ridgeRows = m.order[:0], 0
	if m.F.Penalty.IsCurved() {
		m.ridgeRows = len(plan.Free)
	}
}

func (m *orthogonal) Solve(which []int, q, d, bd []float64) bool {
	same := 0
	for same < min(len(which), len(m.order)) && which[same] == m.order[same] {
		same++
	}
	m.order = m.order[:same]
	for _, j := range which[same:] {
		if m.Team.Stopped() {
			return false
		}
		m.append(j)
	}
	x, scale := scratch.Pack(m.packed, q, which), m.F.Scales(which)
	for k, j := range which {
		column := m.r[k]
		slope := x[k] - kernel.Dot(column[:k], x)
		if m.dependent[k] {
			column[k] = flatPivot(slope, scale[j]+math.Abs(x[k])) * math.Sqrt(m.preconditioner[j])
		}
		x[k] = slope / column[k]
	}
	for k := len(x) - 1; k >= 0; k-- {
		x[k] /= m.r[k][k]
		kernel.Axpy(-x[k], m.r[k][:k], x)
	}
	for k, j := range which {
		d[j], bd[j] = -x[k], -q[j]
	}
	m.packed = x
	return true
}

// flatPivot stands in for a dependent column's, as a share of its length. A
// slope that is rounding error must hardly move x. Any more is the penalty's,
// and the step should follow it to a break.
func flatPivot(slope, scale float64) float64 {
	if math.Abs(slope) > 2*dependentBelow*scale {
		return 1e-10
	}
	return math.Sqrt(leastShift)
}

func (m *orthogonal) append(j int) {
	k, rows := len(m.order), m.root.RootRows()
	if k == len(m.q) {
		m.q, m.r = append(m.q, nil), append(m.r, make([]float64, k+1))
	}
	column := scratch.Resize(m.q[k], rows+m.ridgeRows)
	m.root.RootColumn(j, column)
	clear(column[rows:])
	if m.ridgeRows > 0 {
		column[rows+k] = math.Sqrt(m.F.Penalty.Curvature(j))
	}
	r := m.r[k]
	clear(r)
	m.removed, m.packed = scratch.Resize(m.removed, len(column)), scratch.Resize(m.packed, k)
	for pass := 0; pass < 2 && k > 0; pass++ {
		m.ops.Dots(m.q[:k], column, m.packed)
		m.ops.Combine(m.q[:k], m.packed, m.removed)
		kernel.Axpy(-1, m.removed, column)
		kernel.Axpy(1, m.packed, r)
	}
	length, whole := math.Sqrt(kernel.Dot(column, column)), math.Sqrt(m.preconditioner[j])
	m.dependent = append(m.dependent[:k], length <= dependentBelow*whole)
	if m.dependent[k] {
		clear(column)
		length = whole
	}
	for i := range column {
		column[i] /= length
	}
	m.order, m.q[k], r[k] = append(m.order, j), column, length
}
