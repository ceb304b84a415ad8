package solver

import (
	"math"
	"slices"

	"github.com/twometric/twometric/engine/internal/metric"
	"github.com/twometric/twometric/engine/internal/penalty"
	"github.com/twometric/twometric/engine/internal/team"
)

// subproblem minimises the quadratic model of the objective on the free set. To pin a coordinate is to
// hold it at a break for the rest of the step. The vectors are indexed by coordinate.
type subproblem struct {
	s *Solver
	// target is the best point found, and decrease is how far the quadratic model falls there.
	target   []float64
	decrease float64
	// wasSettled means that the step admitted nothing and the one before pinned nothing.
	wasSettled bool
	pinnedAny  bool
	fitted     bool // the last solve's full step left no piece
	solves     int  // of the last step
	// cutShort counts those that the metric ended early, because they had left a piece.
	cutShort int
	// isTrusting allows the metric to reuse an old Hessian with no bound on its error.
	isTrusting bool

	pieces    []penalty.Piece
	g         []float64 // f's gradient at x
	q, d, bd  []float64 // the slope at the target, Newton's step from it, and B times that
	moving    []int     // the free coordinates not pinned
	pinned    []int
	isPinned  []bool
	collapses []bool // during advance: the coordinate stops because its block reaches 0

	breaks     []ranked // where d leaves each piece, as a share of it
	blocking   []int
	correction []float64 // what projection adds to a step
	miss       []float64 // what projection adds at the break itself; 0 except in a collapsing block
	bypass     bypass
	// overshootTest is leavesPiece, bound once so that no step allocates.
	overshootTest func(which []int, x []float64) bool
}

func newSubproblem(s *Solver) subproblem {
	t, n := s.team, len(s.f.X)
	vector := func() []float64 { return team.Take[float64](t, n) }
	return subproblem{
		s: s, target: vector(), q: vector(), d: vector(), bd: vector(), correction: vector(), miss: vector(),
		pieces: team.Take[penalty.Piece](t, n), isPinned: team.Take[bool](t, n), collapses: team.Make[bool](t, n), breaks: team.List[ranked](t, n),
		moving: team.List[int](t, n), pinned: team.List[int](t, n), blocking: team.List[int](t, n),
	}
}

func (m *subproblem) reset() {
	m.decrease, m.pinnedAny = math.Inf(1), true
	if m.overshootTest == nil {
		m.overshootTest = m.leavesPiece
	}
}

// minimiseModel lowers the quadratic model from x, and returns false if the metric fails. Unless a device
// does better, it stops at the first projected step that gains anything.
func (a *auto) minimiseModel() bool {
	m := &a.subproblem
	m.begin(&a.partition, &a.gradient)
	for _, d := range a.devices.list() {
		if !d.lowerModel(a) {
			return false
		}
	}
	for len(m.moving) > 0 && m.decrease == 0 && !m.fitted {
		if !m.solve() {
			return false
		}
	}
	m.takeBypass(a.partition.free)
	return true
}

// begin sets up the model on the free set, with the target at x.
func (m *subproblem) begin(p *partition, w *workingSet) {
	s := m.s
	m.holdPeers(p.free)
	m.g = w.g
	team.Split(s.team, p.free, m, (*subproblem).startAt)
	m.wasSettled = len(p.entrants()) == 0 && !m.pinnedAny
	plan := s.plan(p.free, w.optimality)
	plan.Settled, plan.Tol, plan.Overshoots = m.wasSettled, w.goal, m.overshootTest
	if m.isTrusting {
		plan.Gradient = w.g
	}
	s.metric.Begin(plan)
	if s.metric.Kind() == metric.Newton && !metric.IsSparseFactor(s.metric) {
		p.orderByPermanence(w.g, metric.Factored(s.metric))
	}
	m.moving, m.pinned = append(m.moving[:0], p.free...), m.pinned[:0]
	m.decrease, m.pinnedAny, m.fitted, m.solves, m.cutShort, m.bypass.decrease = 0, false, false, 0, 0, 0
}

func (m *subproblem) startAt(free []int) {
	h, x := m.s.f.Penalty, m.s.f.X
	for _, j := range free {
		piece := h.Piece(j, x[j], m.g[j])
		m.pieces[j], m.isPinned[j], m.target[j], m.q[j] = piece, false, x[j], m.g[j]+piece.Slope
	}
}

// solve moves the target along the projection of Newton's step for the coordinates not pinned. It returns
// false if the metric fails.
func (m *subproblem) solve() bool {
	m.solves++
	if !m.s.metric.Solve(m.moving, m.q, m.d, m.bd) {
		return false
	}
	m.fitted = m.advance()
	return true
}

