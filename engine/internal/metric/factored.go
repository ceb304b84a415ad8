package metric

import (
	"math"
	"slices"

	"github.com/twometric/twometric/engine/internal/dense"
	"github.com/twometric/twometric/engine/internal/objective"
	"github.com/twometric/twometric/engine/internal/scratch"
	"github.com/twometric/twometric/engine/internal/smooth"
	"github.com/twometric/twometric/engine/internal/team"
)

// Rough costs: of a flop in a factorisation, of an entry gathered into it, and
// of an entry that a solve or an update streams.
const (
	factorFlopSeconds  = 1 / 40e9
	gatherEntrySeconds = 1e-9
	sweepEntrySeconds  = 0.1e-9
)

// factored is the Hessian by Cholesky factorisation. It keeps its entries and
// its factor from step to step for as long as they hold.
type factored struct {
	team    *team.Team
	f       *objective.Objective
	hessian smooth.Hessian
	gram    gram
	factor  *dense.Cholesky
	order   []int     // the coordinate of each row of the factor
	built   []float64 // by coordinate: what its row had added to its diagonal
	slots   []int32   // of each row, in gram
	fill    func(i int, row []float64)

	plan    Plan
	shift   float64
	floor   float64 // the least shift: 0 until a pivot has been tiny
	seconds float64

	state     []uint8 // by coordinate, and 0 between calls
	positions []int
	packed    []float64
}

// The bits of factored.state.
const (
	isWanted = 1 << iota
	isFactored
)

func newFactored(s Setup) *factored {
	t, n := s.Team, len(s.F.X)
	m := &factored{team: t, f: s.F, hessian: s.F.Smooth.NewHessian(), factor: dense.NewCholesky(dense.NewOps(t))}
	m.gram = gram{team: t, hessian: m.hessian, budget: s.Budget, slot: team.Make[int32](t, n), members: team.List[int](t, n), wanted: team.List[int](t, n)}
	m.state, m.built = team.Make[uint8](t, n), team.Take[float64](t, n)
	m.order, m.positions = team.List[int](t, n), team.List[int](t, n)
	m.slots, m.packed = team.List[int32](t, n), team.List[float64](t, n)
	m.fill = func(i int, row []float64) {
		j := m.order[i]
		m.gram.copyRow(row, m.slots[i], m.slots)
		m.built[j] = m.added(j)
		row[i] += m.built[j]
	}
	return m
}

func (m *factored) Kind() Kind       { return Newton }
func (m *factored) Seconds() float64 { return m.seconds }

func (m *factored) Begin(plan Plan) {
	if !m.keepsHessian(plan) {
		m.hessian.Update(plan.Damping)
		m.gram.forget()
		m.truncate(0)
	}
	m.plan, m.seconds = plan, 0
	// A shift that had to be raised fades over a few steps, to spare finding it again.
	m.shift /= 16
	if m.shift < 1e-4 {
		m.shift = m.floor
	}
	isStale := func(j int) bool { return m.gram.slot[j] > 0 && m.built[j] != m.added(j) }
	if first := slices.IndexFunc(m.order, isStale); first >= 0 {
		m.truncate(first)
	}
}

// keepsHessian reports whether a step will use the Hessian of the last.
func (m *factored) keepsHessian(plan Plan) bool {
	return m.f.ConstantHessian || plan.MayLag && len(m.gram.members) > 0 && m.hessian.Staleness() <= m.lagTolerance()
}

// lagTolerance is the error allowed to an earlier Hessian. It makes convergence
// linear at about that rate, so it grows with what a new one costs beside the
// rest of a step.
func (m *factored) lagTolerance() float64 {
	renewal := m.hessian.RowsSeconds(m.order, 0) + appendSeconds(0, len(m.order))
	return min(0.3, 0.03*renewal/(m.hessian.ProductSeconds(m.order)+m.f.StepSeconds))
}

func (m *factored) truncate(size int) {
	m.positions = m.positions[:0]
	for i := size; i < len(m.order); i++ {
		m.positions = append(m.positions, i)
	}
	m.factor.Remove(m.positions)
	m.order = m.order[:size]
}

// base is what the shift of coordinate j is measured against.
func (m *factored) base(j int) float64 {
	return m.f.Positive(j, m.gram.at(j, j)+m.f.Penalty.Curvature(j))
}

// added is what B has on its diagonal beyond the cached Hessian.
func (m *factored) added(j int) float64 {
	return m.f.Penalty.Curvature(j) + extraAt(m.plan.Extra, j) + m.shift*m.base(j)
}

// estimate is the time of a step, with a few rounds of pinning. It changes nothing.
func (m *factored) estimate(plan Plan) float64 {
	const sweeps = 20
	k := len(plan.Free)
	seconds := sweeps * float64(k*k) * sweepEntrySeconds
	if !m.keepsHessian(plan) {
		return seconds + m.hessian.RowsSeconds(plan.Free, 0) + appendSeconds(0, k)
	}
	return seconds + m.gram.seconds(plan.Free) + appendSeconds(min(m.gram.holding(plan.Free), len(m.order)), k)
}

