package smooth

import (
	"github.com/twometric/twometric/engine/internal/compensated"
	"github.com/twometric/twometric/engine/internal/scratch"
)

// precise is the state for computing predictions and the gradient as if in twice
// the precision, for columns so nearly dependent that both cancel.
type precise struct {
	isOn bool
	sums []compensated.Sum // by sample
}

// SetPrecise implements Cancelling.
func (l *Linear) SetPrecise(on bool) {
	l.precise.isOn = on
	l.MoveTo(l.point.X)
}

func (l *Linear) predictPrecisely(z []float64) {
	l.precise.sums = scratch.Zeroed(l.precise.sums, len(z))
	x, sums := l.point.X, l.precise.sums
	l.A.Fetch(l.point.Support)
	if l.Family.Traits().OfResidual {
		for i, b := range l.B {
			sums[i].High = -b
		}
	}
	for i, offset := range l.Offset {
		sums[i] = sums[i].Plus(1, offset)
	}
	for _, j := range l.point.Support {
		for i, a := range l.A.Entries(j) {
			sums[i] = sums[i].Plus(a, x[j])
		}
	}
	for i, sum := range sums {
		z[i] = sum.Value()
	}
}

func (l *Linear) dotPrecisely(which []int, r, g []float64) {
	l.A.Fetch(which)
	for _, j := range which {
		var sum compensated.Sum
		for i, a := range l.A.Entries(j) {
			sum = sum.Plus(a, r[i])
		}
		g[j] = sum.Value()
	}
}
