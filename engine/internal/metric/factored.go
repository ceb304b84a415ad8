package metric

import (
	"math"

	"github.com/twometric/twometric/engine/internal/dense"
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

// factored is the Hessian by Cholesky factorisation. A constant Hessian keeps
// its entries and its factor from step to step.
type factored struct {
	team   *team.Team
	f      *smooth.Function
	gram   gram
	factor *dense.Cholesky
	order  []int   // the coordinate of each row of the factor
	slots  []int32 // its row in gram
	fill   func(i int, row []float64)

	extra   []float64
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

func newFactored(t *team.Team, f *smooth.Function) *factored {
	n := len(f.X)
	m := &factored{team: t, f: f, factor: dense.NewCholesky(dense.NewOps(t)), state: team.Make[uint8](t, n)}
	m.gram = gram{team: t, f: f, slot: team.Make[int32](t, n), members: team.List[int](t, n), wanted: team.List[int](t, n)}
	m.order, m.positions = team.List[int](t, n), team.List[int](t, n)
	m.slots, m.packed = team.List[int32](t, n), team.List[float64](t, n)
	m.fill = func(i int, row []float64) {
		m.gram.copyRow(row, m.slots[i], m.slots)
		row[i] += m.added(m.order[i])
	}
	return m
}

func (m *factored) Kind() Kind       { return Newton }
func (m *factored) Seconds() float64 { return m.seconds }

func (m *factored) Begin(plan Plan) {
	kept := m.f.ConstantHessian || plan.MayLag && len(m.gram.members) > 0 && m.f.KeepHessian(m.lagTolerance())
	if !kept {
		m.gram.forget()
	}
	if !kept || m.extra != nil || plan.Extra != nil || m.shift > m.floor {
		m.truncate(0)
	}
	m.extra, m.seconds = plan.Extra, 0
	if m.shift /= 16; m.shift < 1e-4 {
		m.shift = m.floor
	}
}

// lagTolerance is the error allowed to an earlier Hessian. It makes convergence
// linear at about that rate, so it grows with what a new one costs beside the
// rest of a step.
func (m *factored) lagTolerance() float64 {
	block := m.f.Hessian(m.order)
	renewal := block.RowsSeconds(0) + appendSeconds(0, len(m.order))
	return min(0.3, 0.03*renewal/(block.ProductSeconds()+m.f.StepSeconds))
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
func (m *factored) base(j int) float64 { return m.f.Positive(j, m.gram.at(j, j)+m.f.RidgeAt(j)) }

// added is what B has on its diagonal beyond the cached Hessian.
func (m *factored) added(j int) float64 { return m.f.RidgeAt(j) + at(m.extra, j) + m.shift*m.base(j) }

// estimate is the time of a step on free, with a few rounds of pinning.
func (m *factored) estimate(free []int) float64 {
	const sweeps = 20
	kept := 0
	for _, j := range free {
		if m.gram.slot[j] > 0 {
			kept++
		}
	}
	k := float64(len(free))
	return m.gram.seconds(free) + appendSeconds(min(kept, len(m.order)), len(free)) + sweeps*k*k*sweepEntrySeconds
}

func appendSeconds(from, to int) float64 {
	a, b := float64(from), float64(to)
	return (b*b*b-a*a*a)/3*factorFlopSeconds + (b*b-a*a)/2*gatherEntrySeconds
}

func (m *factored) Solve(which []int, q, d, bd []float64) bool {
	m.seconds += m.gram.include(which)
	if !m.factorise(which) {
		m.gram.forget() // a stopped team leaves rows unfinished
		return false
	}
	m.packed = pack(m.packed, q, m.order)
	m.factor.Solve(m.packed)
	m.seconds += float64(len(which)*len(which)) * sweepEntrySeconds
	for k, j := range m.order {
		d[j], bd[j] = -m.packed[k], -q[j]
	}
	return true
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
		m.seconds += appendSeconds(m.factor.Size(), len(m.order))
		if from := m.factor.Size(); m.factor.Append(len(m.order)-from, m.fill) && (m.shift > 0 || m.pivotsAreClear(from)) {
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

// Trusted estimates, by inverse iteration, the shift's share of B's smallest
// eigenvalue.
func (m *factored) Trusted() bool {
	m.packed = resize(m.packed, len(m.order))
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
	const share = 0.03
	return after <= share*share*before
}

// Cached lists the coordinates whose entries the metric holds. Its products may
// use them as rows, beside the step's Free.
func Cached(m Metric) []int {
	if c, ok := m.(*cheapest); ok {
		m = c.Metric
	}
	if f, ok := m.(*factored); ok {
		return f.gram.members
	}
	return nil
}
