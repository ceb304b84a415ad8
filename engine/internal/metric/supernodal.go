package metric

import (
	"slices"

	"github.com/twometric/twometric/engine/internal/cholesky"
	"github.com/twometric/twometric/engine/internal/team"
)

// roundSeconds is for each coordinate of a Solve: marking and packing it, and the
// caller's passes over it. Beside a narrow band's factor, that is most of the time.
const roundSeconds = 30e-9

// supernodal is a sparse Hessian by sparse Cholesky factorisation. Its pattern
// must cover a step's free set. Its own vectors are by member.
type supernodal struct {
	pattern

	plan         Plan
	shift, floor float64 // as in factored
	isRenewed    bool    // by this step
	isFormed     bool    // the graph has the numbers of the Hessian's last Update
	// What the factor is of, if isFactored: B's diagonal, and the rows left out.
	shifted    []float64
	isOmitted  []bool
	isFactored bool

	// The times of this step's factorisations and solves, and of its Hessian.
	seconds, formingSeconds float64

	wasOmitted []bool
	packed     []float64
	spread     []float64 // 0 between calls
}

func (m *supernodal) Kind() Kind       { return Newton }
func (m *supernodal) Seconds() float64 { return m.seconds + m.formingSeconds }

func (m *supernodal) Excess() float64 {
	if m.f.Own.ConstantHessian || m.isRenewed {
		return 1
	}
	excess, _ := m.plan.Proof.keeps(m.hessian, m.plan.Damping)
	return excess
}

// adopt starts on a pattern that has just been formed and prepared.
func (m *supernodal) adopt() {
	k := len(m.members)
	m.shifted, m.packed, m.spread = team.Regrow(m.team, m.shifted, k), team.Regrow(m.team, m.packed, k), team.Regrow(m.team, m.spread, k)
	m.isOmitted, m.wasOmitted = team.Regrow(m.team, m.isOmitted, k), team.Regrow(m.team, m.wasOmitted, k)
	clear(m.spread)
	m.isFormed, m.isFactored = true, false
}

// keepsHessian reports whether a step will use the numbers of the last.
func (m *supernodal) keepsHessian(plan Plan) bool {
	if !m.isFormed || m.f.Own.ConstantHessian {
		return m.isFormed && m.hessian.Staleness() == 0
	}
	if plan.Proof != nil {
		_, kept := plan.Proof.keeps(m.hessian, plan.Damping)
		return kept
	}
	return m.hessian.Staleness() == 0 && (plan.MayLag || plan.Damping == m.plan.Damping)
}

func (m *supernodal) Begin(plan Plan) {
	m.seconds, m.formingSeconds = 0, 0
	m.isRenewed = !m.keepsHessian(plan)
	m.penaltyHessian.Update(plan.Free, 0)
	if m.isRenewed {
		m.hessian.Update(plan.Damping)
		m.isFormed, m.formingSeconds = m.form(), m.formSeconds(m.members)
	} else {
		m.couple()
	}
	if m.isRenewed || m.isCoupled {
		m.isFactored = false
		m.factor.Forget()
	}
	m.plan, m.shift = plan, faded(m.shift, m.floor)
	m.shiftDiagonal()
}

// base is what the shift of coordinate j is measured against.
func (m *supernodal) base(j int) float64 {
	return m.f.Positive(j, m.diagonal[m.row[j]-1]+m.f.Penalty.Curvature(j))
}

// shiftDiagonal sets B's diagonal on the free set.
func (m *supernodal) shiftDiagonal() {
	for _, j := range m.plan.Free {
		k := m.row[j] - 1
		entry := m.diagonal[k] + m.f.Penalty.Curvature(j) + m.penaltyHessian.Entry(j, j) + extraAt(m.plan.Extra, j)
		if m.shift > 0 {
			entry += m.shift * m.base(j)
		}
		if entry != m.shifted[k] {
			m.shifted[k], m.isFactored = entry, false
		}
	}
}

// factorise brings the factor to the coordinates which, raising the shift until
// B is positive definite.
func (m *supernodal) factorise(which []int) bool {
	m.keepOnly(which)
	for !m.isFactored {
		if !m.isFormed || m.shift > m.plan.mostShift() || m.team.Stopped() {
			m.shift = m.floor
			return false
		}
		m.isFactored = m.factor.Factorise(cholesky.Matrix{Graph: m.graph, Diagonal: m.shifted, IsOmitted: m.isOmitted}) &&
			(m.shift > 0 || m.pivotsAreClear(which))
		m.seconds += m.factor.Last().FactorSeconds
		if !m.isFactored {
			m.shift, m.floor = raised(m.shift, m.f.Convex), leastShift
			m.shiftDiagonal()
		}
	}
	return !m.team.Stopped()
}

// keepOnly omits the other members.
func (m *supernodal) keepOnly(which []int) {
	m.isOmitted, m.wasOmitted = m.wasOmitted, m.isOmitted
	isPart := len(which) < len(m.members)
	team.Refill(m.team, m.isOmitted, len(m.isOmitted), isPart)
	for k := 0; k < len(which) && isPart; k++ {
		m.isOmitted[m.row[which[k]]-1] = false
	}
	m.isFactored = m.isFactored && slices.Equal(m.isOmitted, m.wasOmitted)
}

// pivotsAreClear reports whether no row depends on the others but for rounding.
func (m *supernodal) pivotsAreClear(which []int) bool {
	return !slices.ContainsFunc(which, func(j int) bool {
		k := int(m.row[j] - 1)
		return m.factor.Pivot(k) < clearPivot*m.shifted[k]
	})
}

func (m *supernodal) Solve(which []int, q, d, bd []float64) bool {
	if !m.factorise(which) {
		return false
	}
	clear(m.packed)
	for _, j := range which {
		m.packed[m.row[j]-1] = -q[j]
	}
	m.factor.Solve(m.packed)
	m.seconds += m.factor.Last().SolveSeconds + roundSeconds*float64(len(which))
	for _, j := range which {
		d[j], bd[j] = m.packed[m.row[j]-1], -q[j]
	}
	return true
}

func (m *supernodal) Curvature(which []int, v []float64) (sum float64) {
	m.multiply(which, which, v, func(j int, product float64) { sum += product * v[j] })
	return sum
}

func (m *supernodal) AddProduct(rows, cols []int, v, out []float64) {
	m.multiply(rows, cols, v, func(j int, product float64) { out[j] += product })
}

// multiply yields B·v at rows, for a v that is 0 outside cols.
func (m *supernodal) multiply(rows, cols []int, v []float64, yield func(j int, product float64)) {
	spread, g := m.spread, &m.graph
	for _, j := range cols {
		spread[m.row[j]-1] = v[j]
	}
	for _, j := range rows {
		k := m.row[j] - 1
		sum := m.shifted[k] * spread[k]
		for e := g.Start[k]; e < g.Start[k+1]; e++ {
			sum += g.Value[e] * spread[g.Index[e]]
		}
		yield(j, sum)
	}
	for _, j := range cols {
		spread[m.row[j]-1] = 0
	}
}
