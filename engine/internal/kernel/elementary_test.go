package kernel

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"
)

const exactBits = 160

func exact(x float64) *big.Float { return big.NewFloat(x).SetPrec(exactBits) }

// exactExpm1 sums the series for x/2¹², and doubles the argument by (1+y)² - 1 = y(y+2).
func exactExpm1(x float64) *big.Float {
	const halvings = 12
	small := exact(x).SetMantExp(exact(x), -halvings)
	y, term := exact(0), exact(1)
	for n := 1.0; n < 25; n++ {
		y.Add(y, term.Quo(term.Mul(term, small), exact(n)))
	}
	for range halvings {
		y.Mul(y, term.Add(y, exact(2)))
	}
	return y
}

func exactExp(x float64) *big.Float {
	y := exactExpm1(math.Abs(x))
	if y.Add(y, exact(1)); x < 0 {
		y.Quo(exact(1), y)
	}
	return y
}

// exactLog1p takes a Newton step from the library's answer.
func exactLog1p(x float64) *big.Float {
	guess := math.Log1p(x)
	step := exactExpm1(guess)
	step.Quo(step.Sub(step, exact(x)), exactExp(guess))
	return step.Sub(exact(guess), step)
}

func ulps(got float64, want *big.Float) float64 {
	rounded, _ := want.Float64()
	if math.IsNaN(got) {
		return math.Inf(1)
	}
	if got == rounded {
		return 0
	}
	size := min(math.Abs(rounded), math.Nextafter(math.MaxFloat64, 0))
	difference := exact(got).Sub(exact(got), want)
	distance, _ := difference.Quo(difference, exact(math.Nextafter(size, math.Inf(1))-size)).Float64()
	return math.Abs(distance)
}

func expectWithinTwoUlp(t *testing.T, function func(dst, x []float64), oracle func(float64) *big.Float, x []float64) {
	want := make([]*big.Float, len(x))
	for i, v := range x {
		want[i] = oracle(v)
	}
	eachVariant(t, func(f fixture) {
		got, worst, at := f.vector(len(x)), 0.0, 0
		function(got, x)
		for i := range x {
			if distance := ulps(got[i], want[i]); distance > worst {
				worst, at = distance, i
			}
		}
		f.Logf("at most %.2f ulp, at %v", worst, x[at])
		if worst > 2 {
			f.Fail()
		}
	})
}

func TestExpIsAccurate(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	x := []float64{709.782712893384, 709.7827128933841, -745.1332191019411, -745.1332191019412}
	for range 2000 {
		u := 2*random.Float64() - 1
		x = append(x, u, 40*u, 760*u, -727+20*u, 709.5+u, math.Ldexp(u, -random.IntN(80)))
	}
	expectWithinTwoUlp(t, Exp, exactExp, x)
}

func TestLog1pIsAccurate(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	x := []float64{math.MaxFloat64, math.SmallestNonzeroFloat64, math.Sqrt2 - 1, 0x1p53, 0x1p-53, 0x1p-53 - 1}
	for range 1500 {
		u, scale := random.Float64(), random.IntN(60)
		x = append(x, u, -u, 4*u, math.Ldexp(u, scale), math.Ldexp(u, -scale), math.Ldexp(-u, -scale), math.Ldexp(u, random.IntN(2090)-1070))
	}
	expectWithinTwoUlp(t, Log1p, exactLog1p, x)
}

func TestElementarySpecialValues(t *testing.T) {
	inf, nan, minusZero := math.Inf(1), math.NaN(), math.Copysign(0, -1)
	eachVariant(t, func(f fixture) {
		expect := func(name string, function func(dst, x []float64), x, want []float64) {
			got := make([]float64, len(x))
			function(got, x)
			for i, y := range got {
				if !identical(y, want[i]) {
					f.Errorf("%s(%v) = %v, want %v", name, x[i], y, want[i])
				}
			}
		}
		expect("Exp", Exp, []float64{0, minusZero, 710, 1e300, inf, -746, -1e300, -inf, nan}, []float64{1, 1, inf, inf, inf, 0, 0, 0, nan})
		expect("Log1p", Log1p, []float64{0, minusZero, inf, -1, -1.5, -1e300, -inf, nan}, []float64{0, minusZero, inf, -inf, nan, nan, nan, nan})
	})
}

func TestElementaryInPlaceAtAnyLength(t *testing.T) {
	eachVariant(t, func(f fixture) {
		for _, n := range []int{0, 1, 2, 3, 4, 5, 7, 8, 9, 15, 17, longestRun + 3} {
			x, want := f.vector(n), make([]float64, n)
			for i, v := range x {
				want[i] = math.Log1p(math.Exp(v))
			}
			Exp(x, x)
			Log1p(x, x)
			f.expect("Log1p of Exp", x, want)
		}
	})
}

func BenchmarkElementary(b *testing.B) {
	random := rand.New(rand.NewPCG(1, 2))
	x, y := make([]float64, 4096), make([]float64, 4096)
	for i := range x {
		x[i] = 2 * random.Float64()
	}
	measure := func(name string, function func(dst, x []float64)) {
		for _, variant := range Variants() {
			b.Run(name+"/"+variant.String(), func(b *testing.B) {
				defer Use(variant)()
				for b.Loop() {
					function(y, x)
				}
				b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*len(x)), "ns/element")
			})
		}
	}
	measure("Exp", Exp)
	measure("Log1p", Log1p)
}
