package sqp

import (
	"math"
	"slices"

	"github.com/twometric/twometric/engine/internal/qp"
	"github.com/twometric/twometric/engine/internal/scratch"
	"github.com/twometric/twometric/engine/internal/smooth"
	"github.com/twometric/twometric/engine/internal/team"
)

// RowSlope is what the rows add to the objective's slope far along a direction. It is +Inf if a constraint stops that.
func (p *Problem) RowSlope(d []float64) (slope float64) {
	if p.Rows.Stop(d, smooth.RayTolerance) {
		return math.Inf(1)
	}
	for i, entry := range p.penaltyEntries {
		rate := p.Rows.Rate(i, d, smooth.RayTolerance) / p.Rows.Scale[i]
		slope += p.rowSlope(entry, rate) * math.Abs(rate)
	}
	return slope
}

// rowSlope is the steepness that a row of the penalty keeps if its entry goes on at that rate. A concave term that has levelled off has none.
func (p *Problem) rowSlope(entry, rate float64) float64 {
	h := p.F.Penalty
	slope := h.Gamma * h.RowWeight
	if _, concave := h.RowTerm(entry); entry*rate > 0 && math.Abs(concave) >= slope {
		return 0
	}
	return slope
}

// FlatRays yields directions that no bound and no row stops, and along which the Hessian at the point has ever less
// curvature. They begin near the steepest one for a quadratic, and near x itself for a loss, which has curvature everywhere
// until x is far along a ray. Each is a proximal step of the model within the cone of such directions.
// A direction whose curvature is well below flatShare of the typical one is kept, and one well above it removed.
func FlatRays(t *team.Team, p Problem, flatShare, bytes float64) func(yield func(d []float64) bool) {
	const mostRounds, leastShare = 4, 1e-6
	return func(yield func([]float64) bool) {
		m := New(t, p)
		defer m.Release()
		m.Bytes, m.pieces = bytes, nil
		if clear(m.target); !m.chooseOpen() || !m.load(m.target, 0) {
			return
		}
		programme, pull := &m.programme, m.setCone(flatShare)
		for round, first := 0, 0.0; round < mostRounds; round++ {
			d, _, isSolved := m.solver.Solve()
			var length float64
			for k, v := range d {
				programme.Gradient[k], length = -pull[k]*v, math.Hypot(length, math.Sqrt(pull[k])*v)
			}
			if first = max(first, length); !isSolved || length <= leastShare*first {
				return
			}
			if scratch.Unpack(m.target, d, m.which); !yield(m.target) {
				return
			}
			m.dropSlopes()
		}
	}
}

// chooseOpen takes the coordinates that may run off, and those of the rows. It reports whether there are any of the first.
func (m *Model) chooseOpen() bool {
	isOpen := func(j int) bool {
		cone := m.coneTerm(j)
		return cone.Lower < cone.Upper
	}
	return slices.ContainsFunc(m.F.All, isOpen) && m.Choose(slices.DeleteFunc(slices.Clone(m.F.All), func(j int) bool { return !isOpen(j) && !m.Rows.Involves(j) }))
}

// coneTerm is what coordinate j's bounds and penalty come to, far along a direction.
func (m *Model) coneTerm(j int) (t qp.Term) {
	f := m.F
	if !f.MayRunOff()[j] {
		return t
	}
	if open, _, slope, curvature := f.Penalty.Ray([]int{j}, f.X, []float64{1}, f.BoundedBelow); len(open) > 0 && curvature == 0 {
		t.Upper, t.Right = math.Inf(1), slope
	}
	if open, _, slope, curvature := f.Penalty.Ray([]int{j}, f.X, []float64{-1}, f.BoundedBelow); len(open) > 0 && curvature == 0 {
		t.Lower, t.Left = math.Inf(-1), -slope
	}
	return t
}

// setCone makes the programme that of the first direction. It returns the packed curvature that pulls each entry back.
func (m *Model) setCone(share float64) (pull []float64) {
	p, rows := &m.programme, m.programme.Terms[len(m.which):]
	for k, j := range m.which {
		pull = append(pull, share*m.F.Typical(j))
		p.Terms[k], p.Diagonal[k], p.Gradient[k] = m.coneTerm(j), m.own[k]+pull[k], -pull[k]*m.F.X[j]
	}
	if !m.F.BoundedBelow {
		p.Gradient = scratch.Pack(p.Gradient, m.F.Gradient(), m.which)
	}
	for i := range m.Rows.Constraints() {
		rows[i] = qp.Term{Lower: far(m.Rows.Lower[i]), Upper: far(m.Rows.Upper[i])}
	}
	for i, entry := range m.penaltyEntries {
		t := qp.Free()
		t.Left, t.Right = -m.rowSlope(entry, -1)/m.Rows.Scale[i], m.rowSlope(entry, 1)/m.Rows.Scale[i]
		if m.F.BoundedBelow && t.Left < 0 {
			t.Lower = 0
		}
		if m.F.BoundedBelow && t.Right > 0 {
			t.Upper = 0
		}
		rows[i] = t
	}
	return pull
}

// far is what a limit comes to, far along a direction.
func far(limit float64) float64 {
	if math.IsInf(limit, 0) {
		return limit
	}
	return 0
}

// dropSlopes turns the programme into a projection.
func (m *Model) dropSlopes() {
	for k := range m.programme.Terms {
		m.programme.Terms[k].Left, m.programme.Terms[k].Right = 0, 0
	}
}
