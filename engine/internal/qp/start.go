package qp

import (
	"math"
	"slices"

	"github.com/twometric/twometric/engine/internal/kernel"
)

// start finds a first point, and sizes for its slacks and multipliers. Sizes that are too small make every step
// short, while too large ones cost a step for each factor of 100 or so.
//
// It ties each node to its kink, or to its value nearest 0, by a spring of about the Hessian's curvature. How far the
// rows then pull the values, and how hard the gradient does, give the sizes (as in Mehrotra's start).
func (m *interior) start(curvature float64) bool {
	m.barrier.list(m.team, m.Terms)
	m.hasUsedLeeway = false
	spring := positive(curvature)
	byRows, byGradient := m.change, m.right
	if m.tie(spring, byRows, byGradient); !m.factorise(sizes{1, spring}) {
		return false
	}
	copy(m.target, byGradient)
	m.solve(byRows)
	m.solve(byGradient)
	var reach sizes
	if curvature > 0 && len(m.barrier.walls) > 0 {
		reach = m.reach(spring, m.target)
	}
	s := m.leaveTies(byRows, byGradient, curvature > 0)
	m.evaluate()
	// Beyond this share of the point's own sizes, nothing counts as small.
	const negligible = 1e-8
	own := m.measure(m.value, m.multiplier, m.gradientAt)
	for j, size := range m.GradientSize {
		own.dual = max(own.dual, size*m.unit[j])
	}
	s = sizes{positive(max(s.primal, m.typicalDistance(), negligible*own.primal)), positive(max(s.dual, negligible*own.dual))}
	m.least = sizes{negligible * s.primal, negligible * s.dual}
	m.expected = sizes{max(s.primal, reach.primal, own.primal), max(s.dual, reach.dual, own.dual)}
	m.centre(sizes{max(s.primal, reach.primal), max(s.dual, reach.dual)})
	return true
}

// startAt starts from those variables, with no multipliers.
func (m *interior) startAt(x []float64, s sizes) {
	m.reset()
	copy(m.value, x[:m.n])
	clear(m.multiplier)
	m.evaluate()
	for k := m.n; k < len(m.value); k++ {
		m.value[k], m.multiplier[k] = m.Terms[k].Clip(m.sums[k]), m.barrier.slope[k]
	}
	m.expected.primal, m.least.primal, m.hasUsedLeeway = min(m.expected.primal, s.primal), min(m.least.primal, s.primal), false
	m.centre(s)
}

// tie sets the values and the weights, and the two right-hand sides.
func (m *interior) tie(spring float64, byRows, byGradient []float64) {
	for j := range m.n {
		m.tieNode(j, 0, spring)
	}
	copy(m.multiplier, m.barrier.slope)
	for _, k := range m.barrier.kinks {
		m.multiplier[k] = (m.Terms[k].Left + m.Terms[k].Right) / 2
	}
	m.evaluate()
	for j := range m.n {
		byRows[j], byGradient[j] = 0, -m.sums[j]-m.multiplier[j]
	}
	for k := m.n; k < len(m.Terms); k++ {
		m.tieNode(k, m.sums[k], spring)
		byRows[k], byGradient[k] = m.value[k]-m.sums[k]+m.Terms[k].Softness*m.multiplier[k], 0
	}
	m.weigh()
}

func (m *interior) tieNode(k int, near, spring float64) {
	// A variable that has no break gets only this share of a spring.
	const looseShare = 1e-4
	t := &m.Terms[k]
	m.value[k], m.stiffness[k] = t.Clip(near), spring/m.unit[k]/m.unit[k]
	switch {
	case t.isFixed():
		m.stiffness[k] = math.Inf(1)
	case t.hasKink():
		m.value[k] = t.Kink
	case t.isLinear() && k < m.n:
		m.stiffness[k] *= looseShare
	case t.isLinear():
		m.stiffness[k] = 0
	}
}

// reach finds the sizes that springs hide in an ill-conditioned problem, such as a long chain. Those are of the multipliers
// that would hold every row where it is, and of the moves that curved variables would then make. It overwrites the right-hand side.
func (m *interior) reach(spring float64, byGradient []float64) sizes {
	const looseShare = 1e-8
	for k := range m.Terms {
		if k < m.n && m.Diagonal[k] > 0 {
			m.weight[k] *= looseShare
		} else if k >= m.n && m.stiffness[k] > 0 && !m.Terms[k].hasKink() {
			m.weight[k] = m.Terms[k].Softness
		}
	}
	if !m.factorise(sizes{1, spring}) {
		return sizes{}
	}
	m.solve(byGradient)
	var moves, pulls spread
	for _, w := range m.barrier.walls {
		if k := w.node; k < m.n {
			moves.add(byGradient[k] / m.unit[k])
		} else {
			pulls.add(byGradient[k] * m.unit[k])
		}
	}
	if m.isFlatAlong(byGradient) {
		// Such a move has no length of its own. If solutions lie all along it, a wide start would end at a far one.
		return sizes{dual: pulls.size()}
	}
	return sizes{moves.size(), pulls.size()}
}

