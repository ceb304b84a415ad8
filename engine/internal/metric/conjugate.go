package metric

import (
	"math"

	"github.com/twometric/twometric/engine/internal/kernel"
	"github.com/twometric/twometric/engine/internal/objective"
	"github.com/twometric/twometric/engine/internal/scratch"
	"github.com/twometric/twometric/engine/internal/sparse"
	"github.com/twometric/twometric/engine/internal/team"
)

// mostProducts bounds one solve. The next step carries on from where it got to.
const mostProducts = 2000

// An operator is a matrix known by its products. Its vectors are packed.
type operator interface {
	// begin starts a step. It sets at free the diagonal that preconditions the
	// matrix, and the one to add to it.
	begin(plan Plan, preconditioner, added []float64)
	// restrict chooses the subset of free that the other methods act on, and
	// estimates the time of a product.
	restrict(which []int) (seconds float64)
	product(v, out []float64)
	curvature(v []float64) float64
}

// conjugate solves with an operator by preconditioned conjugate gradients.
type conjugate struct {
	Setup
	kind     Kind
	operator operator
	// sparse is the operator's Hessian, if that is sparse. Then incomplete, which
	// is nil until a solve has been slow, may replace the operator and its
	// diagonal preconditioner.
	sparse     sparseHessian
	incomplete *incomplete
	free       []int
	isWide     bool // free outnumbers the Hessian's rank

	preconditioner, added []float64 // by coordinate
	forcing               float64   // the relative residual to reach
	goal                  float64   // the squared residual that this makes, once known
	isProof               bool      // Then each solve has a goal of its own.
	limit                 int
	seconds               float64
	overshoots            func(which []int, x []float64) bool
	// products counts those of the step, and nextCheck is their number when overshoots is next asked.
	products, nextCheck int

	centring       centring
	classes        classCentring
	levels         levels
	penaltyHessian *objective.PenaltyHessian
	couplings      couplings
	longRows       longRows
	which          []int              // of the last Solve
	factor         *sparse.Incomplete // if that used one

	inverse, shift, x, r, z, p, bp []float64
	spread                         []float64 // by coordinate, for AddProduct
}

func newConjugate(s Setup, kind Kind, op operator) *conjugate {
	return &conjugate{Setup: s, kind: kind, operator: op, penaltyHessian: s.F.NewPenaltyHessian()}
}

func newNewtonCG(s Setup) *conjugate {
	op := newNewton(s)
	c := newConjugate(s, NewtonCG, op)
	c.sparse, _ = op.hessian.(sparseHessian)
	return c
}

func (c *conjugate) Kind() Kind       { return c.kind }
func (c *conjugate) Excess() float64  { return 1 }
func (c *conjugate) Seconds() float64 { return c.seconds }

func (c *conjugate) Begin(plan Plan) {
	if c.added == nil {
		c.preconditioner, c.added = team.Make[float64](c.Team, len(c.F.X)), team.Make[float64](c.Team, len(c.F.X))
	}
	c.operator.begin(plan, c.preconditioner, c.added)
	c.free, c.isWide = plan.Free, c.kind == NewtonCG && len(plan.Free) > c.F.Rank
	if c.isWide || !c.F.ConstantHessian {
		c.incomplete = nil // A factor of so singular a matrix misleads, and cannot hold the penalty's Hessian.
	}
	// Sparse columns differ in length by how often they occur, which the diagonal cures.
	if c.isWide && c.sparse == nil {
		c.preconditionByRidge(plan.Free)
	}
	c.addPenaltyHessian(plan.Free)
	if plan.Extra != nil {
		for _, j := range plan.Free {
			c.preconditioner[j] += plan.Extra[j]
			c.added[j] += plan.Extra[j]
		}
	}
	c.forcing, c.goal, c.limit, c.seconds = 1e-10, -1, mostProducts, 0
	c.overshoots, c.products = plan.Overshoots, 0
	c.which, c.factor, c.isProof = c.which[:0], nil, plan.Proof != nil
	if c.incomplete != nil {
		c.incomplete.begin(c.free)
	}
	if c.kind == NewtonCG {
		c.forcing = forcing(plan, c.F.ConstantHessian)
	}
}

// addPenaltyHessian adds the penalty's curvature to B. Only Newton's metric counts that of the concave
// part, since the others must stay positive definite.
func (c *conjugate) addPenaltyHessian(free []int) {
	if c.penaltyHessian.IsZero() {
		return
	}
	concavity := 0.0
	if c.kind == NewtonCG {
		concavity = 1
	}
	c.penaltyHessian.Update(free, concavity)
	for _, j := range free {
		c.preconditioner[j] += max(c.penaltyHessian.Diagonal[j], 0)
		c.added[j] += c.penaltyHessian.Diagonal[j]
	}
}

