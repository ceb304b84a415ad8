package interior

import (
	"math"
	"slices"

	"github.com/twometric/twometric/engine/internal/metric"
	"github.com/twometric/twometric/engine/internal/penalty"
	"github.com/twometric/twometric/engine/internal/smooth"
	"github.com/twometric/twometric/engine/internal/team"
)

// Chain minimises a convex function's quadratic model under rows that each join a few
// neighbours, such as the differences of a curve. They are so nearly dependent that an
// augmented Lagrangian's multipliers settle slowly, so here those are unknowns of each step.
type Chain struct {
	method   *Method
	function *lagrangian
	free     []int
}

// NewChain returns nil unless the function's Hessian and its rows make a narrow band.
func NewChain(s metric.Setup, f *smooth.Augmented) *Chain {
	equations := newSaddle(s, f)
	if equations == nil {
		return nil
	}
	like := func(v []float64) []float64 { return team.Take[float64](s.Team, len(v)) }
	l := &lagrangian{saddle: equations, inner: f.Inner, x: like(s.F.X), y: like(equations.dy), g: like(equations.diagonal)}
	return &Chain{method: newMethod(s, l), function: l}
}

// IsNearlyDependent reports whether the rows could need multipliers far larger than the gradient.
func (c *Chain) IsNearlyDependent() bool {
	const leastGrowth = 1e4
	c.survey()
	return c.function.pull > leastGrowth*c.function.usual
}

// IsBloated reports whether the last multipliers far exceed what the rows could need. They run
// off to infinity where the rows leave no interior, and would then blur every proof.
func (c *Chain) IsBloated() bool {
	const mostExcess = 100
	l := c.function
	return !(l.largest(l.y) <= mostExcess*max(l.pull, leastPull*l.usual))
}

// survey takes in the objective's point.
func (c *Chain) survey() {
	l := c.function
	c.free = slices.DeleteFunc(append(c.free[:0], l.f.All...), l.f.Penalty.IsFixed)
	l.inner.Gradient(nil, l.g)
	l.pull, l.usual = c.strongestPull(), math.Sqrt(l.gain()/float64(len(l.x)))
}

// Soften replaces the rows by the penalty ‖r‖²/(2·softness).
func (c *Chain) Soften(softness float64) { c.function.softness = softness }

// Minimise lists the coordinates that are not fixed, and returns their values and the multipliers, or nil if it
// fails. The model is at the objective's point, with that damping. The penalty must have no break within the bounds.
func (c *Chain) Minimise(damping float64) (free []int, x, y []float64) {
	l, h := c.function, c.function.f.Penalty
	if !l.f.ConstantHessian {
		if !l.form(damping) {
			return nil, nil, nil
		}
		l.assemble()
	}
	c.survey()
	onlyPiece := func(j int) penalty.Piece { return h.Piece(j, h.Clip(j, 0), -h.Upper[j]) }
	if x = c.method.Minimise(l.saddle, c.free, onlyPiece, l.gain()); x == nil || !c.method.hasArrived {
		return nil, nil, nil
	}
	c.restoreRows(x)
	return c.free, x, l.y
}

// restoreRows lets the other coordinates make up for those that were put on a wall. The
// moves are tiny, but so are the terms of a row where a curve touches 0.
func (c *Chain) restoreRows(x []float64) {
	l, m, h := c.function, c.method, c.function.f.Penalty
	for _, j := range c.free {
		l.x[j] = x[j]
	}
	l.measure()
	clear(m.q)
	l.Solve(c.free, m.q, m.d, nil)
	for _, j := range c.free {
		if x[j] != h.Lower[j] && x[j] != h.Upper[j] {
			x[j] = h.Clip(j, x[j]+m.d[j])
		}
	}
}

// strongestPull is the largest multiplier if every row were held where it is.
func (c *Chain) strongestPull() float64 {
	l, m := c.function, c.method
	units := l.units[len(l.g):]
	clear(m.extra)
	clear(m.q[copy(m.q, l.g):])
	clear(l.residual)
	for i, j := range l.slacks {
		if j >= 0 {
			m.extra[j] = units[i] * units[i] / slackness
		}
	}
	if l.Begin(metric.Plan{Free: c.free, Extra: m.extra}); !l.Solve(c.free, m.q, m.d, nil) {
		return 0
	}
	return l.largest(l.dy)
}
