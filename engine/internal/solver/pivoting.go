package solver

import (
	"math"
	"slices"

	"github.com/twometric/twometric/engine/internal/metric"
	"github.com/twometric/twometric/engine/internal/team"
)

// These bound the work of one step. Each round of solving and pinning lowers the quadratic model, so it is
// safe to stop after any round.
const (
	mostInexactRounds = 6
	mostRoughRounds   = 2 // where the Hessian is not constant either
	mostReleases      = 2
	// Solves that were cut short at a break count apart.
	mostCutShort = 20
)

// pivoting finds the active set of the quadratic model. Where Newton's step leaves a piece, it pins the
// coordinates that the projected step stops, and solves for the rest, until a full step fits.
type pivoting struct {
	passive
	travel []float64 // from x to the target
}

func (c *pivoting) startRun(a *auto) {
	if c.travel == nil {
		c.travel = team.Take[float64](a.team, len(a.f.X))
	}
}

func (c *pivoting) lowerModel(a *auto) bool {
	m, isExact := &a.subproblem, a.metric.Kind() == metric.Newton
	releases, rounds := 0, m.mostRounds(isExact)
	for len(m.moving) > 0 && (m.solves < rounds+min(m.cutShort, mostCutShort) || m.decrease == 0) {
		if !m.solve() {
			return false
		}
		if !m.fitted {
			continue
		}
		releases++
		if !isExact || a.isPrecise || !a.f.Penalty.Traits().IsSeparable || releases > mostReleases || !c.release(m, &a.partition, &a.gradient) {
			break
		}
	}
	return true
}

func (m *subproblem) mostRounds(isExact bool) int {
	switch {
	case isExact && (m.s.f.ConstantHessian || !metric.IsSparseFactor(m.s.metric)): // A sparse factor of a changing Hessian is dear to renew.
		return 100 + len(m.moving)
	case m.s.f.ConstantHessian:
		return mostInexactRounds
	}
	return mostRoughRounds
}

// release frees the pinned coordinates that the model would now move, perhaps
// into another piece. That costs far less than finding them by another gradient.
func (c *pivoting) release(m *subproblem, p *partition, w *workingSet) bool {
	if len(m.pinned) == 0 {
		return false
	}
	s, h := m.s, m.s.f.Penalty
	for _, j := range p.free {
		c.travel[j] = m.target[j] - s.f.X[j]
	}
	for _, j := range m.pinned {
		m.q[j] = w.g[j]
	}
	s.metric.AddProduct(m.pinned, p.free, c.travel, m.q)
	scale, least := s.f.Scales(m.pinned), max(s.Tol/2, w.optimality/1000)
	room, before := p.room(len(m.moving)), len(m.moving)
	for _, j := range m.pinned {
		if v := h.Subgradient(j, m.target[j], m.q[j]); math.Abs(v) > least*scale[j] && len(m.moving)-before < room {
			m.pieces[j], m.q[j] = h.Piece(j, m.target[j], m.q[j]), v
			m.moving, m.isPinned[j] = append(m.moving, j), false
		}
	}
	m.pinned = slices.DeleteFunc(m.pinned, func(j int) bool { return !m.isPinned[j] })
	return len(m.moving) > before
}
