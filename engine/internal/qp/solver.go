package qp

import (
	"math"

	"github.com/twometric/twometric/engine/internal/team"
)

// NodeBytes is the memory of a Solver for each node, beside its factors.
const NodeBytes = 352

// Solver solves one programme again and again, as its numbers change.
type Solver struct {
	interior *interior
	face     *face
	// hasSolution means that the face is that of the last Solve's solution.
	hasSolution bool
	// earlier and recent are the nodes' stiffness at two former points.
	earlier, recent []float64
	// best has the variables and the multipliers of the interior point with the least product so far.
	best        []float64
	bestProduct float64
}

// New returns nil if a factor would take more than that memory or that time, or if the team is stopped.
func New(t *team.Team, p *Programme, bytes, seconds float64) *Solver {
	m := newMatrix(t, p)
	e := newEquations(m, bytes, seconds)
	if e == nil {
		return nil
	}
	return &Solver{interior: newInterior(e), face: newFace(e), earlier: m.vector(), recent: m.vector(), best: m.vector()}
}

// Solve returns a point within the variables' bounds, and by node a multiplier for each row and sample. They last until
// the next call. It reports whether they are the solution. If not, there may be none, or the team was stopped.
func (s *Solver) Solve() (x, y []float64, isSolved bool) {
	f := s.face
	f.reset()
	s.hasSolution = s.hasSolution && s.resume() && !f.isLost() || s.approach() && s.pullIn() && !f.isLost()
	if x, y = f.x, f.y; !s.hasSolution {
		x, y = s.best, s.best
	}
	for j := range f.n {
		x[j] = f.Terms[j].Clip(x[j])
	}
	for k := f.n; k < len(y); k++ {
		least, most := f.Terms[k].Domain()
		y[k] = clip(y[k], least, most)
	}
	return x[:f.n], y, s.hasSolution
}

// Forget makes the next Solve start afresh.
func (s *Solver) Forget() { s.hasSolution = false }

// IsConvex reports whether the Hessian has a factor. The programme must have no Samples.
func (s *Solver) IsConvex() bool {
	s.face.reset()
	return s.face.hessianHasFactor()
}

// Correct turns a gradient, which lacks the terms' slopes, into Newton's step on the solution's face. The step leaves the held
// rows' values as they are. Both are by node. It reports whether there is a solution.
func (s *Solver) Correct(gradient []float64) bool {
	f := s.face
	if !s.hasSolution {
		return false
	}
	for j, p := range f.places[:f.n] {
		slope, _ := f.Terms[j].slopes(p)
		gradient[j] = -gradient[j] - slope
	}
	f.solve(gradient)
	return true
}

// LeastTerms is the size below which the terms of variable j's gradient are lost in the rounding of the others'.
func (s *Solver) LeastTerms(j int) float64 { return floorShare * s.face.pull / s.face.unit[j] }

// Resolution is the objective's error at a solution that is exact but for rounding, even one that is 0.
func (s *Solver) Resolution() float64 {
	f := s.face
	return f.pull * (epsilon*f.sizes.primal + exact*exact*f.expected.primal)
}

// resume starts on the last solution's face.
func (s *Solver) resume() bool {
	const rounds = 8
	f, m := s.face, s.interior
	copy(m.value, f.x)
	copy(m.multiplier, f.y)
	for k, p := range f.places {
		f.places[k] = f.Terms[k].nearestPlace(p)
	}
	return f.finish(guide{x: m.value, y: m.multiplier, sizes: f.sizes}, rounds)
}

// approach starts afresh. Rows that miss each other by a rounding error of their data may need more leeway than at first.
func (s *Solver) approach() bool {
	m := s.interior
	curvature := m.equilibrate()
	copy(s.best, m.Origin)
	clear(s.best[m.n:])
	s.bestProduct = math.Inf(1)
	for _, m.leeway = range [...]float64{1e-14, 1e-12, 1e-10} {
		if m.reset(); !m.start(curvature) {
			return false
		}
		if isSolved := s.descend(); isSolved || !m.hasUsedLeeway || m.team.Stopped() {
			return isSolved
		}
	}
	return false
}

// descend takes interior-point steps, and tries to finish whenever they have come much nearer.
func (s *Solver) descend() bool {
	const mostSteps, mostRestarts, leastFall, nextFall = 200, 4, 1e-30, 0.03
	m := s.interior
	copy(s.earlier, m.stiffness)
	copy(s.recent, m.stiffness)
	recent, tried, restarts := m.product, math.Inf(1), 0
	if len(m.barrier.pairs) == 0 {
		s.keepIfBest()
		return s.finish()
	}
	for step := 0; step < mostSteps && m.product > leastFall*m.firstProduct && m.step(); step++ {
		s.keepIfBest()
		if m.product <= nextFall*tried && s.isNear() {
			if tried = m.product; s.finish() {
				return true
			}
		}
		if m.product <= recent/10 {
			s.earlier, s.recent, recent = s.recent, s.earlier, m.product
			copy(s.recent, m.stiffness)
		}
		if restarts < mostRestarts && m.unjam() {
			recent, tried, restarts = m.product, math.Inf(1), restarts+1
		} else if m.hasStalled() {
			break
		}
	}
	return m.product < tried && m.product <= 2*s.bestProduct && !m.team.Stopped() && s.finish()
}

func (s *Solver) keepIfBest() {
	if m := s.interior; !(m.product > s.bestProduct) {
		s.bestProduct = m.product
		copy(s.best, m.value[:m.n])
		copy(s.best[m.n:], m.multiplier[m.n:])
	}
}

// isNear reports whether the interior point is near enough to the solution to show its face.
func (s *Solver) isNear() bool {
	// The objective may be 0, so a product that has fallen far enough will do too.
	const mostError, gapShare, enoughFall = 1e-6, 1e-8, 1e-14
	m := s.interior
	if max(m.errors.primal, m.errors.dual) > mostError {
		return false
	}
	gap := m.product * float64(len(m.barrier.pairs))
	return m.product <= enoughFall*m.firstProduct || gap <= gapShare*math.Abs(m.objective(m.value, m.multiplier, m.gradientAt))
}

// finish tries the face that the interior point suggests.
func (s *Solver) finish() bool {
	const rounds = 5
	m, f := s.interior, s.face
	m.barrier.guess(m.stiffness, s.earlier, f.places)
	was := m.regularisation
	if f.finish(guide{m.value, m.multiplier, m.stiffness, m.sizes}, rounds) {
		return true
	}
	m.regularisation = was
	m.weigh()
	return false
}
