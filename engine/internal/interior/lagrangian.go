package interior

import (
	"math"

	"github.com/twometric/twometric/engine/internal/penalty"
	"github.com/twometric/twometric/engine/internal/smooth"
)

// lagrangian is the model plus yᵀ(Cx − s − b), at a point of its own.
type lagrangian struct {
	*saddle
	walled
	inner smooth.Function
	// g is the model's gradient.
	x, y, g []float64
	// pull is the multipliers' expected size, and usual the gradient's.
	pull, usual float64
}

// leastPull times the usual size is the least that multipliers start from.
const leastPull = 100

// largest is the size of some multipliers, each in its row's unit.
func (l *lagrangian) largest(y []float64) (most float64) {
	for i, v := range y {
		most = max(most, math.Abs(v)/l.units[len(l.g)+i])
	}
	return most
}

// gain is what each variable could gain by itself, in all, and what the rows could cost.
func (l *lagrangian) gain() (sum float64) {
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

// margins start the rows with multipliers of about the size that they will have, which
// grows as a power of the chain's length. From smaller ones, every step would be cut short.
func (l *lagrangian) margins(_ []int, _ func(int) penalty.Piece, product float64) func(j int) float64 {
	const pullShare = 0.3
	root := math.Sqrt(product)
	rowMargin := product / max(pullShare*l.pull, leastPull*root)
	return func(j int) float64 {
		if j < len(l.g) {
			return root / l.units[j]
		}
		return rowMargin / l.units[len(l.g)+int(l.rows.Columns.Line(j).Index[0])]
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
	}
	l.measure()
}

func (l *lagrangian) measure() {
	for i := range l.residual {
		r, _ := l.rows.Residual(i, l.x)
		l.residual[i] = r - l.softness*l.y[i]
	}
}
