package kernel

import (
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"
)

func (f fixture) labels(n int) []float64 {
	y := f.vector(n)
	for i, v := range y {
		y[i] = math.Copysign(1, v)
	}
	return y
}

func TestLogisticMatchesItsTwin(t *testing.T) {
	eachVariant(t, func(f fixture) {
		for _, n := range vectorLengths() {
			value, slope, curvature, z, y := f.vector(n), f.vector(n), f.vector(n), f.vector(n), f.labels(n)
			want := make([]float64, 3*n)
			logisticGo(want, want[n:], want[2*n:], z, y)
			Logistic(value, slope, curvature, z, y)
			f.expect("Logistic", slices.Concat(value, slope, curvature), want)
		}
	})
}

// exactLogistic returns the value, slope and curvature for the label 1.
func exactLogistic(z float64) [3]*big.Float {
	e := exactExp(-z)
	right := exact(1).Quo(exact(1), exact(1).Add(exact(1), e))
	wrong := exact(1).Mul(e, right)
	rounded, _ := e.Float64()
	value := exact(0).Sub(e, exact(rounded))
	value.Add(value.Mul(value, right), exactLog1p(rounded))
	return [3]*big.Float{value, exact(0).Neg(wrong), exact(0).Mul(wrong, right)}
}

func TestLogisticIsAccurate(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 8))
	z := []float64{math.Ln2, -math.Ln2, 720, 744, 800}
	for range 400 {
		u := 2*random.Float64() - 1
		z = append(z, u, 4*u, 40*u, 700*u, math.Ldexp(u, -random.IntN(60)))
	}
	want := make([][3]*big.Float, len(z))
	for i, v := range z {
		want[i] = exactLogistic(v)
	}
	eachVariant(t, func(f fixture) {
		got := [3][]float64{f.vector(len(z)), f.vector(len(z)), f.vector(len(z))}
		Logistic(got[0], got[1], got[2], z, slices.Repeat([]float64{1}, len(z)))
		for k, limit := range []float64{3, 4, 6} {
			var worst float64
			for i := range z {
				worst = max(worst, ulps(got[k][i], want[i][k]))
			}
			f.Logf("derivative %d: at most %.2f ulp", k, worst)
			if worst > limit {
				f.Fail()
			}
		}
	})
}

func TestLogisticSpecialValues(t *testing.T) {
	inf, nan, minusZero := math.Inf(1), math.NaN(), math.Copysign(0, -1)
	eachVariant(t, func(f fixture) {
		for _, y := range []float64{1, -1} {
			for _, c := range []struct{ margin, value, slope, curvature float64 }{
				{0, math.Ln2, -0.5, 0.25},
				{minusZero, math.Ln2, -0.5, 0.25},
				{1e300, 0, minusZero, 0},
				{-1e300, 1e300, -1, 0},
				{inf, nan, minusZero, 0},
				{-inf, inf, -1, 0},
				{nan, nan, nan, nan},
			} {
				got, want := f.vector(3), []float64{c.value, y * c.slope, c.curvature}
				Logistic(got, got[1:], got[2:], []float64{y * c.margin}, []float64{y})
				if !slices.EqualFunc(got, want, identical) {
					f.Errorf("label %v, margin %v: got %v, want %v", y, c.margin, got, want)
				}
			}
		}
	})
}

func TestWeighMatchesItsTwin(t *testing.T) {
	eachVariant(t, func(f fixture) {
		for _, n := range vectorLengths() {
			residual, w, value, slope, curvature := f.vector(n), f.vector(n), f.vector(n), f.vector(n), f.vector(n)
			for i := range w {
				if f.random.IntN(4) == 0 {
					w[i], value[i], slope[i], curvature[i] = math.Copysign(0, w[i]), math.Inf(1), math.NaN(), math.Inf(-1)
				}
			}
			want := slices.Concat(residual, value, slope, curvature)
			wantValue, wantSlope, wantCurvature := weighGo(want, w, want[n:], want[2*n:], want[3*n:])
			v, s, c := Weigh(residual, w, value, slope, curvature)
			f.expect("sums", []float64{v, s, c}, []float64{wantValue, wantSlope, wantCurvature})
			f.expect("terms", slices.Concat(residual, value, slope, curvature), want)
		}
	})
}

func TestChangeMatchesItsTwin(t *testing.T) {
	eachVariant(t, func(f fixture) {
		for _, n := range vectorLengths() {
			w, dz, z, value := f.vector(n), f.vector(n), f.vector(n), f.vector(n)
			oldValue, oldSlope, oldCurvature := f.vector(n), f.vector(n), f.vector(n)
			for i := range w {
				// So large a z makes the rounding about as large as the disagreement.
				w[i], z[i] = max(w[i], 0), 4*z[i]/taylorTolerance
			}
			wantSum, wantLongest := changeGo(w, dz, z, value, oldValue, oldSlope, oldCurvature)
			sum, longest := Change(w, dz, z, value, oldValue, oldSlope, oldCurvature)
			f.expect("Change", []float64{sum, longest}, []float64{wantSum, wantLongest})
		}
	})
}

func TestChangeOfOneSample(t *testing.T) {
	inf, nan := math.Inf(1), math.NaN()
	eachVariant(t, func(f fixture) {
		for name, c := range map[string]struct{ w, dz, value, sum, longest float64 }{
			"lost to rounding": {2, -0x1p-70, -1, -0x3p-69, 0x1p-70},
			"at the tolerance": {1, 0, taylorTolerance - 1, 0, 0},
			"beyond it":        {1, 0, 2*taylorTolerance - 1, 2 * taylorTolerance, 0},
			"no weight":        {0, 5, 4, 0, 0},
			"overflow":         {1, 5, inf, inf, 5},
			"no value":         {1, 5, nan, nan, 5},
			"no step":          {1, nan, 4, 5, 0},
		} {
			sum, longest := Change([]float64{c.w}, []float64{c.dz}, []float64{0}, []float64{c.value}, []float64{-1}, []float64{3}, []float64{1})
			if !identical(sum, c.sum) || longest != c.longest {
				f.Errorf("%s: got %v and %v, want %v and %v", name, sum, longest, c.sum, c.longest)
			}
		}
	})
}

func BenchmarkSamples(b *testing.B) {
	const n = 512
	random := rand.New(rand.NewPCG(1, 2))
	vector := func() []float64 { return make([]float64, n) }
	w, z, y, residual, value, slope, curvature := vector(), vector(), vector(), vector(), vector(), vector(), vector()
	for i := range z {
		w[i], z[i], y[i] = random.Float64(), random.NormFloat64(), float64(2*random.IntN(2)-1)
	}
	measure := func(name string, call func()) {
		for _, variant := range Variants() {
			b.Run(name+"/"+variant.String(), func(b *testing.B) {
				defer Use(variant)()
				for b.Loop() {
					call()
				}
				b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*n), "ns/element")
			})
		}
	}
	measure("Logistic", func() { Logistic(value, slope, curvature, z, y) })
	measure("Weigh", func() { Weigh(residual, w, value, slope, curvature) })
	measure("Change", func() { Change(w, z, y, residual, value, slope, curvature) })
}
