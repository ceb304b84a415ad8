package metric

import (
	"math"

	"github.com/twometric/twometric/engine/internal/dense"
	"github.com/twometric/twometric/engine/internal/kernel"
	"github.com/twometric/twometric/engine/internal/smooth"
	"github.com/twometric/twometric/engine/internal/team"
)

const (
	// dependentBelow is the share of a column's length under which what is
	// left of it, once the earlier columns are removed, is rounding error.
	dependentBelow = 2e-14
	// mostOrthogonalWork bounds the multiply-adds of one factorisation.
	mostOrthogonalWork = 2e10
)

// orthogonal is a convex linear model's Hessian as RᵀR, from a QR factorisation
// of its weighted columns by Gram–Schmidt with reorthogonalisation. It never
// forms a Gram matrix, so it sees directions down to the columns' own precision.
type orthogonal struct {
	*conjugate // for products
	ops        *dense.Ops

	order     []int
	dependent []bool
	q         [][]float64 // zero for a dependent column
	r         [][]float64 // by columns
	root      []float64   // of the samples' curvatures
	ridgeRows int
	removed   []float64
	packed    []float64
}

// NewOrthogonal returns the Hessian by QR, or nil if f is no convex linear
// model or that many free coordinates would take too long.
func NewOrthogonal(t *team.Team, f *smooth.Function, free int) Metric {
	l := f.Linear()
	if l == nil || !f.Convex || float64(l.A.Rows+free)*float64(free)*float64(max(free, 500)) > mostOrthogonalWork {
		return nil
	}
	return &orthogonal{conjugate: newConjugate(t, f, Newton, &hessian{f: f}), ops: dense.NewOps(t)}
}

func (m *orthogonal) Begin(plan Plan) {
	m.conjugate.Begin(plan)
	for _, j := range plan.Free {
		m.added[j] = m.f.RidgeAt(j)
	}
	l := m.f.Linear()
	m.order, m.root, m.ridgeRows = m.order[:0], resize(m.root, l.A.Rows), 0
	d := l.SampleCurvatures()
	for i := range m.root {
		if m.root[i] = 1; d != nil {
			m.root[i] = math.Sqrt(d[i])
		}
	}
	if m.f.Ridge != nil {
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
		if m.team.Stopped() {
			return false
		}
		m.append(j)
	}
	x, scale := pack(m.packed, q, which), m.f.Scales(which)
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
	k, rows := len(m.order), len(m.root)
	if k == len(m.q) {
		m.q, m.r = append(m.q, nil), append(m.r, make([]float64, k+1))
	}
	column := resize(m.q[k], rows+m.ridgeRows)
	m.f.Linear().A.Expand(j, column)
	kernel.Mul(column, m.root, column)
	clear(column[rows:])
	if m.ridgeRows > 0 {
		column[rows+k] = math.Sqrt(m.f.RidgeAt(j))
	}
	r := m.r[k]
	clear(r)
	m.removed, m.packed = resize(m.removed, len(column)), resize(m.packed, k)
	for pass := 0; pass < 2 && k > 0; pass++ {
		m.ops.Dots(m.q[:k], column, m.packed)
		m.ops.Combine(m.q[:k], m.packed, m.removed)
		kernel.Axpy(-1, m.removed, column)
		kernel.Axpy(1, m.packed, r)
	}
	length, whole := math.Sqrt(kernel.Dot(column, column)), math.Sqrt(m.preconditioner[j])
	if m.dependent = append(m.dependent[:k], length <= dependentBelow*whole); m.dependent[k] {
		clear(column)
		length = whole
	}
	for i := range column {
		column[i] /= length
	}
	m.order, m.q[k], r[k] = append(m.order, j), column, length
}