// isFlatAlong reports whether a move is mostly one with no curvature, which a step of inverse iteration brings out. It overwrites the move.
func (m *interior) isFlatAlong(move []float64) bool {
	const leastShare = 1e-13
	if len(m.Hessian.Index) == 0 {
		return false
	}
	kernel.Mul(move[:m.n], move[:m.n], m.Diagonal)
	clear(move[m.n:])
	m.solve(move)
	m.hessianProduct(move, m.residual)
	var own float64
	for j, h := range m.Diagonal {
		own += h * move[j] * move[j]
	}
	return kernel.Dot(move[:m.n], m.residual[:m.n]) < leastShare*own
}

// leaveTies follows the rows' pull, and the gradient's if a curvature gives that a length. It returns the sizes of the springs' moves and forces.
func (m *interior) leaveTies(byRows, byGradient []float64, isCurved bool) sizes {
	var moves, pulls spread
	for k := range m.Terms {
		t, unit, stiffness := &m.Terms[k], m.unit[k], m.stiffness[k]
		move, pull := byRows[k], byGradient[k]*stiffness
		if k >= m.n {
			move, pull = byRows[k]/stiffness, byGradient[k]
			m.multiplier[k] += pull
		}
		if stiffness == 0 || t.isFixed() {
			continue
		}
		if isCurved {
			move, pull = move+pull/stiffness, pull+move*stiffness
		}
		if m.value[k] += move; !t.isLinear() {
			moves.add(move / unit)
			pulls.add(pull * unit)
		}
		if t.hasKink() {
			pulls.add((t.Right - t.Left) / 2 * unit)
		}
	}
	return sizes{moves.size(), pulls.size()}
}

// typicalDistance is the median of a sample of the values' distances from their walls.
func (m *interior) typicalDistance() float64 {
	const sampleSize = 101
	sample, walls := []float64{0}, m.barrier.walls
	for i := 0; i < len(walls); i += kernel.CeilDiv(len(walls), sampleSize) | 1 {
		if w := walls[i]; m.value[w.node] != w.at {
			sample = append(sample, math.Abs(m.value[w.node]-w.at)/m.unit[w.node])
		}
	}
	slices.Sort(sample)
	return sample[len(sample)/2]
}

// centre starts the barrier afresh, with slacks and multipliers of those sizes.
func (m *interior) centre(s sizes) {
	m.barrier.centre(m.value, s.primal, s.primal*s.dual)
	m.product, m.started = m.barrier.accept(0, 0), s
	m.firstProduct = m.product
	m.survey()
	m.progress = progress{product: m.product, sizes: m.sizes}
}

// unjam starts afresh, with far larger sizes, if the point has outgrown its start while the product has not fallen. It reports whether it did.
func (m *interior) unjam() bool {
	// Multipliers that explode once the walls have their least leeway show a conflict instead.
	const patience, growth, raise, explosion = 7, 1.5, 100, 1e3
	was, s := &m.progress, m.started
	if was.stepsSince < patience && m.product < 2*was.product || m.hasUsedLeeway && m.sizes.dual > explosion*was.sizes.dual {
		return false
	}
	if m.sizes.primal > growth*max(s.primal, was.sizes.primal) {
		s.primal = raise * m.sizes.primal
	}
	if m.sizes.dual > growth*max(s.dual, was.sizes.dual) {
		s.dual = raise * m.sizes.dual
	}
	if s == m.started && m.sizes.primal*m.sizes.dual > raise*raise*s.primal*s.dual { // It was always far larger.
		s = sizes{max(s.primal, m.sizes.primal), max(s.dual, m.sizes.dual)}
	}
	if s == m.started {
		return false
	}
	m.centre(s)
	return true
}

// spread gathers the sizes of some numbers.
type spread struct{ largest, squares, count float64 }

func (s *spread) add(v float64) { *s = spread{larger(s.largest, v), s.squares + v*v, s.count + 1} }

// size lies between their root mean square and the largest, which may be an outlier.
func (s *spread) size() float64 {
	return math.Sqrt(s.largest) * math.Pow(s.squares/max(s.count, 1), 0.25)
}

// positive stands 1 for a size that nothing has given.
func positive(size float64) float64 {
	if size > 0 {
		return size
	}
	return 1
}
