package family_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/twometric/twometric/engine/internal/family"
)

// A subject is a loss, its definition, and some targets that it takes.
type subject struct {
	family.Family
	definition func(z, b float64) float64
	targets    []float64
}

var subjects = map[string]subject{
	"squares":       {family.Squares{}, func(r, _ float64) float64 { return r * r / 2 }, []float64{-2, 0, 3}},
	"logistic":      {family.Logistic{}, func(z, y float64) float64 { return math.Log1p(math.Exp(-y * z)) }, []float64{-1, 1}},
	"poisson":       {family.Poisson{}, func(z, b float64) float64 { return math.Exp(z) - b*z }, []float64{0, 0.5, 7}},
	"cauchy":        {family.Cauchy{Scale: 3}, func(r, _ float64) float64 { return 4.5 * math.Log1p(r*r/9) }, []float64{1}},
	"binomial":      {family.Binomial{}, func(z, b float64) float64 { return b*math.Log1p(math.Exp(-z)) + (1-b)*math.Log1p(math.Exp(z)) }, []float64{0, 0.3, 1}},
	"tweedie":       {family.Tweedie{Power: 1.25}, func(z, b float64) float64 { return math.Exp(0.75*z)/0.75 + b*math.Exp(-z/4)*4 }, []float64{0, 0.5, 7}},
	"gamma":         {family.Tweedie{Power: 2}, func(z, b float64) float64 { return z + b*math.Exp(-z) }, []float64{0.5, 7}},
	"squared_hinge": {family.SquaredHinge{}, func(z, y float64) float64 { return math.Pow(max(0, 1-y*z), 2) / 2 }, []float64{-1, 1}},
	"huber": {family.Huber{Scale: 1.5}, func(r, _ float64) float64 {
		if math.Abs(r) <= 1.5 {
			return r * r / 2
		}
		return 1.5 * (math.Abs(r) - 0.75)
	}, []float64{1}},
	"quantile": {family.Quantile{Level: 0.75}, func(r, _ float64) float64 { return max(-0.75*r, 0.25*r) }, []float64{1}},
}

func at(l family.Family, z, b float64) (value, slope, curvature float64) {
	terms := newTerms(1)
	l.Evaluate([]float64{z}, []float64{b}, terms)
	return terms.Value[0], terms.Slope[0], terms.Curvature[0]
}

// forEachLoss runs a test on an odd number of samples, so that vector kernels have a tail.
func forEachLoss(t *testing.T, test func(t *testing.T, s subject, z, b []float64)) {
	for name, s := range subjects {
		rng := rand.New(rand.NewPCG(1, 2))
		z, b := make([]float64, 203), make([]float64, 203)
		for i := 1; i < len(z); i++ {
			z[i] = 3 * rng.NormFloat64()
		}
		for i := range b {
			b[i] = s.targets[rng.IntN(len(s.targets))]
		}
		t.Run(name, func(t *testing.T) { test(t, s, z, b) })
	}
}

func near(got, want, tolerance float64) bool {
	return math.Abs(got-want) <= tolerance*(1+math.Abs(want))
}

func TestTermsMatchTheDefinitionAndItsFiniteDifferences(t *testing.T) {
	forEachLoss(t, func(t *testing.T, s subject, z, b []float64) {
		const h = 1e-4
		terms := newTerms(len(z))
		s.Evaluate(z[:70], b[:70], terms.Slice(0, 70))
		s.Evaluate(z[70:], b[70:], terms.Slice(70, len(z)))
		for i := range z {
			below, here, above := s.definition(z[i]-h, b[i]), s.definition(z[i], b[i]), s.definition(z[i]+h, b[i])
			slope, curvature := (above-below)/(2*h), (above-2*here+below)/(h*h)
			if s.Traits().Kinked && z[i] == 0 {
				// Differences across the kink mean nothing. Any slope between those of its sides will do.
				slope, curvature = min(max(terms.Slope[i], (here-below)/h), (above-here)/h), 0
			}
			if !near(terms.Value[i], here, 1e-14) || !near(terms.Slope[i], slope, 1e-7) || !near(terms.Curvature[i], curvature, 1e-5) {
				t.Errorf("at z = %v, b = %v: got %v, %v, %v; want %v, %v, %v",
					z[i], b[i], terms.Value[i], terms.Slope[i], terms.Curvature[i], here, slope, curvature)
			}
		}
	})
}

func TestTailsKeepTheirRelativeAccuracy(t *testing.T) {
	for _, c := range []struct {
		loss               family.Family
		z, b, value, slope float64
	}{
		{family.Logistic{}, 600, 1, math.Exp(-600), -math.Exp(-600)},
		{family.Logistic{}, 1e300, -1, 1e300, 1},
		{family.Logistic{}, math.Copysign(0, -1), 1, math.Ln2, -0.5},
		{family.Poisson{}, -1e4, 2, 2e4, -2},
		{family.Huber{Scale: 2}, -1e300, 0, 2e300, -2},
		{family.Cauchy{Scale: 1e100}, 1e-100, 0, 0.5e-200, 1e-100},
	} {
		if value, slope, _ := at(c.loss, c.z, c.b); !near(value/c.value, 1, 1e-14) || !near(slope/c.slope, 1, 1e-14) {
			t.Errorf("%T at %v: got %v and %v, want %v and %v", c.loss, c.z, value, slope, c.value, c.slope)
		}
	}
}

