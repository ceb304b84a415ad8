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
	solves  int
	hessian smooth.Hessian
	gram    gram
	factor  *dense.Cholesky
	order   []int     // the coordinate of each row of the factor
	built   []float64 // by coordinate: what its row had added to its diagonal
	slots   []int32   // of each row, in gram
	fill    func(i int, row []float64)

	// penaltyHessian is the penalty's part of the factor. It counts the share concavities[concavity] of
	// any negative curvature.
	penaltyHessian *objective.PenaltyHessian
	concavity      int
	lag            lag
	// By coordinate: the ridge and the coupling that its row was built with, and its row.
	ridge, builtCoupling []float64
	place                []int32
	turned               []float64

	corrections corrections
	// gradient is that of the last plan, by coordinate. version and gamma are the objective's at that time.
	gradient    []float64
	hasGradient bool
	version     smooth.Version
	gamma       float64
	// lostSteps is about how many more steps its Hessian has taken than new ones would have.
	lostSteps float64

	plan    Plan
	excess  float64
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
	ops := dense.NewOps(t)
	m := &factored{team: t, f: s.F, solves: s.Solves, hessian: s.F.Smooth.NewHessian(), factor: dense.NewCholesky(ops)}
	m.gram = gram{team: t, ops: ops, hessian: m.hessian, budget: s.Budget, slot: team.Make[int32](t, n), members: team.List[int](t, n), wanted: team.List[int](t, n)}
	m.state, m.built = team.Make[uint8](t, n), team.Take[float64](t, n)
	m.order, m.positions = team.List[int](t, n), team.List[int](t, n)
	m.slots, m.packed = team.List[int32](t, n), team.List[float64](t, n)
	m.gradient, m.ridge, m.penaltyHessian = team.Take[float64](t, n), team.Take[float64](t, n), s.F.NewPenaltyHessian()
	m.lag.present = s.F.NewPenaltyHessian()
	m.corrections = corrections{gram: &m.gram, s: team.Take[float64](t, n), y: team.Take[float64](t, n), isMarked: team.Make[bool](t, n)}
	m.fill = func(i int, row []float64) {
		j := m.order[i]
		m.gram.copyRow(row, m.slots[i], m.slots)
		m.built[j], m.ridge[j] = m.added(j), m.f.Penalty.Curvature(j)
		row[i] += m.built[j]
		m.couple(i, row)
	}
	return m
}

func (m *factored) Kind() Kind       { return Newton }
func (m *factored) Seconds() float64 { return m.seconds }

func (m *factored) Excess() float64 { return m.excess }

func (m *factored) forget() {
	m.gram.forget()
	m.truncate(0)
}

func (m *factored) Begin(plan Plan) {
	scale, kept := m.keepsHessian(plan)
	if !kept {
		m.hessian.Update(plan.Damping)
		m.forget()
	}
	m.lostSteps = m.lostStepsAt(plan)
	m.gram.scale, m.excess = 1, 1
	if plan.Proof == nil {
		m.gram.scale = scale
		m.correct(plan)
		m.hasGradient = plan.Gradient != nil
	} else if kept {
		m.excess = scale
	}
	m.plan, m.seconds = plan, 0
	m.shift = faded(m.shift, m.floor)
	m.renewPenaltyHessian(plan)
	if first := slices.IndexFunc(m.order, m.isOutdated); first >= 0 {
		m.truncate(first)
	}
}

