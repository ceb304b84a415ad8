package metric

import "math"

const (
	// A factorisation is exact, so it is worth this much even where it costs more.
	negligibleSeconds = 100e-6
	// exactSteps is how many steps of conjugate gradients an exact one saves while
	// the free set or the Hessian is changing.
	exactSteps = 2
	// usualProducts is what a step of conjugate gradients takes before one has shown otherwise.
	usualProducts = 15
	// stiffProducts is what it is taken to need under constraints.
	stiffProducts = 1000
	// A dense factor's time is averaged over about so many steps, and forgotten over so many without it.
	averagedSteps, forgettingSteps = 10, 100
)

// cheapest is the Hessian, factorised or applied according to estimated cost.
type cheapest struct {
	Metric    // the one that this step uses
	setup     Setup
	factored  *factored
	conjugate *conjugate
	sparse    *forecast // nil for a dense Hessian
	// products is how many a step of conjugate gradients is expected to take.
	products float64
	// product is the time of one in the last such step.
	product float64
	// iterated is the time spent on them since the last factorisation.
	iterated float64
	// factoring is the mean time of the recent steps with a dense factor of a changing Hessian.
	factoring float64
}

func newCheapest(s Setup) *cheapest {
	c := &cheapest{setup: s, factored: newFactored(s), conjugate: newNewtonCG(s), sparse: newForecast(s), products: usualProducts}
	c.Metric = c.factored
	return c
}

// steps is how many a dense factorisation is worth. It is below 1 where the Hessian
// changes, since an exact step is then of little more use than a rough one.
func (c *cheapest) steps() float64 {
	switch f := c.setup.F; {
	case f.Own.ConstantHessian && c.factored.lag.isOn: // Its steps are then no more exact.
		return 1
	case f.IsStiff && !f.ConstantHessian, f.Own.ConstantHessian && (f.Penalty.Elastic != nil || !f.ConstantHessian):
		return exactSteps
	case f.ConstantHessian:
		return 4 * math.Sqrt(float64(c.setup.Solves))
	case c.sparse != nil && c.setup.Solves > 1: // A sparse Hessian ages fast along a path, and each entrant costs it a pass.
		return 0.25
	}
	return 0.5
}

// IsSparseFactor reports whether the metric's step uses a sparse factor, which
// has an order of its own.
func IsSparseFactor(m Metric) bool {
	c, ok := m.(*cheapest)
	return ok && c.sparse != nil && c.Metric == c.sparse.metric
}

// Factored lists the coordinates that the metric's dense factor holds from earlier steps, in its order.
func Factored(m Metric) []int {
	if c, ok := m.(*cheapest); ok {
		m = c.Metric
	}
	if f, ok := m.(*factored); ok {
		return f.order
	}
	return nil
}

// IsCheapOnAll reports whether the metric's step costs only a few products, even
// with every coordinate free.
func IsCheapOnAll(m Metric) bool {
	c, ok := m.(*cheapest)
	return ok && c.sparse != nil && c.setup.F.ConstantHessian && c.sparse.hasBand()
}

func (c *cheapest) Begin(plan Plan) {
	c.learn()
	dense, product := math.Inf(1), c.factored.hessian.ProductSeconds(plan.Free)
	var cached *gram
	if c.setup.Budget.fitsFactor(len(plan.Free)) {
		dense = c.factored.estimate(plan)
		cached, product = c.cacheForProducts(plan, product)
	}
	// An estimate cannot foresee how often such a factor must be renewed.
	if !c.setup.F.ConstantHessian && plan.Proof == nil {
		dense = max(dense, c.factoring)
	}
	// A factor that later steps can reuse is computed once conjugate gradients have cost as much as it
	// would, which at worst doubles the time.
	isOverdue := c.setup.F.ConstantHessian && dense <= c.iterated
	densePays := dense <= negligibleSeconds+c.steps()*c.products*product || isOverdue
	worth := c.sparseWorth(plan, product)
	if plan.testsDefiniteness() {
		densePays, worth = dense <= plan.Proof.FactorSeconds, plan.Proof.FactorSeconds
	}
	if densePays {
		worth = min(worth, dense-negligibleSeconds)
	}
	switch {
	case c.sparseSeconds(plan, product) <= worth && c.sparse.prepare(plan, product, worth):
		c.Metric, c.iterated = c.sparse.metric, 0
	case densePays:
		c.Metric, c.iterated = c.factored, 0
	default:
		c.Metric, c.product = c.conjugate, product
		if c.conjugate.operator.(*newton).cached = cached; cached != nil {
			cached.include(plan.Free)
		}
	}
	c.Metric.Begin(plan)
	if c.Metric == c.conjugate {
		c.conjugate.limit = int(min(mostProducts, 10+min(2*dense, c.sparseSeconds(plan, product))/product))
	}
}

// cacheForProducts returns the factor's cache of a constant Hessian, if filling it and multiplying by it is
// cheaper than products from the data. It also returns the time of the cheaper product.
func (c *cheapest) cacheForProducts(plan Plan, product float64) (*gram, float64) {
	f, g := c.setup.F, &c.factored.gram
	if !f.Own.ConstantHessian || f.IsStiff || c.sparse != nil || plan.Proof != nil || g.hessian.Staleness() != 0 {
		return nil, product
	}
	// Its rows serve some steps of each related run.
	cached, uses := g.productSeconds(len(plan.Free)), 4*math.Sqrt(float64(c.setup.Solves))*c.products
	if g.seconds(plan.Free) >= uses*(product-cached) {
		return nil, product
	}
	return g, cached
}

// learn notes what the last step took.
func (c *cheapest) learn() {
	switch {
	case c.Metric == c.conjugate:
		c.products = max(c.conjugate.seconds/c.product, c.products/2, 8)
		c.iterated += c.conjugate.seconds
		c.factoring -= c.factoring / forgettingSteps
	case c.Metric == c.factored && c.factored.plan.Proof == nil:
		c.factoring += (c.factored.seconds - c.factoring) / averagedSteps
	case IsSparseFactor(c):
		c.sparse.learn()
	}
}

func (c *cheapest) sparseSeconds(plan Plan, product float64) float64 {
	if c.sparse == nil || !c.setup.F.Penalty.Traits().IsConvex {
		return math.Inf(1)
	}
	return c.sparse.seconds(plan, product)
}

// sparseWorth is the time that a step with a sparse factor saves. Unlike a dense
// factor, it lasts only as long as the free set does.
func (c *cheapest) sparseWorth(plan Plan, product float64) float64 {
	step := c.products * product
	switch {
	case c.setup.F.IsStiff:
		return max(stiffProducts*product, exactSteps*step)
	case IsCheapOnAll(c):
		return max(c.steps()*step, c.iterated)
	case c.product == 0: // Conjugate gradients may yet prove quick.
		return 0
	case !c.setup.F.ConstantHessian: // The last step, which needs few digits, is short.
		return step * min(1, math.Log(forcing(plan, false))/math.Log(c.conjugate.forcing))
	case plan.Settled:
		return max(exactSteps*step, c.iterated/2)
	}
	return exactSteps * step
}
