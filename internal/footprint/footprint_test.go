package footprint

import (
	"cmp"
	"math/rand/v2"
	"os"
	"os/exec"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"strings"
	"testing"

	"github.com/twometric/twometric/engine"
)

// matrix is dense if perRow is 0.
func matrix(t *testing.T, rows, columns, perRow int) *engine.Matrix {
	random := rand.New(rand.NewPCG(1, uint64(columns)))
	data := make([]float64, rows*cmp.Or(perRow, columns))
	for k := range data {
		data[k] = random.NormFloat64()
	}
	m, err := engine.NewDense(rows, columns, data)
	if perRow > 0 {
		indices, indptr := make([]int32, len(data)), make([]int, rows+1)
		for k := range indices {
			band := columns / perRow
			indices[k], indptr[k/perRow+1] = int32(k%perRow*band+random.IntN(band)), k+1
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

func TestTheEstimateCoversThePeak(t *testing.T) {
	const threads, childMark = 2, "FOOTPRINT_TEST_CHILD"
	type p = engine.Problem
	type o = engine.Options
	for _, c := range []struct {
		name                         string
		rows, columns, perRow, batch int
		problem                      p
		options                      o
	}{
		{"tall", 200_000, 20, 0, 0, p{Loss: engine.Huber, Intercept: true}, o{}},
		{"square", 2000, 1500, 0, 0, p{}, o{Metric: engine.Newton}},
		{"path", 200, 20_000, 0, 0, p{Path: &engine.Path{Count: 20}}, o{}},
		{"cv", 20_000, 200, 0, 0, p{CV: &engine.CV{}, Path: &engine.Path{Count: 5}}, o{}},
		{"batch", 2000, 500, 0, 200, p{Lower: []float64{0}}, o{}},
		{"sparse", 100_000, 50_000, 10, 0, p{Lower: []float64{0}}, o{Metric: engine.NewtonCG, MaxIterations: 10}},
		{"wide", 20_000, 300_000, 30, 0, p{Ridge: 1}, o{Metric: engine.LBFGS, MaxIterations: 15}},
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
			if c.problem.A = matrix(t, c.rows, c.columns, c.perRow); c.batch > 0 {
				c.problem.BBatch = matrix(t, c.rows, c.batch, 0)
			} else {
				c.problem.B, _, _ = matrix(t, c.rows, 1, 0).Raw()
			}
			if _, err := engine.Solve(t.Context(), c.problem, c.options); err != nil {
				t.Fatal(err)
			}
			peak := heapBytes() - before
			estimate := Of(&c.problem, c.options, ShapeOf(c.problem.A), ShapeOf(c.problem.BBatch)).Bytes(threads)
			t.Logf("peak %d MiB, estimate %d MiB, ratio %.1f", peak>>20, estimate>>20, float64(estimate)/float64(peak))
			if estimate < peak {
				t.Error("the estimate is below the peak")
			}
		})
	}
}

func TestThreadsAreTheMostThatFit(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for range 1000 {
		a := Shape{Rows: 1 << random.IntN(31), Columns: 1 << random.IntN(31), Entries: random.IntN(1 << 30), Sparse: true}
		e := Of(&engine.Problem{}, engine.Options{Metric: engine.Newton}, a, Shape{Columns: random.IntN(20)})
		available := 1 + random.IntN(32)
		budget := e.Bytes(1 + random.IntN(32))
		threads := e.Threads(available, budget)
		if e.Bytes(1) <= 0 || e.Bytes(threads) > budget || threads < available && e.Bytes(threads+1) <= budget {
			t.Fatalf("%+v: %d of %d threads for %d bytes", e, threads, available, budget)
		}
	}
}
