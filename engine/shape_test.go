package engine_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/twometric/twometric/engine"
)

// stencil has those entries in every place where they fit in a row of n.
func stencil(t *testing.T, n int, entries ...float64) *engine.Matrix {
	t.Helper()
	starts, count := []int{0}, n+1-len(entries)
	var columns []int32
	for i := range count {
		for e := range entries {
			columns = append(columns, int32(i+e))
		}
		starts = append(starts, len(columns))
	}
	a, err := engine.NewCSR(count, n, slices.Repeat(entries, count), columns, starts)
	if err != nil {
		t.Fatal(err)
	}
	return a
}

func requireCurve(t *testing.T, b, want []float64, entries ...float64) {
	t.Helper()
	p := engine.Problem{A: stencil(t, len(b), 1), B: b, Constraints: &engine.Constraints{A: stencil(t, len(b), entries...), Lower: []float64{0}}}
	result := solve(t, p, engine.Options{})
	if result.Status != engine.Converged || !slices.EqualFunc(result.X, want, func(u, v float64) bool { return math.Abs(u-v) < 1e-6 }) {
		t.Errorf("%s with x from %v, want it from %v", result.Status, result.X[:3], want[:3])
	}
	if *result.DualityGap > 1e-6*result.Objective {
		t.Errorf("the gap %v does not prove %v", *result.DualityGap, result.Objective)
	}
}

func TestRisingCurveIsThatOfPoolingAdjacentViolators(t *testing.T) {
	b := normals(seeded(1), 2000)
	var pools []struct{ sum, count float64 }
	for i := range b {
		b[i] += float64(i) / 500
		last := struct{ sum, count float64 }{b[i], 1}
		for k := len(pools) - 1; k >= 0 && pools[k].sum/pools[k].count >= last.sum/last.count; k-- {
			last.sum, last.count, pools = last.sum+pools[k].sum, last.count+pools[k].count, pools[:k]
		}
		pools = append(pools, last)
	}
	var want []float64
	for _, pool := range pools {
		want = append(want, slices.Repeat([]float64{pool.sum / pool.count}, int(pool.count))...)
	}
	requireCurve(t, b, want, -1, 1)
}

// Every row binds, and a long chain of second differences is nearly dependent.
func TestConvexCurveThroughConcaveDataIsTheirLine(t *testing.T) {
	const n = 20_000
	places, b, want := make([]float64, n), make([]float64, n), make([]float64, n)
	for i := range n {
		places[i] = float64(i) / n
		b[i] = math.Sin(3 * places[i])
	}
	intercept, slope := stat.LinearRegression(places, b, nil, false)
	for i, place := range places {
		want[i] = intercept + slope*place
	}
	requireCurve(t, b, want, 1, -2, 1)
}
