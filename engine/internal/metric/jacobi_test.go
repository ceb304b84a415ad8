package metric_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/twometric/twometric/engine/internal/design"
	"github.com/twometric/twometric/engine/internal/enginetest"
	"github.com/twometric/twometric/engine/internal/family"
	"github.com/twometric/twometric/engine/internal/metric"
	"github.com/twometric/twometric/engine/internal/objective"
	"github.com/twometric/twometric/engine/internal/smooth"
)

// countsOf returns a Poisson model of a sparse a. Its intercept is declared, or
// else is a column like any other, which nothing is centred by.
func countsOf(t *testing.T, a enginetest.Table, isDeclared bool) *objective.Objective {
	threads, ones := enginetest.Team(t), slices.Repeat([]float64{1}, len(a))
	if !isDeclared {
		a = append(a.Transposed(), ones).Transposed()
	}
	data := smooth.LinearData{A: design.New(threads, a.Source(enginetest.Layout{Sparse: true}), isDeclared), Family: family.Poisson{}}
	l, _, err := smooth.NewLinear(threads, data, ones)
	if err != nil {
		t.Fatal(err)
	}
	return enginetest.Objective(t, l, 0, 0, inf)
}

// productsToSolve counts the products of an accurate solve on free.
func productsToSolve(t *testing.T, f *objective.Objective, m metric.Metric, free []int) int {
	t.Helper()
	m.Begin(exact(free))
	q := only(free, enginetest.Normals(9, len(f.X), 1))
	_, bd := solve(t, m, free, q)
	enginetest.Near(t, "B·d + q", 1e-6, enginetest.Along(bd, 1, q), make([]float64, len(q))...)
	return int(math.Round(m.Seconds() / f.Smooth.NewHessian().ProductSeconds(free)))
}

// factorial has every combination of n factors at two levels. Its columns are
// orthogonal once centred, also under weights that are a product over the factors.
func factorial() enginetest.Table {
	a := enginetest.Zeros(1<<n, n)
	for i, row := range a {
		for j := range row {
			row[j] = float64(i >> j & 1 * (j + 1))
		}
	}
	return a
}

func TestCentringInvertsColumnsThatAreOrthogonalOnceCentred(t *testing.T) {
	f := countsOf(t, factorial(), true)
	m := metric.New(metric.NewtonCG, setup(t, f, inf))
	for step, free := range [][]int{{2, n, 0, 5}, f.All, {n, 7, 1}, f.All} {
		f.MoveTo(enginetest.Normals(uint64(step/2), n+1, 0.1))
		// The second product takes out what the least shift leaves.
		if got := productsToSolve(t, f, m, free); got < 1 || got > 2 {
			t.Errorf("%d products on %v", got, free)
		}
	}
}

func TestKeptDiagonalIsRenewedOnceStepsAddUp(t *testing.T) {
	f := countsOf(t, factorial(), true)
	m := metric.New(metric.NewtonCG, setup(t, f, inf))
	productsToSolve(t, f, m, f.All)
	// Each step changes a prediction by up to 0.2. Only a fresh preconditioner is exact.
	for step, want := range []bool{false, false, true, false, false, true} {
		to := slices.Clone(f.X)
		to[step] += 0.2 / float64(step+1)
		f.Try(f.All, to)
		f.Accept()
		if products := productsToSolve(t, f, m, f.All); (products <= 2) != want {
			t.Errorf("step %d took %d products, but that it is fresh should be %v", step, products, want)
		}
	}
}

func TestCentringSavesProductsOnCounts(t *testing.T) {
	a := enginetest.Random(1, 1500, 60)
	for _, row := range a {
		for j, v := range row {
			row[j] = math.Ceil(max(v, 0))
		}
	}
	products := func(isDeclared bool) int {
		f := countsOf(t, a, isDeclared)
		return productsToSolve(t, f, metric.New(metric.NewtonCG, setup(t, f, inf)), f.All)
	}
	if centred, plain := products(true), products(false); 5*centred > 4*plain {
		t.Errorf("%d products with centring, and %d without", centred, plain)
	}
}

func TestALongSolveEndsOnceItOvershoots(t *testing.T) {
	const size = 80
	a := enginetest.Random(3, size+2, size) // so nearly square that a solve is long
	for _, overshoots := range []bool{false, true} {
		f, asked := countsOf(t, a, true), 0
		m, plan := metric.New(metric.NewtonCG, setup(t, f, inf)), exact(f.All)
		plan.Overshoots = func([]int, []float64) bool {
			asked++
			return overshoots && asked == 2
		}
		m.Begin(plan)
		d, bd := solve(t, m, f.All, enginetest.Normals(9, size+1, 1))
		if asked < 2 || (asked == 2) != overshoots {
			t.Errorf("asked %d times, where overshooting is %v", asked, overshoots)
		}
		// Even a solve that is cut short must describe its step.
		enginetest.Near(t, "Curvature", 1e-8, []float64{m.Curvature(f.All, d) / enginetest.Dot(d, bd)}, 1)
	}
}

func TestTheLevelsOfFactorsCostFewProductsUnderARidge(t *testing.T) {
	const rows, factors, levels = 3000, 5, 6
	random := rand.New(rand.NewPCG(1, 1))
	a := enginetest.Zeros(rows, factors*levels)
	for _, row := range a {
		for k := range factors {
			row[k*levels+random.IntN(levels)] = 1
		}
	}
	products := func() int {
		f := countsOf(t, a, true)
		ridged := *f.Penalty
		ridged.Ridge = append(slices.Repeat([]float64{1e-2}, factors*levels), 0)
		for j := range factors * levels {
			ridged.Ridge[j] *= math.Pow(4, float64(j/levels))
		}
		f.SetPenalty(&ridged)
		return productsToSolve(t, f, metric.New(metric.NewtonCG, setup(t, f, inf)), f.All)
	}
	known := products()
	for _, row := range a { // The same columns, in an order that hides the factors.
		row[0], row[len(row)-1] = row[len(row)-1], row[0]
	}
	if hidden := products(); 3*known > 2*hidden {
		t.Errorf("%d products with the factors known, and %d without", known, hidden)
	}
}