// correct records the step since the last plan, if a lagging Hessian can learn from it.
func (m *factored) correct(plan Plan) {
	if m.f.Own.ConstantHessian {
		return
	}
	// The corrections are dropped once they have missed more steps than this.
	const mostMissedSteps = 2
	step, steps, gradient, p := m.f.LastStep(), m.f.Version.Steps-m.version.Steps, m.pieceGradient(plan), m.f.Penalty
	switch {
	case gradient == nil || !m.hasGradient || len(m.order) == 0 || m.f.Version.Jumps != m.version.Jumps || steps > mostMissedSteps:
		m.corrections.forget()
	case p.Gamma != m.gamma && (!p.Traits().IsPiecewiseLinear || p.Elastic != nil): // That too has changed the gradient.
	case steps == 1 && m.gram.holding(step.Which) == len(step.Which):
		m.corrections.add(m.order, step, m.gradient, gradient)
	}
	m.version, m.gamma = m.f.Version, p.Gamma
	if gradient != nil {
		for _, j := range plan.Free {
			m.gradient[j] = gradient[j]
		}
	}
}

// A corrected Hessian may be off by errorPerStep for each step that a new one
// costs, but never by more than mostTypicalError.
const mostTypicalError, errorPerStep = 0.5, 0.01

// lostStepsAt adds to lostSteps the share of a new Hessian's digits that the last step failed to gain.
func (m *factored) lostStepsAt(plan Plan) float64 {
	const freshDigits = 3
	if len(m.gram.members) == 0 {
		return 0
	}
	isNextStep := m.f.Version == smooth.Version{Steps: m.version.Steps + 1, Jumps: m.version.Jumps} && m.f.Penalty.Gamma == m.gamma
	if !isNextStep || !plan.Settled || plan.Proof != nil || !(plan.Optimality > plan.Tol) {
		return m.lostSteps
	}
	return m.lostSteps + min(max(1-math.Log10(m.plan.Optimality/plan.Optimality)/freshDigits, 0), 1)
}

