package metric

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/twometric/twometric/engine/internal/kernel"
	"github.com/twometric/twometric/engine/internal/scratch"
	"github.com/twometric/twometric/engine/internal/smooth"
)

// mostCorrections is how many steps a lagging Hessian is corrected by.
const mostCorrections = 8

// corrections turn the factor of an earlier point's Hessian H into a
// limited-memory BFGS matrix, from the steps since then and the gradient's
// changes over them. Like conjugate gradients they make up for H's error, but
// they take no products of their own.
//
// The pairs are packed as the factor is. Where that gains or loses a coordinate,
// H supplies what the steps did not show.
type corrections struct {
	gram  *gram
	which []int
	pairs []secant // oldest first
	spare []secant
	alpha []float64

	s, y          []float64 // by coordinate
	isMarked      []bool    // by coordinate, and false between calls
	gone, arrived []int
}

func (c *corrections) forget() {
	c.spare, c.pairs = append(c.spare, c.pairs...), c.pairs[:0]
}

// add takes a step among the gram's members, and the gradients before and after
// it on the factor's coordinates. Where the one after is not right, the next
// solve must leave the coordinate out.
func (c *corrections) add(order []int, step *smooth.Step, before, after []float64) {
	c.restrict(order)
	for _, j := range order {
		c.s[j], c.y[j], c.isMarked[j] = 0, after[j]-before[j], true
	}
	c.gone = c.gone[:0]
	for k, j := range step.Which {
		c.s[j] = step.By[k]
		if !c.isMarked[j] { // it was pinned on the way
			c.gone, c.s[j] = append(c.gone, j), -step.By[k]
		}
	}
	for _, j := range order {
		c.isMarked[j] = false
	}
	c.gram.addProduct(order, c.gone, c.s, c.y)
	var pair secant
	switch {
	case len(c.pairs) == mostCorrections:
		pair = c.pairs[0]
		c.pairs = slices.Delete(c.pairs, 0, 1)
	case len(c.spare) > 0:
		pair, c.spare = c.spare[len(c.spare)-1], c.spare[:len(c.spare)-1]
	}
	c.pairs = append(c.pairs, secant{scratch.Pack(pair.s, c.s, order), scratch.Pack(pair.y, c.y, order)})
}

// restrict repacks the pairs for the factor's coordinates, which like the
// earlier ones must be members of the gram.
func (c *corrections) restrict(order []int) {
	if slices.Equal(order, c.which) {
		return
	}
	if len(c.pairs) > 0 {
		c.compare(order)
	}
	for p, pair := range c.pairs {
		for k, j := range c.which {
			c.s[j], c.y[j] = pair.s[k], pair.y[k]
		}
		for _, j := range c.arrived {
			c.s[j], c.y[j] = 0, 0
		}
		c.gram.addProduct(c.arrived, c.which, c.s, c.y)
		for _, j := range c.gone {
			c.s[j] = -c.s[j]
		}
		c.gram.addProduct(order, c.gone, c.s, c.y)
		c.pairs[p] = secant{scratch.Pack(pair.s, c.s, order), scratch.Pack(pair.y, c.y, order)}
	}
	c.which = append(c.which[:0], order...)
}

// compare lists the coordinates that order lacks, and those that are new in it.
func (c *corrections) compare(order []int) {
	c.gone, c.arrived = c.gone[:0], c.arrived[:0]
	for _, j := range c.which {
		c.isMarked[j] = true
	}
	for _, j := range order {
		if !c.isMarked[j] {
			c.arrived = append(c.arrived, j)
		}
		c.isMarked[j] = false
	}
	for _, j := range c.which {
		if c.isMarked[j] {
			c.gone = append(c.gone, j)
		}
		c.isMarked[j] = false
	}
}

// solve overwrites v with B⁻¹v by Nocedal's two loops, around the factor's own solve.
func (c *corrections) solve(order []int, v []float64, solve func([]float64)) {
	if len(c.pairs) > 0 {
		c.restrict(order)
	}
	c.alpha = scratch.Resize(c.alpha, len(c.pairs))
	for p, pair := range slices.Backward(c.pairs) {
		c.alpha[p] = kernel.Dot(pair.s, v) * pair.inverseCurvature()
		kernel.Axpy(-c.alpha[p], pair.y, v)
	}
	solve(v)
	floats.Scale(1/c.gram.scale, v)
	for p, pair := range c.pairs {
		kernel.Axpy(c.alpha[p]-kernel.Dot(pair.y, v)*pair.inverseCurvature(), pair.s, v)
	}
}

// inverseCurvature is 1/sᵀy, or 0 for a pair that must be passed over.
func (p secant) inverseCurvature() float64 {
	if curvature := kernel.Dot(p.s, p.y); curvature > 1e-300 {
		return 1 / curvature
	}
	return 0
}