// preconditionByRidge suits a free set that outnumbers the rows. Most of the
// eigenvalues are then the ridge's, and the diagonal would scatter them.
func (c *conjugate) preconditionByRidge(free []int) {
	var ratios, count float64
	for _, j := range free {
		if ridge := c.F.Penalty.Curvature(j); ridge > 0 {
			ratios, count = ratios+c.preconditioner[j]/ridge, count+1
		}
	}
	for _, j := range free {
		if ridge := c.F.Penalty.Curvature(j); ridge > 0 && ratios <= math.MaxFloat64 {
			scale := ridge * (ratios / count)
			c.added[j] = ridge + (c.added[j]-ridge)/c.preconditioner[j]*min(scale, c.preconditioner[j])
			c.preconditioner[j] = scale
		}
	}
}

// forcing is the relative residual at which an inexact Newton solve stops. It is loose while the free set
// or the Hessian is still changing, and never tighter than the tolerance needs.
func forcing(plan Plan, constantHessian bool) float64 {
	if plan.Proof != nil {
		return plan.Proof.Forcing
	}
	loosest := 0.1
	if plan.Optimality <= plan.Tol {
		return loosest
	}
	if !constantHessian {
		loosest = 0.3
	}
	wanted := min(loosest, 3*math.Sqrt(plan.Optimality))
	if plan.Settled { // Each new solve must find the flat directions again.
		wanted /= 10
	}
	if constantHessian && plan.Settled {
		wanted = min(wanted, 1e-3)
	}
	return min(loosest, max(wanted, 0.3*plan.Tol/plan.Optimality))
}

// prepare starts a system on which, from x = 0.
func (c *conjugate) prepare(which []int) {
	c.which, c.factor = append(c.which[:0], which...), nil
	if c.incomplete != nil {
		c.incomplete.arrange(c.which)
	}
	c.inverse, c.shift = scratch.Pack(c.inverse, c.preconditioner, c.which), scratch.Pack(c.shift, c.added, c.which)
	for i, v := range c.inverse {
		c.inverse[i] = 1 / v
	}
	c.centring.place = -1
	if op, ok := c.operator.(*newton); ok && (c.sparse != nil || !c.isWide) {
		c.centring.prepare(c.which, op.intercept, c.preconditioner, op.border)
	}
	if op, ok := c.operator.(*newton); ok {
		c.classes.prepare(c.which, op, c.preconditioner)
	}
	c.levels.prepare(c)
	c.couplings.prepare(c)
	c.longRows.prepare(c)
	c.x = scratch.Zeroed(c.x, len(which))
	c.scheduleCheck()
}

func (c *conjugate) Solve(which []int, q, d, bd []float64) bool {
	c.prepare(which)
	c.r = scratch.Pack(c.r, q, c.which)
	if c.goal < 0 || c.isProof {
		c.goal = c.forcing * c.forcing * c.residual()
	}
	ok, isSlow := c.converge()
	if isSlow {
		c.incomplete = newIncomplete(c.Setup, c.sparse)
		c.incomplete.begin(c.free)
		return c.Solve(which, q, d, bd)
	}
	for i, j := range c.which {
		d[j], bd[j] = -c.x[i], c.r[i]-q[j]
	}
	return ok
}

// converge iterates with the diagonal preconditioner until that has cost as much
// as an incomplete factor would, and then with the factor. It gives up the first
// slow solve, whose coordinates are not yet in a factor's order.
func (c *conjugate) converge() (ok, isSlow bool) {
	m, first, start := c.incomplete, c.residual(), c.seconds
	if first <= c.goal {
		return true, false
	}
	patience := c.limit
	if m != nil {
		patience = min(patience, m.patience())
	} else if c.sparse != nil && !c.isWide && c.F.ConstantHessian { // One that changes must be formed too often.
		patience = min(patience, 2*leastPatience)
	}
	products, ok := c.iterate(patience)
	left, trial := c.residual(), c.seconds-start
	if !ok || left <= c.goal || products < patience || patience == c.limit {
		return ok, false
	}
	if m == nil {
		return false, true
	}
	var seconds float64
	c.factor, seconds = m.factorise(c.shift)
	c.seconds += seconds
	_, ok = c.iterate(c.limit - products)
	// The rate so far overrates the diagonal preconditioner, since the easy part of the residual goes
	// first.
	seconds = c.seconds - start - trial
	faster := seconds < 2*trial || seconds*math.Log(first/left) < 3*trial*math.Log(left/c.residual())
	if c.factor == nil || patience > 0 {
		m.judge(c.factor != nil && faster)
	}
	return ok, false
}

