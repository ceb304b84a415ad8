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
	l := &lagrangian{
		saddle: equations, inner: f.Inner, y: team.Take[float64](s.Team, len(equations.dy)),
		x: team.Take[float64](s.Team, len(s.F.X)), g: team.Take[float64](s.Team, len(equations.diagonal)),
	}
	return &Chain{method: newMethod(s, l), function: l}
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
	c.free = slices.DeleteFunc(append(c.free[:0], l.f.All...), h.IsFixed)
	onlyPiece := func(j int) penalty.Piece { return h.Piece(j, h.Clip(j, 0), -h.Upper[j]) }
	if x = c.method.Minimise(l.saddle, c.free, onlyPiece, l.gain()); x == nil || !c.method.hasArrived {
		return nil, nil, nil
	}
	for _, j := range c.free {
		x[j] = h.Clip(j, x[j])
	}
	return c.free, x, l.y
}

// lagrangian is the model plus yᵀ(Cx − s − b), at a point of its own.
type lagrangian struct {
	*saddle
	walled
	inner smooth.Function
	// g is the model's gradient.
	x, y, g []float64
}

// gain is what each variable could gain by itself, in all, and what the rows could cost.
func (l *lagrangian) gain() (sum float64) {
	l.inner.Gradient(nil, l.g)
	for j, g := range l.g {
		sum += g / l.units[j] * g / l.units[j] / 2
	}
	for i, unit := range l.units[len(l.g):] {
		r, _ := l.rows.Residual(i, l.f.X)
		if sum += unit * r * unit * r / 2; l.softness > 0 {
			sum += r * r / l.softness / 2
		}
	}
	return sum
}

func (l *lagrangian) scale(gain float64) (first, last, weight float64) {
	// The gain may be far more than the objective that is left, so this goes as far as rounding allows.
	const fall = 1e-16
	first = gain / float64(len(l.x))
	return first, fall * first, 1
}

// margins start the rows with small slacks and large multipliers, as a chain's turn out to be. That halves the steps.
func (l *lagrangian) margins(_ []int, _ func(int) penalty.Piece, product float64) func(j int) float64 {
	const rowShare = 1e-4
	return func(j int) float64 {
		if j < len(l.g) {
			return math.Sqrt(product) / l.units[j]
		}
		return rowShare * math.Sqrt(product) / l.units[len(l.g)+int(l.rows.Columns.Line(j).Index[0])]
	}
}

func (l *lagrangian) start(which []int, move []float64, _ float64) {
	copy(l.x, l.f.X)
	clear(l.y)
	clear(l.dy)
	l.accept(which, move, 1, 0)
}

func (l *lagrangian) gradient(which []int, g []float64) {
	c := &l.rows.Columns
	for _, j := range which {
		var sum float64
		for e := c.Start[j]; e < c.Start[j+1]; e++ {
			sum += c.Value[e] * l.y[c.Index[e]]
		}
		if j < len(l.g) {
			sum += l.g[j]
		}
		g[j] = sum
	}
}

func (l *lagrangian) accept(which []int, d []float64, primal, dual float64) {
	h := &l.graph
	for _, j := range which {
		step := primal * d[j]
		l.x[j] += step
		if j < len(l.g) {
			l.g[j] += l.diagonal[j] * step
			for e := h.Start[j]; e < h.Start[j+1]; e++ {
				l.g[h.Index[e]] += h.Value[e] * step
			}
		}
	}
	for i, dy := range l.dy {
		l.y[i] += dual * dy
		r, _ := l.rows.Residual(i, l.x)
		l.residual[i] = r - l.softness*l.y[i]
	}
}