// leavesPiece is a plan's Overshoots.
func (m *subproblem) leavesPiece(which []int, x []float64) bool {
	for k, j := range which {
		if end := m.target[j] - x[k]; end < m.pieces[j].From || end > m.pieces[j].To {
			m.cutShort++
			return true
		}
	}
	return false
}

// advance moves the target along the projection of d, and reports whether the
// full step fitted.
func (m *subproblem) advance() bool {
	var slope, curvature float64
	m.breaks = m.breaks[:0]
	for _, j := range m.moving {
		d, piece := m.d[j], m.pieces[j]
		slope, curvature = slope+m.q[j]*d, curvature+m.bd[j]*d
		if end := m.target[j] + d; end < piece.From || end > piece.To {
			m.breaks, m.miss[j] = append(m.breaks, ranked{j, (m.edge(j) - m.target[j]) / d}), 0
		}
	}
	m.addCollapses()
	share, change := 1.0, slope+curvature/2
	if len(m.breaks) > 0 {
		share, change = m.chooseProjectedStep(slope, curvature)
	}
	m.decrease -= change
	team.Split(m.s.team, m.moving, move{m, share}, move.take)
	if len(m.breaks) > 0 {
		m.pin()
	}
	for _, b := range m.breaks {
		m.collapses[b.coordinate] = false
	}
	return len(m.breaks) == 0
}

// A move takes the target along a share of d, as far as each piece allows.
type move struct {
	*subproblem
	share float64
}

func (m move) take(which []int) {
	for _, j := range which {
		m.target[j] = m.pieces[j].Clip(m.target[j] + m.share*m.d[j])
		m.q[j] += m.share * m.bd[j]
	}
}

// edge is the end of its piece that coordinate j is heading for.
func (m *subproblem) edge(j int) float64 {
	if m.collapses[j] {
		return 0
	}
	if m.d[j] < 0 {
		return m.pieces[j].From
	}
	return m.pieces[j].To
}

// chooseProjectedStep tries the full step, then the steps to the median break, the first quartile and so
// on. It takes the first of them that beats the step to the first break, and lists in blocking the
// coordinates that reach a break on the way.
func (m *subproblem) chooseProjectedStep(slope, curvature float64) (share, change float64) {
	sortByKey(m.breaks)
	along := func(share float64) float64 { return share * (slope + share*curvature/2) }
	first := m.breaks[0].key
	share = 1
	for count := len(m.breaks); share > first; {
		m.project(share)
		added, rounding := m.costOfProjection(share)
		change = along(share) + added
		if change+rounding < along(first) {
			return share, change
		}
		count /= 2
		share = m.breaks[count].key
	}
	m.project(first)
	if !m.isCorrected() {
		return first, along(first)
	}
	m.noteBypass(first, m.decrease-along(first))
	added, _ := m.costOfProjection(first)
	return first, along(first) + added
}

// costOfProjection is what the correction adds to the model's change, and its rounding error.
func (m *subproblem) costOfProjection(share float64) (added, rounding float64) {
	var linear, size float64
	for _, j := range m.blocking {
		linear += m.correction[j] * (m.q[j] + share*m.bd[j])
		size += math.Abs(m.correction[j]) * math.Sqrt(m.s.f.Typical(j))
	}
	// A near-singular B makes d so long that these terms can cancel to nothing.
	return linear + m.s.metric.Curvature(m.blocking, m.correction)/2, 1e-15 * size * size
}

func (m *subproblem) isCorrected() bool {
	return slices.ContainsFunc(m.blocking, func(j int) bool { return m.correction[j] != 0 })
}

// project lists the coordinates that a share of d takes to their edges, and
// what stopping there adds to their steps.
func (m *subproblem) project(share float64) {
	m.blocking = m.blocking[:0]
	for _, b := range m.breaks {
		if b.key > share {
			break
		}
		j := b.coordinate
		m.blocking, m.correction[j] = append(m.blocking, j), (b.key-share)*m.d[j]+m.miss[j]
	}
}

// pin holds the blocking coordinates at their breaks, and corrects the quadratic model's gradient for
// that.
func (m *subproblem) pin() {
	if m.isCorrected() {
		m.s.metric.AddProduct(m.moving, m.blocking, m.correction, m.q)
	}
	for _, j := range m.blocking {
		m.target[j], m.d[j], m.isPinned[j] = m.edge(j), 0, true
	}
	m.moving = slices.DeleteFunc(m.moving, func(j int) bool { return m.isPinned[j] })
	m.pinned, m.pinnedAny = append(m.pinned, m.blocking...), true
}
