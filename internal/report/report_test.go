package report

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/twometric/twometric/engine"
)

func render(t *testing.T, r Report) []byte {
	t.Helper()
	var out bytes.Buffer
	if err := WriteJSON(&out, r); err != nil {
		t.Fatal(err)
	}
	return out.Bytes()
}

func TestEveryFieldHasItsName(t *testing.T) {
	got := render(t, Report{
		FeatureNames: []string{"größe", "a\"\n\xff"},
		Notes:        []string{"read"},
		Result: &engine.Result{
			Status: engine.Converged, Message: "done", X: []float64{1.5, math.Copysign(0, -1)}, Intercept: 2, Objective: 1e21,
			Optimality: 1e-12, Tol: 0.001, DualityGap: new(0.0), Gamma: 3, GammaMax: new(4.0), Method: engine.Auto, Metric: engine.Newton,
			Iterations: 5, Backtracks: 6, Duration: 1500 * time.Millisecond,
			CV:    &engine.CVResult{Gammas: []float64{7}, MeanLoss: []float64{math.Inf(1)}, StandardError: []float64{math.NaN()}, GammaMin: 8, Gamma1SE: 9},
			Trace: []engine.TraceEntry{{Iteration: 1, Objective: 2, Optimality: 3, Step: 4, Backtracks: 5, Free: 6, Gamma: 7, Elapsed: time.Second}},
			Solutions: []engine.Result{
				{Status: engine.Stalled, SparseX: &engine.SparseVector{Size: 3, Indices: []int{0, 2}, Values: []float64{-1, 1}}},
				{Status: engine.Canceled},
			},
		},
	})
	const zeros = `"message":"","objective":0,"optimality":0,"tol":0,"duality_gap":null,"gamma":0,"gamma_max":null,
		"method":"","iterations":0,"backtracks":0,"solve_seconds":0`
	want := strings.Join(strings.Fields(`{"status":"converged","message":"done","objective":1e+21,"optimality":1e-12,"tol":0.001,
		"duality_gap":0,"gamma":3,"gamma_max":4,"method":"auto","metric":"newton","iterations":5,"backtracks":6,"solve_seconds":1.5,
		"intercept":2,"x":[1.5,0],
		"cv":{"gammas":[7],"mean_loss":[null],"standard_error":[null],"gamma_min":8,"gamma_1se":9},
		"trace":[{"iteration":1,"objective":2,"optimality":3,"step":4,"backtracks":5,"free":6,"gamma":7,"seconds":1}],
		"solutions":[{"status":"stalled",`+zeros+`,"intercept":0,"x":{"size":3,"indices":[0,2],"values":[-1,1]}},
			{"status":"canceled",`+zeros+`}],
		"feature_names":["größe","a\"\n\ufffd"],"notes":["read"]}`), "") + "\n"
	if string(got) != want || !json.Valid(got) {
		t.Errorf("got  %swant %s", got, want)
	}
}

func randomResult(n int) Report {
	random, x := rand.New(rand.NewPCG(1, 1)), make([]float64, n)
	for i := range x {
		x[i] = math.Ldexp(random.NormFloat64(), (random.IntN(2090)-1080)>>random.IntN(12))
	}
	return Report{Result: &engine.Result{X: x}}
}

func TestNumbersReadBackExactly(t *testing.T) {
	want := randomResult(50_000)
	var got struct{ X []float64 }
	if err := json.Unmarshal(render(t, want), &got); err != nil || !slices.Equal(got.X, want.Result.X) {
		t.Errorf("x changed: %v", err)
	}
}

// randomPath has solutions of every length up to longest, sparse and dense.
func randomPath(solutions, longest int) Report {
	random, values := rand.New(rand.NewPCG(3, 4)), randomResult(longest).Result.X
	path := &engine.Result{Solutions: make([]engine.Result, solutions)}
	for k := range path.Solutions {
		x := values[:1+random.IntN(longest)>>random.IntN(12)]
		path.Solutions[k].X = x
		if k%2 == 0 {
			path.Solutions[k] = engine.Result{SparseX: &engine.SparseVector{Size: longest, Indices: random.Perm(len(x)), Values: x}}
		}
	}
	return Report{Result: path}
}

func TestEveryCoreWritesTheSameBytesAsOne(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	for k, r := range []Report{randomResult(pieceNumbers), randomResult(pieceNumbers + 1), randomResult(50_000), randomPath(300, 5*pieceNumbers), randomPath(2000, 3)} {
		runtime.GOMAXPROCS(1)
		want := render(t, r)
		runtime.GOMAXPROCS(3)
		if !slices.Equal(render(t, r), want) {
			t.Errorf("report %d differs", k)
		}
	}
}

type brokenWriter struct{ writes, bytes int }

func (w *brokenWriter) Write(p []byte) (int, error) {
	w.writes, w.bytes = w.writes+1, w.bytes+len(p)
	return 0, io.ErrClosedPipe
}

func TestWritingStreamsAndStopsAtAnError(t *testing.T) {
	var w brokenWriter
	if err := WriteJSON(&w, randomResult(50_000)); !errors.Is(err, io.ErrClosedPipe) || w.writes != 1 || w.bytes > 2*flushAt {
		t.Errorf("got %v after %+v", err, w)
	}
	if got := render(t, randomResult(1)); !json.Valid(got) {
		t.Errorf("the next report is %s", got)
	}
}

func BenchmarkLongResult(b *testing.B) {
	for name, r := range map[string]Report{"x": randomResult(100_000), "path": randomPath(100, 20_000)} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				if err := WriteJSON(io.Discard, r); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

func BenchmarkSmallResult(b *testing.B) {
	r := randomResult(10)
	b.ReportAllocs()
	for b.Loop() {
		if err := WriteJSON(io.Discard, r); err != nil {
			b.Fatal(err)
		}
	}
}