// The conjugate at u = ℓ′(y) is uy − ℓ(y), so the gap at z is ℓ's height above its tangent at y.
func TestFenchelGapIsTheHeightAboveATangent(t *testing.T) {
	forEachLoss(t, func(t *testing.T, s subject, z, b []float64) {
		convex, ok := s.Family.(family.Convex)
		if _, isCauchy := s.Family.(family.Cauchy); ok == isCauchy {
			t.Fatalf("it implements Convex: %v", ok)
		}
		for i := 0; ok && i < len(z); i++ {
			for _, y := range []float64{z[i], z[len(z)-1-i]} {
				value, u, _ := at(s.Family, y, b[i])
				here := s.definition(z[i], b[i])
				if got, want := convex.FenchelGap(z[i], b[i], here, u), here-value-u*(z[i]-y); got < 0 || !near(got, want, 1e-9) {
					t.Errorf("at z = %v, b = %v, u = %v: got %v, want %v", z[i], b[i], u, got, want)
				}
			}
		}
	})
}

func TestFenchelGapIsFiniteExactlyUpToTheEdgeOfItsDomain(t *testing.T) {
	const z = 0.5
	for _, c := range []struct {
		name                        string
		b, edge, outward, conjugate float64
	}{
		{"huber", 0, 1.5, 1, 1.125}, {"huber", 0, -1.5, -1, 1.125},
		{"logistic", 1, 0, 1, 0}, {"logistic", 1, -1, -1, 0}, {"logistic", -1, 1, 1, 0},
		{"binomial", 0.25, 0.75, 1, 0}, {"binomial", 0.25, -0.25, -1, 0}, {"tweedie", 0, 0, -1, 0}, {"squared_hinge", 1, 0, 1, 0},
		{"poisson", 3, -3, -1, 0}, {"poisson", 0, 0, -1, 0}, {"quantile", 0, 0.25, 1, 0}, {"quantile", 0, -0.75, -1, 0},
	} {
		s := subjects[c.name]
		gap, value := s.Family.(family.Convex).FenchelGap, s.definition(z, c.b)
		on, beyond := gap(z, c.b, value, c.edge), gap(z, c.b, value, c.edge+c.outward*1e-12)
		if !near(on, value+c.conjugate-c.edge*z, 1e-14) || !math.IsInf(beyond, 1) {
			t.Errorf("%+v: %v on the edge, and %v beyond it", c, on, beyond)
		}
	}
}

func TestSafeNewtonStepIsOfTheSizeOfItsStart(t *testing.T) {
	forEachLoss(t, func(t *testing.T, s subject, z, b []float64) {
		for i := range z {
			_, slope, curvature := at(s.Family, z[i], b[i])
			var one [1]float64
			s.SafeCurvatures(one[:], z[i:], b[i:], []float64{slope})
			safe := max(curvature, one[0])
			if step := slope / safe; !(safe > 0) || !(math.Abs(step) <= 4+2*math.Abs(z[i])+1e-12) {
				t.Errorf("from z = %v, b = %v: curvature %v gives the step %v", z[i], b[i], safe, step)
			}
		}
	})
}

func TestLocationIsTheBestConstant(t *testing.T) {
	weights := []float64{2, 0, 0.5, 1}
	for _, c := range []struct {
		loss family.Family
		b    []float64
		want float64
	}{
		{family.Squares{}, []float64{1, 100, 6, 2}, 2},
		{family.Logistic{}, []float64{1, 1, -1, 1}, math.Log(6)},
		{family.Poisson{}, []float64{1, 100, 6, 2}, math.Ln2},
		{family.Quantile{Level: 0.5}, []float64{1, 100, 6, 2}, 1},
		{family.Quantile{Level: 0.75}, []float64{1, 100, 6, 2}, 2},
		{family.Quantile{Level: 0.99}, []float64{1, 100, 6, 2}, 6},
		{family.Logistic{}, []float64{1, -1, 1, 1}, 0}, // there is none, so any finite start will do
		{family.Poisson{}, []float64{0, 5, 0, 0}, 0},
	} {
		if got := c.loss.Location(c.b, weights); !near(got, c.want, 1e-15) {
			t.Errorf("%T of %v: got %v, want %v", c.loss, c.b, got, c.want)
		}
	}
}

func TestRecessionPointsWhereTheLossFallsForEver(t *testing.T) {
	for name, s := range subjects {
		for _, b := range s.targets {
			var got, want float64
			if receding, ok := s.Family.(family.Receding); ok {
				got = receding.Recession(b)
			}
			for _, sign := range []float64{-1, 1} {
				if s.definition(200*sign, b) < s.definition(100*sign, b) {
					want = sign
				}
			}
			if got != want {
				t.Errorf("%s with b = %v: got %v, want %v", name, b, got, want)
			}
		}
	}
}

func newTerms(m int) family.Terms {
	return family.Terms{Value: make([]float64, m), Slope: make([]float64, m), Curvature: make([]float64, m)}
}
