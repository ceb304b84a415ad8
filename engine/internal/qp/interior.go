package qp

import (
	"math"

	"github.com/twometric/twometric/engine/internal/kernel"
)

// interior takes Mehrotra's predictor and corrector steps ("On the implementation of a primal-dual interior point
// method"), regularised as in Friedlander and Orban, "A primal–dual regularized interior-point method for convex quadratic programs".
//
// Each row has a value of its own, which must come to equal cᵀx. Its multiplier must come to equal its term's.
type interior struct {
	*equations
	barrier barrier
	// value is by node. multiplier counts only at the rows and the samples.
	value, multiplier []float64
	// product is the pairs' mean. It was firstProduct when they were centred with the sizes in started.
	product, firstProduct float64
	started               sizes
	// sizes are the point's, but never below the least ones, since the solution or its multipliers may be 0.
	sizes, least sizes
	// errors are the largest residuals, as shares of the sizes.
	errors   sizes
	progress progress
	// leeway is the least share of the values' size by which the walls are moved outwards, and hasUsedLeeway says that they have come near it.
	leeway        float64
	hasUsedLeeway bool

	// gradientAt is the quadratic's. sums is that plus Cᵀy at a variable, and cᵀx at a row.
	gradientAt, sums                 []float64
	stiffness, target, right, change []float64
}

// progress is the last point at which the product had halved.
type progress struct {
	product    float64
	sizes      sizes
	stepsSince int
}

func newInterior(e *equations) *interior {
	return &interior{
		equations: e, barrier: barrier{unit: e.unit}, value: e.vector(), multiplier: e.vector(), gradientAt: e.vector(), sums: e.vector(),
		stiffness: e.vector(), target: e.vector(), right: e.vector(), change: e.vector(),
	}
}

func (m *interior) evaluate() {
	m.gradient(m.value, m.change, m.gradientAt)
	copy(m.sums, m.gradientAt[:m.n])
	m.rowProducts(m.value, m.multiplier, m.sums)
}

// weigh sets the equations' weights from each node's stiffness.
func (m *interior) weigh() {
	copy(m.weight, m.stiffness[:m.n])
	for k := m.n; k < len(m.weight); k++ {
		m.weight[k] = m.Terms[k].Softness + 1/m.stiffness[k]
	}
}

// survey brings the stiffness, the weights, the sizes and the errors to the point.
func (m *interior) survey() {
	m.evaluate()
	m.barrier.stiffness(m.stiffness)
	m.barrier.multipliers(m.target)
	m.weigh()
	s := m.measure(m.value, m.multiplier, m.gradientAt)
	for k, weight := range m.weight {
		switch {
		case math.IsInf(weight, 1):
			m.right[k] = 0
		case k < m.n:
			m.right[k], s.dual = m.sums[k]+m.target[k], larger(s.dual, m.target[k]*m.unit[k])
		default:
			m.right[k], s.primal = m.sums[k]-m.value[k]-m.Terms[k].Softness*m.multiplier[k], larger(s.primal, m.sums[k]/m.unit[k])
		}
	}
	m.sizes = sizes{max(s.primal, m.least.primal), max(s.dual, m.least.dual)}
	m.errors = m.shares(m.right, m.sizes)
}

// step takes one, and reports whether it could.
func (m *interior) step() bool {
	// A step goes this share of the way to the nearest boundary.
	const boundaryShare = 0.995
	for isAccurate := false; !isAccurate; {
		asked := m.share
		if !m.factorise(m.sizes) {
			return false
		}
		m.predictAndCorrect()
		// If the factor needed more regularisation, there is no use in asking for less.
		isAccurate = m.refine(m.right, m.change, m.sizes, m.allowedErrors()) || m.share > asked || !m.sharpen()
	}
	primal, dual := m.follow()
	primal, dual = min(boundaryShare*primal, 1), min(boundaryShare*dual, 1)
	kernel.Axpy(primal, m.target, m.value)
	kernel.Axpy(dual, m.change[m.n:], m.multiplier[m.n:])
	m.product = m.barrier.accept(primal, dual)
	m.survey()
	if m.progress.stepsSince++; m.product < m.progress.product/2 {
		m.progress = progress{product: m.product, sizes: m.sizes}
	}
	return m.product > 0 && m.product <= math.MaxFloat64
}

// predictAndCorrect sets change to the step. The nearer a step towards a product of 0 would get, the less it aims for.
func (m *interior) predictAndCorrect() {
	const leastFall = 1e-6
	m.barrier.correct(0, 0)
	m.solveFor(0)
	primal, dual := m.follow()
	primal, dual = min(primal, 1), min(dual, 1)
	fall, short := min(m.barrier.productAfter(primal, dual)/m.product, 1), min(primal, dual)
	// If either side is cut short, the pairs need centring, and that step's second-order term would mislead.
	aim := m.product * max(fall*fall*fall, (1-short)*(1-short)/2, leastFall)
	m.barrier.correct(aim, math.Sqrt(short))
	m.solveFor(aim)
}

// allowedErrors are small beside the residuals or the product, but above their rounding.
func (m *interior) allowedErrors() sizes {
	const share, least = 0.1, 1e-13
	product := max(m.product/m.sizes.primal/m.sizes.dual, least)
	return sizes{share * max(m.errors.primal, product), share * max(m.errors.dual, product)}
}

// hasStalled reports whether further steps are useless.
func (m *interior) hasStalled() bool {
	const patience, patienceAtLeeway, mostRise = 25, 8, 1e6
	was := &m.progress
	return was.stepsSince >= patience || m.hasUsedLeeway && was.stepsSince >= patienceAtLeeway || m.product > mostRise*was.product
}

// relax moves the walls outwards, in proportion to the product that a step aims at. Where the rows leave no interior,
// the multipliers would otherwise grow without end, and a rounding error could make the rows conflict. Likewise
// the multipliers may fall a little below 0, which keeps the values from running off where they cost nothing.
func (m *interior) relax(aim float64) {
	const pace, near = 0.1, 100
	share, least := pace*min(aim/m.firstProduct, 1), m.leeway*m.sizes.primal
	m.barrier.relaxed = sizes{max(share*m.started.primal, least), max(share*m.started.dual, epsilon/2*m.sizes.dual)}
	m.hasUsedLeeway = m.hasUsedLeeway || aim > 0 && len(m.barrier.walls) > 0 && m.barrier.relaxed.primal < near*least
}

// solveFor sets change to Newton's step towards the pairs' aims, which are about that product.
func (m *interior) solveFor(aim float64) {
	m.relax(aim)
	m.barrier.targets(m.value, m.target)
	for j := range m.n {
		m.right[j] = -m.sums[j] - m.target[j]
	}
	for k := m.n; k < len(m.right); k++ {
		if m.right[k] = 0; m.stiffness[k] > 0 {
			y := m.multiplier[k]
			m.right[k] = m.value[k] + m.Terms[k].Softness*y - m.sums[k] + (y-m.target[k])/m.stiffness[k]
		}
	}
	copy(m.change, m.right)
	m.solve(m.change)
}

// follow turns target into the step of the values, and returns how far the barrier lets each side go.
func (m *interior) follow() (primal, dual float64) {
	copy(m.target, m.change[:m.n])
	for k := m.n; k < len(m.target); k++ {
		if m.stiffness[k] > 0 {
			m.target[k] = (m.multiplier[k] - m.target[k] + m.change[k]) / m.stiffness[k]
		} else {
			m.target[k] = 0
		}
	}
	return m.barrier.try(m.value, m.target)
}
