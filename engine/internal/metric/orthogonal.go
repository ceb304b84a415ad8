package metric

import (
	"cmp"
	"math"
	"slices"

	"github.com/twometric/twometric/engine/internal/dense"
	"github.com/twometric/twometric/engine/internal/design"
	"github.com/twometric/twometric/engine/internal/kernel"
	"github.com/twometric/twometric/engine/internal/penalty"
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

// orthogonal is a Hessian AᵀDA, plus the penalty's, as RᵀR, by QR factorisations. It never forms a Gram
// matrix, so it sees directions down to the columns' own precision. Those that
// are only the rounding of the data, it takes to be flat.
//
// With A = Q₁R₁ and √D·Q₁ = Q₂R₂, R is R₂R₁. In one stage, small weights would hide the difference between
// two columns that are nearly dependent. The second stage has further rows for the root of the penalty's Hessian.
type orthogonal struct {
	*conjugate // for products
	root       smooth.Root

	order, sorted  []int
	columns        []orthogonalColumn
	data           basis
	weighted       *basis // nil where D = I and the penalty has no curvature
	ridgeRows      int
	blocks         []*penalty.Block // that meet the free set
	direction      []float64        // by coordinate, and 0 between calls
	packed, slopes []float64
	rounding       rounding
}

type orthogonalColumn struct {
	length, sentLength float64
	// noise is the data's rounding in the column's flat direction, as a share of its length.
	noise float64
	// peers are the coordinates that it depends on, itself included; nil if none.
	peers []int
	// isFlat means that it adds no direction, and unit is then the pivot that stands for its length.
	isFlat bool
	unit   float64
}

// NewOrthogonal returns the Hessian by QR, or nil if it has no root or those
// free coordinates would take too much time or memory.
func NewOrthogonal(s Setup, free []int) Metric {
	op := newNewton(s)
	root, hasRoot := op.hessian.(smooth.Root)
	if !hasRoot || root.RootRows() == 0 || !s.F.Convex {
		return nil
	}
	m := &orthogonal{conjugate: newConjugate(s, Newton, op), root: root, data: basis{ops: dense.NewOps(s.Team)}}
	rows, k := float64(root.RootRows()+len(free)), float64(len(free))
	for _, block := range s.F.Penalty.Blocks(free) {
		rows += float64(len(block.Members))
	}
	bytes := OrthogonalBytes(rows, k)
	if root.IsWeighted() || s.F.Penalty.HasRidge() || !s.F.Penalty.Traits().IsPiecewiseLinear {
		m.weighted, m.direction, bytes = &basis{ops: m.data.ops}, make([]float64, len(s.F.X)), 2*bytes
	}
	if rows*k*max(k, leastOrthogonalWidth) > mostOrthogonalWork || bytes > s.Budget.room(orthogonalHolder) {
		return nil
	}
	s.Budget.hold(orthogonalHolder, bytes)
	return m
}

func (m *orthogonal) Begin(plan Plan) {
	op := m.operator.(*newton)
	if op.hessian.Staleness() != 0 || !m.F.ConstantHessian || m.F.Penalty.HasRidge() {
		m.order = m.order[:0]
	}
	op.forget() // The lengths must be of this point.
	m.conjugate.Begin(plan)
	for _, j := range plan.Free {
		m.added[j] = m.F.Penalty.Curvature(j) + m.penaltyHessian.At(j)
	}
	m.blocks = append(m.blocks[:0], m.F.Penalty.Blocks(plan.Free)...)
	if m.F.Penalty.HasRidge() {
		m.ridgeRows = len(plan.Free)
	}
}

func (m *orthogonal) Solve(which []int, q, d, bd []float64) bool {
	if !m.factorise(which) {
		return false
	}
	x, scale := scratch.Pack(m.packed, q, m.order), m.F.Scales(which)
	last, byPenalty := &m.data, m.penaltySlopes()
	if m.weighted != nil {
		m.data.solveLower(x)
		last = m.weighted
	}
	for k, j := range m.order {
		column := last.r[k]
		slope := x[k] - kernel.Dot(column[:k], x)
		if c := m.columns[k]; c.isFlat {
			perLength := slope
			if m.weighted != nil {
				perLength *= m.data.r[k][k]
			}
			noise := c.noise * (scale[j]/m.root.Farness(j) + math.Abs(q[j]))
			column[k] = flatPivot(perLength, byPenalty[k]*m.data.r[k][k], noise) * c.unit
		}
		x[k] = slope / column[k]
	}
	if m.weighted != nil {
		m.weighted.solveUpper(x)
	}
	m.data.solveUpper(x)
	if !m.isProof {
		m.rounding.improve(m, x)
	}
	for k, j := range m.order {
		d[j], bd[j] = -x[k], -q[j]
	}
	m.packed = x
	return true
}

// penaltySlopes are the ℓ1 term's alone, along the direction that each column adds.
func (m *orthogonal) penaltySlopes() []float64 {
	m.slopes = scratch.Zeroed(m.slopes, len(m.order))
	for k, j := range m.order {
		if x := m.F.X[j]; x != 0 {
			m.slopes[k] = math.Copysign(m.F.Penalty.L1(j), x)
		}
	}
	m.data.solveLower(m.slopes)
	return m.slopes
}

// flatPivot is the pivot used for a flat direction, as a share of its column's length. A slope within the
// rounding noise must not move x, unless it comes mostly from the penalty. The step should follow any
// other slope to a break.
func flatPivot(slope, byPenalty, noise float64) float64 {
	if math.Abs(slope) > noise || math.Abs(slope-byPenalty) < 0.9*math.Abs(byPenalty) {
		return 1e-10
	}
	return 1
}

func (m *orthogonal) factorise(which []int) bool {
	// Among dependent columns, the last is held still and absorbs the rounding error. A column far from
	// the origin can best afford that, and the intercept should never be held.
	lateness := func(j int) float64 {
		if op := m.operator.(*newton); j == op.intercept || slices.Contains(op.intercepts, j) {
			return 0
		}
		return m.root.Farness(j)
	}
	m.sorted = append(m.sorted[:0], which...)
	slices.SortStableFunc(m.sorted, func(i, j int) int { return cmp.Compare(lateness(i), lateness(j)) })
	same := 0
	for same < min(len(which), len(m.order)) && m.sorted[same] == m.order[same] {
		same++
	}
	m.order, m.columns, m.data.size = m.order[:same], m.columns[:same], same
	if m.weighted != nil {
		m.weighted.size = same
	}
	m.operator.restrict(which)
	for _, j := range m.sorted[same:] {
		if m.Team.Stopped() {
			return false
		}
		m.append(j)
	}
	return true
}

func (m *orthogonal) append(j int) {
	column := m.data.next(m.root.RootRows())
	c := orthogonalColumn{sentLength: m.root.DataColumn(j, column), noise: 10 * unseenBelow}
	c.length = cmp.Or(math.Sqrt(kernel.Dot(column, column)), math.Sqrt(m.F.Typical(j))) // Its samples may all be flat.
	m.order = append(m.order, j)
	pivot := m.data.project()
	coefficients := m.data.coefficients()
	// A ridge settles x, however dependent the columns.
	if m.F.Penalty.Curvature(j) == 0 {
		m.findPeers(&c, coefficients, pivot)
	}
	c.isFlat, c.unit = c.peers != nil || pivot <= unseenBelow*c.length, c.length
	if c.isFlat {
		pivot = c.length
	}
	m.data.add(pivot, c.isFlat)
	if m.weighted != nil {
		m.appendWeighted(&c, coefficients, pivot)
	}
	m.columns = append(m.columns, c)
}

// appendWeighted adds the newest column of Q₁, which is that of A less so much of
// each before it, over the pivot.
func (m *orthogonal) appendWeighted(c *orthogonalColumn, coefficients []float64, pivot float64) {
	k, rows := len(coefficients), m.root.RootRows()
	ofPenalty := m.penaltyRoot(coefficients, pivot)
	column := m.weighted.next(rows + len(ofPenalty))
	copy(column, m.data.q[k])
	m.root.Weigh(column[:rows])
	copy(column[rows:], ofPenalty)
	whole := math.Sqrt(kernel.Dot(column, column))
	left := m.weighted.project()
	c.isFlat, c.unit = left <= unseenBelow*whole, math.Sqrt(m.preconditioner[m.order[k]])/pivot
	if c.peers != nil {
		// The penalty settles a dependence only if it curves along it by more than the data's rounding could.
		c.unit = max(c.unit, math.Sqrt(m.F.Typical(m.order[k]))/pivot)
		if c.isFlat = c.isFlat || left <= c.noise*c.unit; !c.isFlat {
			c.peers = nil
		}
	}
	if c.isFlat {
		left = c.unit
	}
	m.weighted.add(left, c.isFlat)
}

// penaltyRoot multiplies that column's direction in x by the root of the penalty's Hessian: the ridge's rows,
// and then each block's. The result lasts until the next call.
func (m *orthogonal) penaltyRoot(coefficients []float64, pivot float64) []float64 {
	for l, v := range coefficients {
		m.direction[m.order[l]] = -v / pivot
	}
	m.direction[m.order[len(coefficients)]] = 1 / pivot
	m.packed = scratch.Zeroed(m.packed, m.ridgeRows)
	for l, j := range m.order[:min(len(m.order), m.ridgeRows)] {
		m.packed[l] = m.direction[j] * math.Sqrt(m.F.Penalty.Curvature(j))
	}
	for _, block := range m.blocks {
		m.packed = m.penaltyHessian.AppendRoot(m.packed, block, m.direction)
	}
	for _, j := range m.order {
		m.direction[j] = 0
	}
	return m.packed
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