func appendSeconds(from, to int) float64 {
	a, b := float64(from), float64(to)
	return (b*b*b-a*a*a)/3*factorFlopSeconds + (b*b-a*a)/2*gatherEntrySeconds
}

func (m *factored) Solve(which []int, q, d, bd []float64) bool {
	if !m.cover(which) {
		return false
	}
	m.packed = scratch.Pack(m.packed, q, m.order)
	m.factor.Solve(m.packed)
	m.seconds += float64(len(which)*len(which)) * sweepEntrySeconds
	for k, j := range m.order {
		d[j], bd[j] = -m.packed[k], -q[j]
	}
	return true
}

// cover brings the Hessian and the factor to the coordinates which.
func (m *factored) cover(which []int) bool {
	m.seconds += m.gram.include(which)
	if m.factorise(which) {
		return true
	}
	m.gram.forget() // a stopped team leaves rows unfinished
	m.truncate(0)
	return false
}

// factorise brings the factor to the coordinates which, raising the shift until
// B is positive definite.
func (m *factored) factorise(which []int) bool {
	for _, j := range which {
		m.state[j] = isWanted
	}
	m.dropUnwanted()
	for _, j := range m.order {
		m.state[j] |= isFactored
	}
	for _, j := range which {
		if m.state[j]&isFactored == 0 {
			m.order = append(m.order, j)
		}
		m.state[j] = 0
	}
	if m.factor.Size() == len(m.order) {
		return !m.team.Stopped()
	}
	m.slots = m.slots[:0]
	for _, j := range m.order {
		m.slots = append(m.slots, m.gram.slot[j]-1)
	}
	for m.shift < 1e30 && !m.team.Stopped() {
		from := m.factor.Size()
		m.seconds += appendSeconds(from, len(m.order))
		if m.factor.Append(len(m.order)-from, m.fill) && (m.shift > 0 || m.pivotsAreClear(from)) {
			return true
		}
		m.factor.Reset()
		m.shift, m.floor = raised(m.shift, m.f.Convex), leastShift
	}
	m.factor.Reset()
	m.order, m.shift = m.order[:0], leastShift
	return false
}

// pivotsAreClear reports whether the rows from one on are far from depending on those before.
func (m *factored) pivotsAreClear(from int) bool {
	for i, j := range m.order[from:] {
		if m.factor.Pivot(from+i) < 1e-9*m.base(j) {
			return false
		}
	}
	return true
}

// raised is the next shift to try. Only rounding makes a convex Hessian fail.
func raised(shift float64, convex bool) float64 {
	switch {
	case shift == 0:
		return leastShift
	case convex:
		return shift * 30
	case shift < 1e-4:
		return shift * 1e3
	}
	return shift * 4
}

// dropUnwanted removes rows by updating the factor, or by cutting it at the
// first of them, whichever costs less.
func (m *factored) dropUnwanted() {
	m.positions = m.positions[:0]
	var update float64
	for i, j := range m.order {
		if m.state[j] == 0 {
			m.positions = append(m.positions, i)
			update += float64((len(m.order)-i)*(len(m.order)-i)) * sweepEntrySeconds
		}
	}
	if len(m.positions) == 0 {
		return
	}
	if first := m.positions[0]; appendSeconds(first, len(m.order)-len(m.positions)) < update {
		m.truncate(first)
		return
	}
	m.seconds += update
	m.factor.Remove(m.positions)
	kept := m.order[:0]
	for _, j := range m.order {
		if m.state[j] != 0 {
			kept = append(kept, j)
		}
	}
	m.order = kept
}

func (m *factored) Curvature(which []int, v []float64) float64 {
	sum := m.gram.curvature(which, v)
	for _, j := range which {
		sum += m.added(j) * v[j] * v[j]
	}
	return sum
}

func (m *factored) AddProduct(rows, cols []int, v, out []float64) {
	m.gram.addProduct(rows, cols, v, out)
	for _, j := range cols {
		m.state[j] = isWanted
	}
	for _, j := range rows {
		if m.state[j] != 0 {
			out[j] += m.added(j) * v[j]
		}
	}
	for _, j := range cols {
		m.state[j] = 0
	}
}

// ProbeFlatness estimates, by inverse iteration, the shift's share of B's
// smallest eigenvalue.
func (m *factored) ProbeFlatness() bool {
	if !m.cover(m.plan.Free) {
		return false
	}
	m.packed = scratch.Resize(m.packed, len(m.order))
	for k := range m.packed {
		m.packed[k] = irregular(k)
	}
	var before, after float64
	for range 2 {
		before, after = after, 0
		for k, j := range m.order {
			m.packed[k] *= math.Sqrt(m.base(j))
		}
		m.factor.Solve(m.packed)
		for k, j := range m.order {
			m.packed[k] *= math.Sqrt(m.base(j)) * max(m.shift, leastShift)
			after += m.packed[k] * m.packed[k]
		}
	}
	// A step then leaves at most this share of the error in any direction.
	const share = 0.03
	return !(after <= share*share*before)
}
