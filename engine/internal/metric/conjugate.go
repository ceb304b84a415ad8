package metric

import (
	"math"

	"github.com/twometric/twometric/engine/internal/kernel"
	"github.com/twometric/twometric/engine/internal/smooth"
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
	team     *team.Team
	f        *smooth.Function
	kind     Kind
	operator operator
	// For a sparse semidefinite Hessian, incomplete may replace the operator and its
	// diagonal preconditioner. It is nil until a solve has been slow.
	isSparse   bool
	isWide     bool // the free set outnumbers the rows
	incomplete *incomplete
	free       []int

	preconditioner, added []float64 // by coordinate
	forcing               float64   // the relative residual to reach
	goal                  float64   // the squared residual that this makes, once known
	limit                 int
	seconds               float64

	which  []int              // of the last Solve
	factor *sparse.Incomplete // if that used one
	// flatness is the least curvature along this step's solutions, relative to the diagonal's.
	flatness float64

	inverse, shift, x, r, z, p, bp []float64
}

func newConjugate(t *team.Team, f *smooth.Function, kind Kind, op operator) *conjugate {
	l := f.Linear()
	return &conjugate{team: t, f: f, kind: kind, operator: op, isSparse: kind == NewtonCG && l != nil && f.Convex && l.A.IsSparse()}
}

func (c *conjugate) Kind() Kind       { return c.kind }
func (c *conjugate) Seconds() float64 { return c.seconds }

func (c *conjugate) Begin(plan Plan) {
	if c.added == nil {
		c.preconditioner, c.added = team.Make[float64](c.team, len(c.f.X)), team.Make[float64](c.team, len(c.f.X))
	}
	c.operator.begin(plan, c.preconditioner, c.added)
	l := c.f.Linear()
	if c.isWide = c.kind == NewtonCG && l != nil && len(plan.Free) > l.A.Rows; c.isWide {
		c.incomplete = nil // a factor of so singular a matrix misleads
		c.preconditionByRidge(plan.Free)
	}
	if plan.Extra != nil {
		for _, j := range plan.Free {
			c.preconditioner[j] += plan.Extra[j]
			c.added[j] += plan.Extra[j]
		}
	}
	c.forcing, c.goal, c.limit, c.seconds = 1e-10, -1, mostProducts, 0
	c.which, c.factor, c.flatness = c.which[:0], nil, 1
	if c.free = plan.Free; c.incomplete != nil {
		c.incomplete.begin(c.free)
	}
	if c.kind == NewtonCG {
		c.forcing = forcing(plan, c.f.ConstantHessian)
	}
}

// preconditionByRidge suits a free set that outnumbers the rows. Most of the
// eigenvalues are then the ridge's, and the diagonal would scatter them.
func (c *conjugate) preconditionByRidge(free []int) {
	var ratios, count float64
	for _, j := range free {
		if ridge := c.f.RidgeAt(j); ridge > 0 {
			ratios, count = ratios+c.preconditioner[j]/ridge, count+1
		}
	}
	for _, j := range free {
		if ridge := c.f.RidgeAt(j); ridge > 0 && ratios <= math.MaxFloat64 {
			scale := ridge * (ratios / count)
			c.added[j] = ridge + (c.added[j]-ridge)/c.preconditioner[j]*min(scale, c.preconditioner[j])
			c.preconditioner[j] = scale
		}
	}
}

// forcing is loose while the free set or the Hessian is still changing, and
// never tighter than the tolerance needs.
func forcing(plan Plan, constantHessian bool) float64 {
	loosest := 0.1
	if plan.Optimality <= plan.Tol {
		return loosest
	}
	if !constantHessian {
		loosest = 0.3
	}
	wanted := min(loosest, 3*math.Sqrt(plan.Optimality))
	if constantHessian && plan.Settled {
		wanted = min(wanted, 1e-3)
	}
	return min(loosest, max(wanted, 0.3*plan.Tol/plan.Optimality))
}

