package metric

import "math"

// cheapest is the Hessian, factorised or applied according to estimated cost.
type cheapest struct {
	Metric    // the one that this step uses
	setup     Setup
	factored  *factored
	conjugate *conjugate
	// steps is how many steps a factorisation is worth. It is below 1 where the
	// Hessian changes, since an exact step is then of little more use than a rough one.
	steps float64
	// products is how many a step of conjugate gradients is expected to take.
	products float64
	// product is the time of one in the last such step.
	product float64
	// iterated is the time spent on them since the last factorisation.
	iterated float64
}

func newCheapest(s Setup) *cheapest {
	c := &cheapest{setup: s, factored: newFactored(s), conjugate: newNewtonCG(s), steps: 0.5, products: 15}
	if s.F.ConstantHessian {
		c.steps = 4 * math.Sqrt(float64(s.Solves))
	}
	c.Metric = c.factored
	return c
}

func (c *cheapest) Begin(plan Plan) {
	if c.Metric == c.conjugate {
		c.products = max(c.conjugate.seconds/c.product, c.products/2, 8)
		c.iterated += c.conjugate.seconds
	}
	factorising, product := math.Inf(1), c.factored.hessian.ProductSeconds(plan.Free)
	if c.setup.Budget.fitsFactor(len(plan.Free)) {
		factorising = c.factored.estimate(plan)
	}
	// A factorisation is exact, so it is worth this much even where it costs more.
	const negligibleSeconds = 100e-6
	// A lasting factor is bought once iterating has cost as much, which at worst doubles the time.
	isOverdue := c.setup.F.ConstantHessian && factorising <= c.iterated
	if factorising <= negligibleSeconds+c.steps*c.products*product || isOverdue {
		c.Metric, c.iterated = c.factored, 0
		c.factored.Begin(plan)
		return
	}
	c.Metric, c.product = c.conjugate, product
	c.conjugate.Begin(plan)
	c.conjugate.limit = int(min(mostProducts, 10+2*factorising/product))
}
