package kernel

// longestRun is the most elements that one call into assembly handles.
const longestRun = 1 << 15

// need panics if x has fewer than n elements.
func need[T any](x []T, n int) {
	if uint(len(x)) < uint(n) {
		panic("kernel: slice is too short")
	}
}

// needAll panics if any of the vectors has fewer than n elements.
func needAll(n int, vectors ...[]float64) {
	for _, x := range vectors {
		need(x, n)
	}
}

// runAt is the part of x that one call into assembly handles, from element i.
func runAt(x []float64, i int) []float64 { return x[i:min(i+longestRun, len(x))] }

// Dot returns x·y over the length of x.
func Dot(x, y []float64) float64 {
	need(y, len(x))
	var total float64
	for ; len(x) > longestRun; x, y = x[longestRun:], y[longestRun:] {
		total += dot(x[:longestRun], y)
	}
	return total + dot(x, y)
}

// Sum returns the sum of x.
func Sum(x []float64) float64 {
	var total float64
	for ; len(x) > longestRun; x = x[longestRun:] {
		total += sum(x[:longestRun])
	}
	return total + sum(x)
}

// Axpy adds alpha·x to y, over the length of x.
func Axpy(alpha float64, x, y []float64) {
	need(y, len(x))
	for ; len(x) > longestRun; x, y = x[longestRun:], y[longestRun:] {
		axpy(alpha, x[:longestRun], y)
	}
	axpy(alpha, x, y)
}

// Mul sets dst, which may be x or y, to their elementwise product over the length of x.
func Mul(dst, x, y []float64) {
	need(dst, len(x))
	need(y, len(x))
	for ; len(x) > longestRun; dst, x, y = dst[longestRun:], x[longestRun:], y[longestRun:] {
		mul(dst, x[:longestRun], y)
	}
	mul(dst, x, y)
}

// Add sets dst, which may be x or y, to their sum over the length of x.
func Add(dst, x, y []float64) {
	needAll(len(x), dst, y)
	for i := 0; i < len(x); i += longestRun {
		add(dst[i:], runAt(x, i), y[i:])
	}
}

// WeightedDistance returns Σ w·(x − y)² over the length of w.
func WeightedDistance(w, x, y []float64) float64 {
	needAll(len(w), x, y)
	var total float64
	for i := 0; i < len(w); i += longestRun {
		total += weightedDistance(runAt(w, i), x[i:], y[i:])
	}
	return total
}

func dotGo(x, y []float64) float64 {
	var s0, s1, s2, s3 float64
	for ; len(x) >= 4 && len(y) >= 4; x, y = x[4:], y[4:] {
		s0 += x[0] * y[0]
		s1 += x[1] * y[1]
		s2 += x[2] * y[2]
		s3 += x[3] * y[3]
	}
	for i, v := range x {
		s0 += v * y[i]
	}
	return (s0 + s1) + (s2 + s3)
}

func sumGo(x []float64) float64 {
	var s0, s1, s2, s3 float64
	for ; len(x) >= 4; x = x[4:] {
		s0, s1, s2, s3 = s0+x[0], s1+x[1], s2+x[2], s3+x[3]
	}
	for _, v := range x {
		s0 += v
	}
	return (s0 + s1) + (s2 + s3)
}

func axpyGo(alpha float64, x, y []float64) {
	y = y[:len(x)]
	for i, v := range x {
		y[i] += alpha * v
	}
}

func mulGo(dst, x, y []float64) {
	dst, y = dst[:len(x)], y[:len(x)]
	for i, v := range x {
		dst[i] = v * y[i]
	}
}

func addGo(dst, x, y []float64) {
	dst, y = dst[:len(x)], y[:len(x)]
	for i, v := range x {
		dst[i] = v + y[i]
	}
}

func weightedDistanceGo(w, x, y []float64) (total float64) {
	x, y = x[:len(w)], y[:len(w)]
	for i, weight := range w {
		difference := x[i] - y[i]
		total += weight * difference * difference
	}
	return total
}

// Prefetch starts to load x into the second-level cache, and does not wait for it.
func Prefetch(x []float64) { prefetch(x) }

func prefetchGo([]float64) {}