func (c *conjugate) Solve(which []int, q, d, bd []float64) bool {
	c.which, c.factor = append(c.which[:0], which...), nil
	if c.incomplete != nil {
		c.incomplete.arrange(c.which)
	}
	c.r, c.inverse, c.shift = pack(c.r, q, c.which), pack(c.inverse, c.preconditioner, c.which), pack(c.shift, c.added, c.which)
	for i, v := range c.inverse {
		c.inverse[i] = 1 / v
	}
	c.x = resize(c.x, len(which))
	clear(c.x)
	if c.goal < 0 {
		c.goal = c.forcing * c.forcing * c.residual()
	}
	ok, isSlow := c.converge()
	if isSlow {
		c.incomplete = newIncomplete(c.team, c.f)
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
	} else if c.isSparse && !c.isWide {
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
	// The diagonal's rate so far flatters it, since the easy part goes first.
	seconds = c.seconds - start - trial
	faster := seconds < 2*trial || seconds*math.Log(first/left) < 3*trial*math.Log(left/c.residual())
	if c.factor == nil || patience > 0 {
		m.judge(c.factor != nil && faster)
	}
	return ok, false
}

// residual is the squared length of r, in the scale of the diagonal.
func (c *conjugate) residual() float64 {
	c.z = resize(c.z, len(c.r))
	kernel.Mul(c.z, c.inverse, c.r)
	return kernel.Dot(c.z, c.r)
}

// precondition sets z from r, and returns their product and the residual.
func (c *conjugate) precondition() (size, residual float64) {
	residual = c.residual()
	if c.factor == nil || residual <= c.goal {
		return residual, residual
	}
	c.factor.Solve(c.r, c.z)
	return kernel.Dot(c.z, c.r), residual
}

// multiplier returns the product on the last Solve's coordinates, and the time of an iteration.
func (c *conjugate) multiplier() (product func(v, out []float64), seconds float64) {
	if c.factor != nil {
		return c.factor.Product, c.factor.IterationSeconds()
	}
	return c.operator.product, c.operator.restrict(c.which)
}

// iterate adds B⁻¹r to x, leaving the residual in r.
func (c *conjugate) iterate(limit int) (products int, ok bool) {
	if limit == 0 {
		return 0, true
	}
	product, seconds := c.multiplier()
	k := len(c.r)
	c.p, c.bp = resize(c.p, k), resize(c.bp, k)
	size, residual := c.precondition()
	c.p, c.z = c.z, c.p
	var energy float64 // xᵀBx
	for residual > c.goal && products < min(limit, 10+5*k) {
		if c.team.Stopped() {
			return products, false
		}
		product(c.p, c.bp)
		products, c.seconds = products+1, c.seconds+seconds
		kernel.Mul(c.z, c.shift, c.p)
		kernel.Axpy(1, c.z, c.bp)
		curvature := kernel.Dot(c.p, c.bp)
		// Along negative curvature, go as far as if it were positive, and stop.
		step := size / math.Abs(curvature)
		if !(step <= math.MaxFloat64) {
			return products, products > 1
		}
		energy += step * size
		kernel.Axpy(step, c.p, c.x)
		kernel.Axpy(-step, c.bp, c.r)
		if curvature < 0 {
			break
		}
		previous := size
		size, residual = c.precondition()
		kernel.Axpy(size/previous, c.p, c.z)
		c.p, c.z = c.z, c.p
	}
	var length float64
	for i, v := range c.x {
		length += v / c.inverse[i] * v
	}
	if products > 0 && energy < c.flatness*length {
		c.flatness = energy / length
	}
	return products, true
}

// Trusted looks for a nearly flat direction of a linear model: in this step's
// solutions and, as far as that is cheap, in that of an irregular system.
func (c *conjugate) Trusted() bool {
	const flat, probeSeconds = 1e-7, 300e-6
	if c.kind != NewtonCG || c.f.Linear() == nil || len(c.which) == 0 {
		return true
	}
	_, seconds := c.multiplier()
	if limit := min(probeSeconds/seconds, mostProducts); c.flatness >= flat && limit >= 10 {
		for i, inverse := range c.inverse {
			c.r[i] = irregular(i) / math.Sqrt(inverse)
		}
		goal, spent := c.goal, c.seconds
		c.goal = 1e-8
		clear(c.x)
		c.iterate(int(limit))
		c.goal, c.seconds = goal, spent
	}
	return c.flatness >= flat
}

func (c *conjugate) Curvature(which []int, v []float64) float64 {
	c.seconds += c.operator.restrict(which) / 2
	c.p = pack(c.p, v, which)
	sum := c.operator.curvature(c.p)
	for _, j := range which {
		sum += c.added[j] * v[j] * v[j]
	}
	return sum
}

func (c *conjugate) AddProduct(rows, cols []int, v, out []float64) {
	// Spread v over a vector of zeros by coordinate, to pack it by rows.
	c.z = resize(c.z, len(v))
	for _, j := range rows {
		c.z[j] = 0
	}
	for _, j := range cols {
		c.z[j] = v[j]
	}
	product := c.operator.product
	if c.factor != nil && c.incomplete.isArranged(rows) {
		rows, product = c.which, c.factor.Product
		c.seconds += c.factor.IterationSeconds() / 2
	} else {
		c.seconds += c.operator.restrict(rows) / 2
	}
	c.p, c.bp = pack(c.p, c.z, rows), resize(c.bp, len(rows))
	product(c.p, c.bp)
	for k, j := range rows {
		out[j] += c.bp[k] + c.added[j]*c.p[k]
	}
}
