package engine_test

import (
	"cmp"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"slices"
	"strings"
	"testing"

	"github.com/twometric/twometric/engine"
	"github.com/twometric/twometric/internal/matrix"
)

// randomMatrix is dense if perRow is 0.
func randomMatrix(t *testing.T, rows, columns, perRow int) *engine.Matrix {
	random := rand.New(rand.NewPCG(1, uint64(columns)))
	data := make([]float64, rows*cmp.Or(perRow, columns))
	for k := range data {
		data[k] = random.NormFloat64()
	}
	m, err := engine.NewDense(rows, columns, data)
	if perRow > 0 {
		indices, indptr := make([]int32, len(data)), make([]int, rows+1)
		for k := range indices {
			stride := columns / perRow
			indices[k], indptr[k/perRow+1] = int32(k%perRow*stride+random.IntN(stride)), k+1
		}
		m, err = engine.NewCSR(rows, columns, data, indices, indptr)
	}
	if err != nil {
		t.Fatal(err)
	}
	return m
}

// heapBytes is all the heap ever mapped, which never shrinks, so it is the peak.
func heapBytes() (sum int64) {
	for _, class := range []string{"objects", "unused", "free", "released"} {
		sample := []metrics.Sample{{Name: "/memory/classes/heap/" + class + ":bytes"}}
		metrics.Read(sample)
		sum += int64(sample[0].Value.Uint64())
	}
	return sum
}

func TestTheUsualMemoryCoversThePeakWithinThreeTimes(t *testing.T) {
	const threads, childMark = 2, "MEMORY_TEST_CHILD"
	type p = engine.Problem
	type o = engine.Options
	for _, c := range []struct {
		name                         string
		rows, columns, perRow, batch int
		problem                      p
		options                      o
	}{
		{"tall", 200_000, 20, 0, 0, p{Loss: engine.Huber, Intercept: true}, o{}},
		{"auto scale", 100_000, 40, 0, 0, p{Loss: engine.Huber, AutoLossScale: true, Intercept: true}, o{}},
		{"square", 2000, 1500, 0, 0, p{}, o{Metric: engine.Newton}},
		{"path", 200, 20_000, 0, 0, p{Path: &engine.Path{Count: 20}}, o{}},
		{"cv", 20_000, 200, 0, 0, p{CV: &engine.CV{}, Path: &engine.Path{Count: 5}}, o{}},
		{"batch", 2000, 500, 0, 200, p{Lower: []float64{0}}, o{}},
		{"classes", 20_000, 100, 0, 0, p{Loss: engine.Multinomial, Intercept: true, Gamma: 20}, o{}},
		{"many classes", 4000, 10, 0, 0, p{Loss: engine.Multinomial, Intercept: true, Ridge: 1}, o{}},
		{"sparse classes", 20_000, 20_000, 30, 0, p{Loss: engine.Multinomial, Intercept: true, Gamma: 0.3, GammaIsRatio: true}, o{}},
		{"cox", 50_000, 100, 0, 0, p{Loss: engine.Cox, Events: slices.Repeat([]float64{1}, 50_000)}, o{Metric: engine.Newton}},
		{"sparse lasso", 20_000, 50_000, 30, 0, p{Gamma: 0.3, GammaIsRatio: true}, o{}},
		{"categories", 200_000, 400, 8, 0, p{Loss: engine.Huber, Intercept: true, CV: &engine.CV{Folds: 3}, Path: &engine.Path{Count: 10}}, o{}},
		{"sparse path", 20_000, 20_000, 60, 0, p{Loss: engine.Huber, Path: &engine.Path{Count: 10, MinRatio: 0.2}}, o{}},
		{"sparse", 100_000, 50_000, 10, 0, p{Lower: []float64{0}}, o{Metric: engine.NewtonCG, MaxIterations: 10}},
		{"wide", 20_000, 300_000, 30, 0, p{Ridge: 1}, o{Metric: engine.LBFGS, MaxIterations: 15}},
		{"curve", 30_000, 30_000, 1, 0, p{Constraints: &engine.Constraints{Lower: []float64{0}}}, o{MaxIterations: 3}},
		{"variation", 50_000, 50_000, 1, 0, p{Gamma: 2}, o{}},
		{"quantile", 50_000, 40, 0, 0, p{Loss: engine.Quantile, Intercept: true}, o{}},
	} {
		t.Run(c.name, func(t *testing.T) {
			if os.Getenv(childMark) == "" { // Only a new process has an untouched heap.
				child := exec.CommandContext(t.Context(), os.Args[0], "-test.v", "-test.run=^"+strings.ReplaceAll(t.Name(), "/", "$/^")+"$")
				child.Env = append(os.Environ(), childMark+"=1")
				output, err := child.CombinedOutput()
				if t.Logf("%s", output); err != nil {
					t.Fatal(err)
				}
				return
			}
			debug.SetGCPercent(10) // As near the memory limit, garbage does not pile up.
			runtime.GOMAXPROCS(threads)
			before := heapBytes()
			if c.problem.A = randomMatrix(t, c.rows, c.columns, c.perRow); c.batch > 0 {
				c.problem.BBatch = randomMatrix(t, c.rows, c.batch, 0)
			} else {
				c.problem.B = randomMatrix(t, c.rows, 1, 0).Storage().Values
			}
			for i := 0; i < c.rows && (c.problem.Loss == engine.Multinomial || c.problem.Loss == engine.Cox); i++ {
				if c.problem.B[i] = min(math.Floor(3*math.Abs(c.problem.B[i])), 5); c.name == "many classes" {
					c.problem.B[i] = float64(i % 200)
				}
			}
			if ones := c.problem.A.Storage().Values; c.name == "categories" {
				for k := range ones {
					ones[k] = 1
				}
			}
			if c.problem.Constraints != nil {
				c.problem.A, c.problem.Constraints.A = stencil(t, c.rows, 1), stencil(t, c.rows, 1, -2, 1)
			}
			if c.name == "variation" {
				c.problem.A, c.problem.PenaltyMatrix = stencil(t, c.rows, 1), stencil(t, c.rows, 1, -1)
			}
			estimate := engine.EstimateMemory(c.problem, c.options, c.problem.A.Shape(), c.problem.BBatch.Shape()).Usual
			c.options.MemoryBytes = estimate
			if result := solve(t, c.problem, c.options); c.problem.Constraints != nil && result.Status != engine.Converged {
				t.Errorf("%s, so the budget had no room for the factor", result.Status)
			}
			peak := heapBytes() - before
			t.Logf("peak %d MiB, estimate %d MiB, ratio %.1f", peak>>20, estimate>>20, float64(estimate)/float64(peak))
			if estimate < peak || estimate > 3*peak {
				t.Error("the estimate is not from one to three times the peak")
			}
		})
	}
}

