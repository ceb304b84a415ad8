package metric

import (
	"github.com/twometric/twometric/engine/internal/scratch"
	"github.com/twometric/twometric/engine/internal/smooth"
)

// classCentring is centring for classes that each have an intercept. Their sum changes
// nothing, so one is held, and the others falling together stand in for it.
type classCentring struct {
	isOn bool
	// By place in the system: its class, and as in centring.
	class         []int32
	mean, inverse []float64
	// By class: its intercept's place or −1, and 1 over its diagonal.
	places                  []int
	interceptInverse, level []float64
	held                    int
}

// prepare takes the diagonal with all that is added to it, by coordinate.
func (c *classCentring) prepare(which []int, op *newton, diagonal []float64) {
	classed, ok := op.hessian.(smooth.Classed)
	c.isOn = false
	if !ok || len(op.intercepts) == 0 {
		return
	}
	first, count := op.intercepts[0], len(op.intercepts)
	c.class, c.mean, c.inverse = scratch.Resize(c.class, len(which)), scratch.Resize(c.mean, len(which)), scratch.Resize(c.inverse, len(which))
	c.places, c.interceptInverse, c.level = scratch.Resize(c.places, count), scratch.Resize(c.interceptInverse, count), scratch.Resize(c.level, count)
	for k, j := range op.intercepts {
		c.places[k], c.interceptInverse[k] = -1, 1/op.f.Positive(j, op.diagonal[j])
	}
	for place, j := range which {
		k := classed.ClassOf(j)
		c.class[place], c.mean[place], c.inverse[place] = int32(k), 0, 0
		if j >= first {
			c.places[k], count = place, count-1
			continue
		}
		c.mean[place] = op.border[j] * c.interceptInverse[k]
		c.inverse[place] = 1 / max(diagonal[j]-c.mean[place]*op.border[j], leastCentredShare*diagonal[j])
	}
	for k, place := range c.places {
		if place < 0 {
			c.held = k
		}
	}
	c.isOn = count == 1
}

// solve sets z to the preconditioner's inverse times r.
func (c *classCentring) solve(r, z []float64) {
	c.level[c.held] = 0
	for k, place := range c.places {
		if place >= 0 {
			c.level[k], c.level[c.held] = r[place], c.level[c.held]-r[place]
		}
	}
	for place, k := range c.class {
		z[place] = (r[place] - c.mean[place]*c.level[k]) * c.inverse[place]
	}
	for k, inverse := range c.interceptInverse {
		c.level[k] *= inverse
	}
	for place, k := range c.class {
		c.level[k] -= c.mean[place] * z[place]
	}
	for k, place := range c.places {
		if place >= 0 {
			z[place] = c.level[k] - c.level[c.held]
		}
	}
}
