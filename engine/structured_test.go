package engine_test

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/twometric/twometric/engine"
)

// triplets is a sparse matrix too large for a table.
type triplets struct {
	rows, columns int
	row, column   []int32
	value         []float64
}

func (a *triplets) add(i, j int, v float64) {
	a.row, a.column, a.value = append(a.row, int32(i)), append(a.column, int32(j)), append(a.value, v)
	a.rows, a.columns = max(a.rows, i+1), max(a.columns, j+1)
}

func (a *triplets) matrix(t *testing.T) *engine.Matrix {
	t.Helper()
	m, err := engine.NewCOO(a.rows, a.columns, a.value, a.row, a.column)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

// smoother fits a noisy wave about that level, with a price on its second
// differences. Point k is coordinate label[k].
func smoother(t *testing.T, label []int, stiffness, level float64) engine.Problem {
	var a triplets
	n := len(label)
	b := append(normals(seeded(1), n), make([]float64, n-2)...)
	for k, j := range label {
		a.add(k, j, 1)
		b[k] = level + math.Sin(float64(k)/100) + 0.3*b[k]
	}
	for k := range n - 2 {
		for e, v := range []float64{1, -2, 1} {
			a.add(n+k, label[k+e], v*math.Sqrt(stiffness))
		}
	}
	return engine.Problem{A: a.matrix(t), B: b, Lower: []float64{0}}
}

func inOrder(n int) []int {
	label := make([]int, n)
	for k := range label {
		label[k] = k
	}
	return label
}

// membrane is pushed against a roof over a square grid. Below 4, the diagonal
// makes it nonconvex.
func membrane(t *testing.T, side int, diagonal, force float64) engine.Problem {
	var q triplets
	roof := make([]float64, side*side)
	for j := range roof {
		x, y := j%side, j/side
		q.add(j, j, diagonal)
		if x > 0 {
			q.add(j, j-1, -2)
		}
		if y > 0 {
			q.add(j, j-side, -2)
		}
		roof[j] = float64(1+min(x, y, side-1-x, side-1-y)) / float64(side)
	}
	c := slices.Repeat([]float64{-force / float64(side*side)}, side*side)
	return engine.Problem{Quadratic: &engine.Quadratic{Q: q.matrix(t), C: c, Symmetrize: engine.Average}, Lower: []float64{-1}, Upper: roof}
}

func requireDescent(t *testing.T, r *engine.Result) {
	t.Helper()
	if r.Status != engine.Converged {
		t.Fatalf("status %s after %d iterations", r.Status, r.Iterations)
	}
	for k, entry := range r.Trace[1:] {
		if before := r.Trace[k].Objective; entry.Objective > before+1e-12*math.Abs(before) {
			t.Errorf("iteration %d raised the objective from %v to %v", entry.Iteration, before, entry.Objective)
		}
	}
}

// The free sets are too large for a dense factor, so newton means the sparse one.
func TestBandsAndGridsTakeASparseFactorAndFewSteps(t *testing.T) {
	const n = 10000
	withIntercept := smoother(t, inOrder(n), 1e4, 3)
	withIntercept.Intercept, withIntercept.Ridge = true, 1e-3
	for name, c := range map[string]struct {
		p     engine.Problem
		steps int
	}{
		"band":      {smoother(t, inOrder(n), 1e6, 3), 2},
		"intercept": {withIntercept, 3},
		"permuted":  {smoother(t, seeded(2).Perm(n), 1e6, 3), 12},
		"obstacle":  {membrane(t, 200, 4, 5), 9}, // Newton's steps alone take twice as many.
	} {
		t.Run(name, func(t *testing.T) {
			r := solve(t, c.p, engine.Options{Trace: true})
			requireDescent(t, r)
			if r.Iterations > c.steps || r.Metric != engine.Newton {
				t.Errorf("%d iterations, ending with %s", r.Iterations, r.Metric)
			}
		})
	}
}

func randomStructured(t *testing.T, rng *rand.Rand, kind int) (p engine.Problem) {
	n := 800 + rng.IntN(400)
	switch kind {
	case 0:
		p = smoother(t, inOrder(n), 1e3, 0.3)
	case 1:
		p = smoother(t, rng.Perm(n), 1e3, 0.3)
	case 2:
		p = membrane(t, 30+rng.IntN(10), 4, 2+10*rng.Float64())
	default: // Differences alone, which leave the level free.
		var a triplets
		for k := range 2 * n {
			j := k % (n - 3)
			a.add(k, j, 1)
			a.add(k, j+1+rng.IntN(3), -1)
		}
		p = engine.Problem{A: a.matrix(t), B: normals(rng, 2*n), Lower: []float64{-3}, Upper: []float64{3}}
	}
	p.Gamma, p.Ridge = 1e-3*float64(rng.IntN(2)), 1e-3*float64(rng.IntN(2))
	return p
}

func TestStructuredProblemsReachTheOptimumOfTheDenseFactor(t *testing.T) {
	for seed := range uint64(16) {
		p := randomStructured(t, seeded(seed), int(seed%4))
		got, want := solve(t, p, engine.Options{Trace: true}), solve(t, p, engine.Options{Metric: engine.Newton})
		requireDescent(t, got)
		if math.Abs(got.Objective-want.Objective) > 1e-9*math.Abs(want.Objective) {
			t.Errorf("seed %d: objective %.12g, want %.12g", seed, got.Objective, want.Objective)
		}
	}
}

func TestANonconvexMembraneDescendsToRest(t *testing.T) {
	requireDescent(t, solve(t, membrane(t, 60, 3.99, 1), engine.Options{Trace: true}))
}

func TestAMembraneStopsWhenCanceled(t *testing.T) {
	p := membrane(t, 60, 4, 5)
	for last := range solve(t, p, engine.Options{}).Iterations - 1 {
		ctx, cancel := context.WithCancel(t.Context())
		r, err := engine.Solve(ctx, p, engine.Options{Progress: func(progress engine.Progress) {
			if progress.Iteration >= last {
				cancel()
			}
		}})
		cancel()
		if err != nil || r.Status != engine.Canceled || r.Iterations > last {
			t.Fatalf("canceled at iteration %d: %+v, %v", last, r.Status, err)
		}
	}
}

// Newton's steps alone lift a taut string off its obstacle a point at a time, in hundreds.
func TestAStringOnAnObstacleTakesFewSteps(t *testing.T) {
	const n = 20000
	data, indices, indptr := []float64{}, []int32{}, []int{0}
	p := engine.Problem{Quadratic: &engine.Quadratic{C: slices.Repeat([]float64{1e-6}, n)}}
	for j := range n {
		for i := max(j-1, 0); i < min(j+2, n); i++ {
			data, indices = append(data, 2-3*math.Abs(float64(i-j))), append(indices, int32(i))
		}
		indptr, p.Lower = append(indptr, len(data)), append(p.Lower, math.Sin(float64(j)/900)-3)
	}
	var err error
	if p.Quadratic.Q, err = engine.NewCSR(n, n, data, indices, indptr); err != nil {
		t.Fatal(err)
	}
	r := solve(t, p, engine.Options{Trace: true})
	requireProved(t, r)
	requireDescent(t, r)
	if r.Iterations > 20 {
		t.Errorf("%d iterations", r.Iterations)
	}
}