func TestMemoryEstimatesAscendForAnyShape(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for range 1000 {
		a := engine.Shape{Rows: 1 << random.IntN(31), Columns: 1 << random.IntN(31), Entries: random.IntN(1 << 30), Sparse: true}
		options := engine.Options{Metric: oneOf(random, "", engine.Newton, engine.LBFGS), Threads: 1 + random.IntN(32)}
		m := engine.EstimateMemory(engine.Problem{}, options, a, engine.Shape{Columns: random.IntN(20)})
		if m.Least < int64(12*a.Entries) || m.Usual < m.Least || m.Most < m.Usual {
			t.Fatalf("%+v with %+v: %+v", a, options, m)
		}
	}
}

func TestATightBudgetIteratesWhereAnAmpleOneFactorises(t *testing.T) {
	rng := seeded(1)
	a := randomTable(rng, 760, 700, 1) // Nearly square, so conjugate gradients are slow.
	p := engine.Problem{A: a.matrix(t, matrix.ColumnMajor), B: normals(rng, len(a)), Gammas: []float64{1, 0.5, 0.1}}
	memory := engine.EstimateMemory(p, engine.Options{}, p.A.Shape(), engine.Shape{})
	for budget, want := range map[int64]engine.Metric{memory.Least: engine.NewtonCG, memory.Most: engine.Newton} {
		last := solve(t, p, engine.Options{MemoryBytes: budget}).Solutions[2]
		if last.Metric != want {
			t.Errorf("with %d bytes the metric is %s, want %s", budget, last.Metric, want)
		}
		requireStationary(t, a, engine.Problem{B: p.B, Gamma: 0.1}, &last)
	}
}

func TestAWideLassoFitsASmallContainer(t *testing.T) {
	const forSolves = 100 << 20 // Half of 200 MiB.
	shape := engine.Shape{Rows: 71, Columns: 4088, Entries: 71 * 4088}
	for _, p := range []engine.Problem{{Gamma: 1, Intercept: true}, {CV: &engine.CV{}, Intercept: true}} {
		if need := engine.EstimateMemory(p, engine.Options{Threads: 2}, shape, engine.Shape{}); need.Usual > forSolves {
			t.Errorf("with cv %v it needs %+v", p.CV, need)
		}
	}
}
