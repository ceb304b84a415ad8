package metric

import (
	"math"
	"slices"

	"github.com/twometric/twometric/engine/internal/dense"
	"github.com/twometric/twometric/engine/internal/design"
	"github.com/twometric/twometric/engine/internal/kernel"
	"github.com/twometric/twometric/engine/internal/scratch"
	"github.com/twometric/twometric/engine/internal/smooth"
)

const (
	// unseenBelow is the share of a column's length under which what is left of
	// it, once the earlier columns are removed, is the factorisation's own error.
	unseenBelow = 4e-15
	// mostOrthogonalWork bounds the multiply-adds of one factorisation.
	mostOrthogonalWork = 2e10
	// leastOrthogonalWidth charges a narrow matrix as if it were this wide, which bounds its memory.
	leastOrthogonalWidth = 500
)

// orthogonal is a Hessian JᵀJ as RᵀR, from a QR factorisation of J's columns. It
// never forms a Gram matrix, so it sees directions down to the columns' own
// precision. Those that are only the rounding of the data, it takes to be flat.
type orthogonal struct {
	*conjugate // for products
	root       smooth.Root

	order   []int
	columns []orthogonalColumn
	// weighted is of J. data is of the same columns without their weights, which
	// can hide a difference between two. It is nil if they have none.
	weighted  basis
	data      *basis
	ridgeRows int
	packed    []float64
}

type orthogonalColumn struct {
	length, sentLength float64 // of its data
	// noise is the rounding of the data in a flat direction, as a share of the column's length.
	noise float64
	// peers are the coordinates that it depends on, itself included; nil if none.
	peers  []int
	isFlat bool
}

// NewOrthogonal returns the Hessian by QR, or nil if it has no root or that many
// free coordinates would take too much time or memory.
func NewOrthogonal(s Setup, free int) Metric {
	op := newNewton(s)
	root, hasRoot := op.hessian.(smooth.Root)
	if !hasRoot || !s.F.Convex {
		return nil
	}
	m := &orthogonal{conjugate: newConjugate(s, Newton, op), root: root, weighted: basis{ops: dense.NewOps(s.Team)}}
	rows, k := float64(root.RootRows()+free), float64(free)
	bytes := OrthogonalBytes(rows, k)
	if root.IsWeighted() || s.F.Penalty.IsCurved() {
		m.data, bytes = &basis{ops: m.weighted.ops}, 2*bytes
	}
	if rows*k*max(k, leastOrthogonalWidth) > mostOrthogonalWork || bytes > s.Budget.room(orthogonalHolder) {
		return nil
	}
	s.Budget.hold(orthogonalHolder, bytes)
	return m
}

func (m *orthogonal) Begin(plan Plan) {
	m.operator.(newton).forget() // The lengths must be of this point.
	m.conjugate.Begin(plan)
	for _, j := range plan.Free {
		m.added[j] = m.F.Penalty.Curvature(j)
	}
	if m.F.Penalty.IsCurved() {
		m.order, m.ridgeRows = m.order[:0], len(plan.Free)
	}
	if !m.F.ConstantHessian {
		m.order = m.order[:0]
	}
}

func (m *orthogonal) Solve(which []int, q, d, bd []float64) bool {
	if !m.factorise(which) {
		return false
	}
	x, scale := scratch.Pack(m.packed, q, which), m.F.Scales(which)
	for k, j := range which {
		column := m.weighted.r[k]
		slope := x[k] - kernel.Dot(column[:k], x)
		if c := m.columns[k]; c.isFlat {
			column[k] = flatPivot(slope, c.noise*(scale[j]+math.Abs(x[k]))) * math.Sqrt(m.preconditioner[j])
		}
		x[k] = slope / column[k]
	}
	m.weighted.solveUpper(x)
	for k, j := range which {
		d[j], bd[j] = -x[k], -q[j]
	}
	m.packed = x
	return true
}

// flatPivot stands in for a flat direction's, as a share of its column's length.
// A slope within the noise must not move x. Any more is the penalty's, and the
// step should follow it to a break.
func flatPivot(slope, noise float64) float64 {
	if math.Abs(slope) > noise {
		return 1e-10
	}
	return 1
}

func (m *orthogonal) factorise(which []int) bool {
	same := 0
	for same < min(len(which), len(m.order)) && which[same] == m.order[same] {
		same++
	}
	m.order, m.columns, m.weighted.size = m.order[:same], m.columns[:same], same
	if m.data != nil {
		m.data.size = same
	}
	m.operator.restrict(which)
	for _, j := range which[same:] {
		if m.Team.Stopped() {
			return false
		}
		m.append(j)
	}
	return true
}

func (m *orthogonal) append(j int) {
	rows, data := m.root.RootRows(), m.data
	if data == nil {
		data = &m.weighted
	}
	column := data.next(rows)
	c := orthogonalColumn{sentLength: m.root.DataColumn(j, column), noise: 10 * unseenBelow}
	c.length = math.Sqrt(kernel.Dot(column, column))
	m.order = append(m.order, j)
	pivot := data.project()
	m.findPeers(&c, data.coefficients(), pivot)
	if m.data != nil {
		m.data.add(max(pivot, unseenBelow*c.length, math.SmallestNonzeroFloat64), c.peers != nil)
		pivot = m.projectWeighted(j)
	}
	if m.F.Penalty.Curvature(j) > 0 { // which settles x, however dependent the columns
		c.peers = nil
	}
	whole := math.Sqrt(m.preconditioner[j])
	c.isFlat = c.peers != nil || pivot <= unseenBelow*whole
	if c.isFlat {
		pivot = whole
	}
	m.weighted.add(pivot, c.isFlat)
	m.columns = append(m.columns, c)
}

func (m *orthogonal) projectWeighted(j int) float64 {
	rows := m.root.RootRows()
	column := m.weighted.next(rows + m.ridgeRows)
	m.root.RootColumn(j, column)
	clear(column[rows:])
	if m.ridgeRows > 0 {
		column[rows+m.weighted.size] = math.Sqrt(m.F.Penalty.Curvature(j))
	}
	return m.weighted.project()
}

// findPeers judges what is left of a column against the rounding of all that
// was taken from it, as LAPACK's least-squares drivers judge rank.
func (m *orthogonal) findPeers(c *orthogonalColumn, coefficients []float64, left float64) {
	// A peer's part in the dependence is at least this share of the whole.
	const leastShare = 1e-6
	size := c.sentLength
	for k, v := range coefficients {
		size = math.Hypot(size, v*m.columns[k].sentLength)
	}
	if left > design.DependentWithin*size {
		return
	}
	c.noise, c.peers = design.DependentWithin*size/c.length, []int{m.order[len(coefficients)]}
	for k, v := range coefficients {
		if math.Abs(v)*m.columns[k].length > leastShare*c.length {
			c.peers = append(c.peers, m.order[k])
		}
	}
}

// Dependent implements Ranked.
func (m *orthogonal) Dependent() (columns []int, seesRest bool) {
	seesRest = true
	for _, c := range m.columns {
		columns, seesRest = append(columns, c.peers...), seesRest && (!c.isFlat || c.peers != nil)
	}
	slices.Sort(columns)
	return slices.Compact(columns), seesRest
}
