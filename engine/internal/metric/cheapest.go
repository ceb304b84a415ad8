package metric

import (
	"math"

	"github.com/twometric/twometric/engine/internal/smooth"
	"github.com/twometric/twometric/engine/internal/team"
)

// cheapest is the Hessian, factorised or applied according to estimated cost.
type cheapest struct {
	Metric    // the one that this step uses
	f         *smooth.Function
	factored  *factored
	conjugate *conjugate
	// steps is how many steps a factorisation is worth. It is below 1 where the
	// Hessian changes, since an exact step is then of little more use than a rough one.
	steps float64
	// products is how many a step of conjugate gradients is expected to take.
	products float64
	// product is the time of one in the last such step.
	product float64
	// rent is the time spent on them since the last factorisation.
	rent float64
}

// mostFactored is the largest free set to factorise for data of that many
// entries. The Hessian and its factor then take from 70 MB to half a gigabyte,
// which is what the service's memory estimate allows for.
func mostFactored(entries int) int { return min(8000, max(3000, int(4*math.Sqrt(float64(entries))))) }

func newCheapest(t *team.Team, f *smooth.Function, solves int) *cheapest {
	c := &cheapest{f: f, factored: newFactored(t, f), conjugate: newConjugate(t, f, NewtonCG, &hessian{f: f}), steps: 0.5, products: 15}
	if f.ConstantHessian {
		c.steps = 4 * math.Sqrt(float64(solves))
	}
	c.Metric = c.factored
	return c
}

func (c *cheapest) Begin(plan Plan) {
	if c.Metric == c.conjugate {
		c.products = max(c.conjugate.seconds/c.product, c.products/2, 8)
		c.rent += c.conjugate.seconds
	}
	c.factored.Begin(plan)
	factorising, product := math.Inf(1), c.f.Hessian(plan.Free).ProductSeconds()
	if len(plan.Free) <= mostFactored(c.f.Entries) {
		factorising = c.factored.estimate(plan.Free)
	}
	// A factorisation is exact, so it is worth this much even where it costs more.
	const negligibleSeconds = 100e-6
	if factorising <= negligibleSeconds+c.steps*c.products*product || c.f.ConstantHessian && factorising <= c.rent {
		c.Metric, c.rent = c.factored, 0
		return
	}
	if !c.f.ConstantHessian {
		c.factored.gram.forget() // the products may move on to another Hessian
	}
	c.Metric, c.product = c.conjugate, product
	c.conjugate.Begin(plan)
	c.conjugate.limit = int(min(mostProducts, 10+2*factorising/product))
}
