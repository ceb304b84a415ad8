// Package kernel holds the single-threaded inner loops of dense linear algebra.
package kernel

// Dot returns x·y.
func Dot(x, y []float64) (sum float64) {
	for i, v := range x {
		sum += v * y[i]
	}
	return sum
}

// Axpy adds alpha·x to y.
func Axpy(alpha float64, x, y []float64) {
	for i, v := range x {
		y[i] += alpha * v
	}
}

// Mul sets dst to the elementwise product of x and y.
func Mul(dst, x, y []float64) {
	for i, v := range x {
		dst[i] = v * y[i]
	}
}

// Sum returns the sum of x.
func Sum(x []float64) (sum float64) {
	for _, v := range x {
		sum += v
	}
	return sum
}
