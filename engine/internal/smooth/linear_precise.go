package smooth

import (
	"math"

	"github.com/twometric/twometric/engine/internal/scratch"
)

// precise is the state for computing predictions and the gradient as if in twice
// the precision, for columns so nearly dependent that both cancel.
type precise struct {
	isOn bool
	low  []float64 // the predictions' rounding errors
}

// SetPrecise implements Cancelling.
func (l *Linear) SetPrecise(on bool) {
	l.precise.isOn = on
	l.MoveTo(l.point.X)
}

// addProduct adds a·b to the unevaluated sum high + low, keeping the rounding
// errors of both operations (Ogita, Rump and Oishi's Dot2).
func addProduct(high, low, a, b float64) (newHigh, newLow float64) {
	product := float64(a * b) // the conversion forbids fusing it into the sum
	sum := high + product
	fromProduct := sum - high
	lost := (high - (sum - fromProduct)) + (product - fromProduct)
	return sum, low + lost + math.FMA(a, b, -product)
}

func (l *Linear) predictPrecisely(z []float64) {
	l.precise.low = scratch.Zeroed(l.precise.low, len(z))
	x, low := l.point.X, l.precise.low
	l.A.Fetch(l.point.Support)
	clear(z)
	if l.Family.Traits().OfResidual {
		for i, b := range l.B {
			z[i] = -b
		}
	}
	for _, j := range l.point.Support {
		for i, a := range l.A.Entries(j) {
			z[i], low[i] = addProduct(z[i], low[i], a, x[j])
		}
	}
	for i := range z {
		z[i] += low[i]
	}
}

func (l *Linear) dotPrecisely(which []int, g []float64) {
	l.A.Fetch(which)
	for _, j := range which {
		var high, low float64
		for i, a := range l.A.Entries(j) {
			high, low = addProduct(high, low, a, l.now.residual[i])
		}
		g[j] = high + low
	}
}