// keepsHessian reports whether a step will reuse the last step's Hessian, and the factor to scale it by.
// For a proof, that number instead bounds the old Hessian over the present one.
func (m *factored) keepsHessian(plan Plan) (scale float64, kept bool) {
	switch {
	case m.f.Own.ConstantHessian || len(m.gram.members) == 0:
		return 1, m.f.Own.ConstantHessian && m.hessian.Staleness() == 0
	case plan.Proof != nil:
		return plan.Proof.keeps(m.hessian, plan.Damping)
	case !plan.MayLag:
		return 1, false
	}
	// The error makes convergence linear at about that rate, so more is allowed
	// the more a new Hessian costs in steps.
	renewal := m.hessian.RowsSeconds(m.order, 0) + appendSeconds(0, len(m.order))
	price := renewal / (m.hessian.ProductSeconds(m.order) + m.f.StepSeconds)
	aging, ok := m.hessian.(smooth.Aging)
	if !ok || plan.Gradient == nil {
		return 1, m.hessian.Staleness() <= min(0.3, 0.03*price)
	}
	scale, spread := aging.Age(len(plan.Free))
	if spread <= min(mostTypicalError, errorPerStep*price) && m.lostStepsAt(plan) <= price {
		return scale, true
	}
	return 1, false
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

// added is what the factor has on its diagonal beyond the cached Hessian, and addedInStep what B has.
func (m *factored) added(j int) float64       { return m.addedWith(m.penaltyHessian, j) }
func (m *factored) addedInStep(j int) float64 { return m.addedWith(m.penaltyHessianOfStep(), j) }

func (m *factored) addedWith(penaltyHessian *objective.PenaltyHessian, j int) float64 {
	return m.f.Penalty.Curvature(j) + penaltyHessian.At(j) + extraAt(m.plan.Extra, j) + m.shift*m.base(j)
}

// estimate is the time of a step, with a few rounds of pinning. It changes nothing.
func (m *factored) estimate(plan Plan) float64 {
	sweeps, lifetime := 20.0, 1.0
	if _, ages := m.hessian.(smooth.Aging); ages && plan.Gradient != nil && plan.MayLag {
		// Corrections make its rows last for some steps of a solve, and for many of a path.
		sweeps, lifetime = sweeps/2, math.Sqrt(float64(m.solves))
		if _, isSparse := m.hessian.(smooth.Sparse); !isSparse {
			lifetime *= 3 // The errors of dense rows average out.
		}
	}
	k := len(plan.Free)
	rows := m.hessian.RowsSeconds(plan.Free, 0) + appendSeconds(0, k)
	if _, kept := m.keepsHessian(plan); kept {
		rows = m.gram.seconds(plan.Free) + appendSeconds(min(m.gram.holding(plan.Free), m.staleFrom(plan)), k)
	}
	return sweeps*float64(k*k)*sweepEntrySeconds + rows/lifetime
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
	if m.plan.Proof == nil {
		m.corrections.solve(m.order, m.packed, m.solvePacked)
	} else {
		m.factor.Solve(m.packed)
	}
	m.seconds += float64(len(which)*len(which)) * sweepEntrySeconds
	for k, j := range m.order {
		d[j], bd[j] = -m.packed[k], -q[j]
	}
	return true
}

// cover brings the Hessian and the factor to the coordinates which.
func (m *factored) cover(which []int) bool {
	seconds, dropped := m.gram.include(which)
	m.seconds += seconds
	if dropped {
		m.corrections.forget()
	}
	if m.factorise(which) {
		return true
	}
	m.forget() // a stopped team leaves rows unfinished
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
	m.notePlaces()
	for m.shift <= m.plan.mostShift() && !m.team.Stopped() {
		from := m.factor.Size()
		m.seconds += appendSeconds(from, len(m.order))
		if m.factor.Append(len(m.order)-from, m.fill) && (m.shift > 0 || m.pivotsExceed(clearPivot, from)) {
			if !m.pivotsExceed(correctablePivot, from) {
				m.corrections.forget()
			}
			return true
		}
		m.factor.Reset()
		if !m.lessenConcavity() {
			m.shift, m.floor = raised(m.shift, m.f.Own.Convex), leastShift
		}
	}
	m.factor.Reset()
	m.order, m.shift = m.order[:0], leastShift
	return false
}

// Pivots, as shares of the diagonal. Below the first, a row depends on those
// before it but for rounding. Below the second, it makes a direction so flat that
// what the corrections assume of it would swamp a step.
const clearPivot, correctablePivot = 1e-9, 1e-2

// pivotsExceed looks at the rows from one on.
func (m *factored) pivotsExceed(share float64, from int) bool {
	for i, j := range m.order[from:] {
		if m.factor.Pivot(from+i) < share*m.base(j) {
			return false
		}
	}
	return true
}

// leastNonconvexShift is where a shift starts to answer negative curvature, not rounding.
const leastNonconvexShift = 1e-10

// faded is the diagonal shift to start a step with. A shift that had to be raised decays over a few steps,
// so that the next step need not search for it again.
func faded(shift, floor float64) float64 {
	const fading = 16
	if shift/fading < leastNonconvexShift {
		return floor
	}
	return shift / fading
}

// raised is the next shift to try. Only rounding makes a convex Hessian fail.
func raised(shift float64, convex bool) float64 {
	switch {
	case shift == 0:
		return leastShift
	case convex:
		return shift * 30
	case shift < leastNonconvexShift:
		return shift * 1e4
	case shift < 1e-4:
		return shift * 8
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
		sum += m.gram.scale * m.addedInStep(j) * v[j] * v[j]
	}
	m.penaltyHessianOfStep().Couple(which, which, v, func(j int, product float64) { sum += m.gram.scale * product * v[j] })
	return sum
}

func (m *factored) AddProduct(rows, cols []int, v, out []float64) {
	m.gram.addProduct(rows, cols, v, out)
	m.penaltyHessianOfStep().Couple(rows, cols, v, func(j int, product float64) { out[j] += m.gram.scale * product })
	for _, j := range cols {
		m.state[j] = isWanted
	}
	for _, j := range rows {
		if m.state[j] != 0 {
			out[j] += m.gram.scale * m.addedInStep(j) * v[j]
		}
	}
	for _, j := range cols {
		m.state[j] = 0
	}
}
