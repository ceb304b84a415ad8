package smooth

import "math"

// Sharpen makes a linear model compute its predictions and gradient as if in
// twice the precision, for columns so nearly dependent that both cancel.
func (f *Function) Sharpen() {
	l := f.Linear()
	l.precise, f.known = true, false
	l.moveTo(f.X)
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

func (l *Linear) predictPrecisely(x, z []float64) {
	low := l.dz
	clear(z)
	clear(low)
	if l.Loss.Traits().OfResidual {
		for i, b := range l.b {
			z[i] = -b
		}
	}
	for _, j := range l.support {
		for i, a := range l.A.Entries(j) {
			z[i], low[i] = addProduct(z[i], low[i], a, x[j])
		}
	}
	for i := range z {
		z[i] += low[i]
	}
}

func (l *Linear) dotPrecisely(which []int, g []float64) {
	for _, j := range which {
		var high, low float64
		for i, a := range l.A.Entries(j) {
			high, low = addProduct(high, low, a, l.now.residual[i])
		}
		g[j] = high + low
	}
}
