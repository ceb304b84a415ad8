package metric

import (
	"math"

	"github.com/twometric/twometric/engine/internal/kernel"
	"github.com/twometric/twometric/engine/internal/smooth"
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

	preconditioner, added []float64 // by coordinate
	forcing               float64   // the relative residual to reach
	goal                  float64   // the squared residual that this makes, once known
	limit, products       int
	seconds               float64

	which []int // of the last Solve
	// flatness is the least curvature along this step's solutions, relative to the diagonal's.
	flatness float64

	inverse, shift, x, r, z, p, bp []float64
}

func newConjugate(t *team.Team, f *smooth.Function, kind Kind, op operator) *conjugate {
	return &conjugate{team: t, f: f, kind: kind, operator: op}
}

func (c *conjugate) Kind() Kind       { return c.kind }
func (c *conjugate) Seconds() float64 { return c.seconds }

func (c *conjugate) Begin(plan Plan) {
	if c.added == nil {
		c.preconditioner, c.added = team.Make[float64](c.team, len(c.f.X)), team.Make[float64](c.team, len(c.f.X))
	}
	c.operator.begin(plan, c.preconditioner, c.added)
	if plan.Extra != nil {
		for _, j := range plan.Free {
			c.preconditioner[j] += plan.Extra[j]
			c.added[j] += plan.Extra[j]
		}
	}
	c.forcing, c.goal, c.limit, c.products, c.seconds = 1e-10, -1, mostProducts, 0, 0
	c.which, c.flatness = c.which[:0], 1
	if c.kind == NewtonCG {
		c.forcing = forcing(plan, c.f.ConstantHessian)
	}
}

// forcing is loose while the free set or the Hessian is still changing, and
// never tighter than the tolerance needs.
func forcing(plan Plan, constantHessian bool) float64 {
	const loosest = 0.1
	if plan.Optimality <= plan.Tol {
		return loosest
	}
	wanted := min(loosest, 3*math.Sqrt(plan.Optimality))
	if constantHessian && plan.Settled {
		wanted = min(wanted, 1e-3)
	}
	return min(loosest, max(wanted, 0.3*plan.Tol/plan.Optimality))
}

func (c *conjugate) Solve(which []int, q, d, bd []float64) bool {
	c.which = append(c.which[:0], which...)
	productSeconds := c.operator.restrict(which)
	c.r, c.inverse, c.shift = pack(c.r, q, which), pack(c.inverse, c.preconditioner, which), pack(c.shift, c.added, which)
	for i, v := range c.inverse {
		c.inverse[i] = 1 / v
	}
	products, ok := c.iterate(c.limit)
	c.products += products
	c.seconds += float64(products) * productSeconds
	for i, j := range which {
		d[j], bd[j] = -c.x[i], c.r[i]-q[j]
	}
	return ok
}

// iterate solves B·x = r, leaving the residual in r.
func (c *conjugate) iterate(limit int) (products int, ok bool) {
	k := len(c.r)
	c.x, c.z, c.p, c.bp = resize(c.x, k), resize(c.z, k), resize(c.p, k), resize(c.bp, k)
	clear(c.x)
	kernel.Mul(c.p, c.inverse, c.r)
	size := kernel.Dot(c.p, c.r)
	if c.goal < 0 {
		c.goal = c.forcing * c.forcing * size
	}
	var energy float64 // xᵀBx
	for size > c.goal && products < min(limit, 10+5*k) {
		if c.team.Stopped() {
			return products, false
		}
		c.operator.product(c.p, c.bp)
		products++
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
		kernel.Mul(c.z, c.inverse, c.r)
		previous := size
		size = kernel.Dot(c.z, c.r)
		kernel.Axpy(size/previous, c.p, c.z)
		c.p, c.z = c.z, c.p
	}
	var length float64
	for i, v := range c.x {
		length += v / c.inverse[i] * v
	}
	if energy < c.flatness*length {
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
	if limit := min(probeSeconds/c.operator.restrict(c.which), mostProducts); c.flatness >= flat && limit >= 10 {
		for i, inverse := range c.inverse {
			c.r[i] = irregular(i) / math.Sqrt(inverse)
		}
		goal := c.goal
		c.goal = 1e-8
		c.iterate(int(limit))
		c.goal = goal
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
	c.p, c.bp = pack(c.p, c.z, rows), resize(c.bp, len(rows))
	c.seconds += c.operator.restrict(rows) / 2
	c.operator.product(c.p, c.bp)
	for k, j := range rows {
		out[j] += c.bp[k] + c.added[j]*c.p[k]
	}
}