// residual is the squared length of r, in the scale of the diagonal.
func (c *conjugate) residual() float64 {
	c.z = scratch.Resize(c.z, len(c.r))
	kernel.Mul(c.z, c.inverse, c.r)
	c.longRows.precondition(c.z)
	c.couplings.precondition(c.r, c.z)
	return kernel.Dot(c.z, c.r)
}

// precondition sets z from r, and returns their product and the residual.
func (c *conjugate) precondition() (size, residual float64) {
	residual = c.residual()
	switch {
	case residual <= c.goal, c.factor == nil && c.centring.place < 0 && !c.classes.isOn:
		return residual, residual
	case c.classes.isOn:
		c.classes.solve(c.r, c.z)
		c.couplings.precondition(c.r, c.z)
	case c.factor != nil:
		c.factor.Solve(c.r, c.z)
	default:
		c.centring.solve(c.r, c.z)
		c.levels.add(c.r, c.z, c.centring.place)
		c.couplings.precondition(c.r, c.z)
	}
	return kernel.Dot(c.z, c.r), residual
}

// multiplier returns the product on the last Solve's coordinates, and the time of an iteration.
func (c *conjugate) multiplier() (product func(v, out []float64), seconds float64) {
	if c.factor != nil {
		return c.factor.Product, c.factor.IterationSeconds()
	}
	return c.operator.product, c.operator.restrict(c.which)
}

// mostNeeded is the products within which a system of that size converges unless
// it is nearly singular. Exact arithmetic would need at most its size.
func mostNeeded(size int) int { return 10 + 5*size }

// iterate adds B⁻¹r to x, leaving the residual in r.
func (c *conjugate) iterate(limit int) (products int, ok bool) {
	if limit == 0 {
		return 0, true
	}
	product, seconds := c.multiplier()
	k := len(c.r)
	c.p, c.bp = scratch.Resize(c.p, k), scratch.Resize(c.bp, k)
	size, residual := c.precondition()
	c.p, c.z = c.z, c.p
	for residual > c.goal && products < min(limit, mostNeeded(k)) {
		if c.Team.Stopped() {
			return products, false
		}
		product(c.p, c.bp)
		products, c.seconds = products+1, c.seconds+seconds
		kernel.Mul(c.z, c.shift, c.p)
		kernel.Axpy(1, c.z, c.bp)
		c.couplings.subtract(c.p, c.bp)
		curvature := kernel.Dot(c.p, c.bp)
		// Along negative curvature, go as far as if it were positive, and stop.
		step := size / math.Abs(curvature)
		if !(step <= math.MaxFloat64) {
			return products, products > 1
		}
		kernel.Axpy(step, c.p, c.x)
		kernel.Axpy(-step, c.bp, c.r)
		if curvature < 0 || c.isOvershooting() {
			break
		}
		previous := size
		size, residual = c.precondition()
		kernel.Axpy(size/previous, c.p, c.z)
		c.p, c.z = c.z, c.p
	}
	return products, true
}

// scheduleCheck lets the intervals grow with the step's products, since each solve that is cut short must start afresh.
func (c *conjugate) scheduleCheck() {
	// On weakly penalised text, half or twice these take up to a third longer.
	const leastInterval, mostInterval = 10, 40
	c.nextCheck = c.products + min(max(c.products, leastInterval), mostInterval)
}

// isOvershooting counts a product.
func (c *conjugate) isOvershooting() bool {
	if c.products++; c.overshoots == nil || c.products < c.nextCheck {
		return false
	}
	c.scheduleCheck()
	return c.overshoots(c.which, c.x)
}

func (c *conjugate) Curvature(which []int, v []float64) float64 {
	c.seconds += c.operator.restrict(which) / 2
	c.p = scratch.Pack(c.p, v, which)
	sum := c.operator.curvature(c.p)
	for _, j := range which {
		sum += c.added[j] * v[j] * v[j]
	}
	c.penaltyHessian.Couple(which, which, v, func(j int, product float64) { sum += product * v[j] })
	return sum
}

func (c *conjugate) AddProduct(rows, cols []int, v, out []float64) {
	c.spread = scratch.Resize(c.spread, len(v))
	for _, j := range rows {
		c.spread[j] = 0
	}
	for _, j := range cols {
		c.spread[j] = v[j]
	}
	product := c.operator.product
	if c.factor != nil && c.incomplete.isArranged(rows) {
		rows, product = c.which, c.factor.Product
		c.seconds += c.factor.IterationSeconds() / 2
	} else {
		c.seconds += c.operator.restrict(rows) / 2
	}
	c.p, c.bp = scratch.Pack(c.p, c.spread, rows), scratch.Resize(c.bp, len(rows))
	product(c.p, c.bp)
	for k, j := range rows {
		out[j] += c.bp[k] + c.added[j]*c.p[k]
	}
	c.penaltyHessian.Couple(rows, cols, v, func(j int, product float64) { out[j] += product })
}
