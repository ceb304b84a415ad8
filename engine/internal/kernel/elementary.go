package kernel

import "math"

// Exp sets dst, which may be x, to eˣ over the length of x. It is within 2 ulp.
func Exp(dst, x []float64) {
	need(dst, len(x))
	for ; len(x) > longestRun; dst, x = dst[longestRun:], x[longestRun:] {
		exp(dst, x[:longestRun])
	}
	exp(dst, x)
}

// Log1p sets dst, which may be x, to log(1+x) over the length of x. It is within 2 ulp.
func Log1p(dst, x []float64) {
	need(dst, len(x))
	for ; len(x) > longestRun; dst, x = dst[longestRun:], x[longestRun:] {
		log1p(dst, x[:longestRun])
	}
	log1p(dst, x)
}

func expGo(dst, x []float64) {
	for i, v := range x {
		if v > 709 {
			// On amd64 math.Exp overflows from 709.44, before eˣ does. The
			// shift is ln 2, rounded so that subtracting it is exact.
			const shift = 0x1.62e42fefa4p-1
			half := math.Exp(v - shift)
			dst[i] = 2 * (half + half*(shift-math.Ln2))
		} else {
			dst[i] = math.Exp(v)
		}
	}
}

func log1pGo(dst, x []float64) {
	for i, v := range x {
		dst[i] = math.Log1p(v)
	}
}
