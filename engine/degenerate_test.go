package engine_test

import (
	"context"
	"math"
	"slices"
	"testing"

	"github.com/twometric/twometric/engine"
	"github.com/twometric/twometric/internal/matrix"
)

// A planted programme is built around its optimum. More rows meet there than there are variables, many with a multiplier
// of 0. Some rows are sums of others, and the curvature is 0 in some directions or all.
type planted struct {
	limited
	linear  []float64
	optimum float64
	// held has the variables whose bounds have a multiplier, so that every solution is on them.
	held map[int]float64
}

func plant(t *testing.T, seed uint64) planted {
	rng, inf := seeded(seed), math.Inf(1)
	n := 2 + rng.IntN(oneOf(rng, 6, 40))
	density := oneOf(rng, 1, 4/float64(n))
	entry := func() float64 {
		if rng.Float64() > density {
			return 0
		}
		return float64(rng.IntN(7) - 3)
	}
	// limits draws those of a value, with a multiplier that suits them.
	limits := func(v float64) (from, to, multiplier float64) {
		size := oneOf(rng, 0, 0, 1, 2.5)
		c := oneOf(rng, [][3]float64{{v, v, size - 1}, {v, inf, -size}, {v, v + 2, -size}, {-inf, v, size}, {v - 1, inf, 0}, {-inf, inf, 0}}...)
		return c[0], c[1], c[2]
	}
	x, p := drawn(n, func() float64 { return oneOf(rng, 0, 0, 1, -2, 0.5) }), planted{linear: make([]float64, n), held: map[int]float64{}}
	root := table{make([]float64, n)}
	for range oneOf(rng, 0, 1, n/2, n) {
		root = append(root, drawn(n, entry))
	}
	q := gramOf(root)
	for i := range 1 + rng.IntN(2*n) {
		row := drawn(n, entry)
		if first, second := rng.IntN(i+1), rng.IntN(i+1); max(first, second) < i && rng.IntN(4) == 0 {
			for j := range row {
				row[j] = p.rows[first][j] - 2*p.rows[second][j]
			}
		}
		from, to, y := limits(table{row}.times(x)[0])
		p.rows, p.from, p.to = append(p.rows, row), append(p.from, from), append(p.to, to)
		for j, v := range row {
			p.linear[j] -= y * v
		}
	}
	for j, curved := range q.times(x) {
		lower, upper, y := limits(x[j])
		p.Lower, p.Upper, p.linear[j] = append(p.Lower, lower), append(p.Upper, upper), p.linear[j]-y-curved
		p.optimum += x[j] * (p.linear[j] + curved/2)
		if y != 0 {
			p.held[j] = x[j]
		}
	}
	p.Quadratic = &engine.Quadratic{Q: q.matrix(t, layouts[seed%4]), C: p.linear}
	p.Constraints = &engine.Constraints{A: p.rows.matrix(t, layouts[seed/4%4]), Lower: p.from, Upper: p.to}
	return p
}

// requireFewShort allows one programme in 400 to say that it has fallen short.
func requireFewShort(t *testing.T, short []uint64, count int) {
	t.Helper()
	if 400*len(short) > count {
		t.Errorf("of %d programmes, those of the seeds %v fall short", count, short)
	}
}

func TestDegenerateProgrammesAreSolvedAndProved(t *testing.T) {
	var short []uint64
	defer func() { requireFewShort(t, short, 400*int(*seedFactor)) }()
	for seed := range 400 * *seedFactor {
		p := plant(t, seed)
		result := solve(t, p.Problem, engine.Options{})
		if result.Status == engine.Stalled || warns(result, "does not prove") {
			short = append(short, seed)
			continue
		}
		if result.Status != engine.Converged {
			t.Fatalf("seed %d: %s", seed, result.Status)
		}
		if max(math.Abs(result.Objective-p.optimum), *result.DualityGap) > 1e-6*(1+math.Abs(p.optimum)) || p.excess(result.X, 1e-3) > 1e-9 {
			t.Errorf("seed %d: %v with the gap %v, want %v; rows are missed by %g", seed, result.Objective, *result.DualityGap, p.optimum, p.excess(result.X, 1e-3))
		}
		for j, x := range result.X {
			if bound, isHeld := p.held[j]; x < p.Lower[j] || x > p.Upper[j] || isHeld && x != bound {
				t.Errorf("seed %d: x[%d] is %v, with the bounds %v and %v", seed, j, x, p.Lower[j], p.Upper[j])
			}
		}
	}
}

func TestARowThatCutsOffTheOptimumValueIsAConflict(t *testing.T) {
	var count int
	var short []uint64
	for seed := range 600 * *seedFactor {
		p := plant(t, seed)
		if q := p.Quadratic.Q.Storage().Values; len(q) > 0 && largest(q) > 0 {
			continue
		}
		count++
		p.Constraints = &engine.Constraints{A: append(p.rows, p.linear).matrix(t, matrix.CSR), Lower: append(p.from, math.Inf(-1)), Upper: append(p.to, p.optimum-0.01)}
		if result := solve(t, p.Problem, engine.Options{}); result.Status == engine.Stalled {
			short = append(short, seed)
		} else if result.Status != engine.Infeasible {
			t.Errorf("seed %d: %s", seed, result.Status)
		}
	}
	if requireFewShort(t, short, count); count < 100 {
		t.Errorf("only %d programmes are linear", count)
	}
}

// withRay adds a variable that pays, and only loosens rows.
func (p planted) withRay(t *testing.T, curvature float64) planted {
	n := len(p.linear)
	q := make(table, n+1)
	for j := range q {
		q[j] = make([]float64, n+1)
		if j < n {
			q[j][j] = curvature
		}
	}
	for i := range p.rows {
		if p.rows[i] = append(p.rows[i], 0); math.IsInf(p.to[i], 1) {
			p.rows[i][n] = 1
		}
	}
	p.Lower, p.Upper = append(p.Lower, 0), append(p.Upper, math.Inf(1))
	p.Quadratic, p.Constraints.A = &engine.Quadratic{Q: q.matrix(t, matrix.CSR), C: append(p.linear, -0.01)}, p.rows.matrix(t, matrix.CSR)
	return p
}

func TestARayOfADegenerateProgrammeIsFound(t *testing.T) {
	for seed := range 200 * *seedFactor {
		p := plant(t, seed).withRay(t, float64(seed%2))
		if result := solve(t, p.Problem, engine.Options{}); result.Status != engine.Unbounded || *result.ConstraintViolation > 1e-9 {
			t.Errorf("seed %d: %s, and rows are missed by %g", seed, result.Status, *result.ConstraintViolation)
		}
	}
}

// poolAdjacentViolators is the weighted isotonic fit to the points that have a weight.
func poolAdjacentViolators(b, weights []float64) (fit []float64) {
	type pool struct {
		sum, weight float64
		count       int
	}
	var pools []pool
	for i, w := range weights {
		if w == 0 {
			continue
		}
		p := pool{w * b[i], w, 1}
		for k := len(pools) - 1; k >= 0 && pools[k].sum/pools[k].weight > p.sum/p.weight; k-- {
			p, pools = pool{p.sum + pools[k].sum, p.weight + pools[k].weight, p.count + pools[k].count}, pools[:k]
		}
		pools = append(pools, p)
	}
	for _, p := range pools {
		fit = append(fit, slices.Repeat([]float64{p.sum / p.weight}, p.count)...)
	}
	return fit
}

func risingCurve(t *testing.T, seed uint64, n int) engine.Problem {
	b := normals(seeded(seed), n)
	for i := range b {
		b[i] += 4 * float64(i) / float64(n)
	}
	return engine.Problem{A: stencil(t, n, 1), B: b, Constraints: &engine.Constraints{A: stencil(t, n, -1, 1), Lower: []float64{0}}}
}

func TestZeroWeightsLeaveAnIsotonicFitExact(t *testing.T) {
	for seed := range 12 * *seedFactor {
		rng := seeded(seed)
		n, share := oneOf(rng, 30, 300, 2000), oneOf(rng, 0.01, 0.5, 0.9)
		p := risingCurve(t, seed, n)
		p.SampleWeights = drawn(n, func() float64 { return max(rng.Float64()-share, 0) })
		p.SampleWeights[n/2] = 1
		result := solve(t, p, engine.Options{MaxIterations: 200})
		if gap := *orNaN(result.DualityGap); !(gap <= 1e-7*(1+result.Objective)) {
			t.Errorf("seed %d: %s with the gap %v, and x reaches %g", seed, result.Status, gap, largest(result.X))
		}
		var weighted []float64
		for i, x := range result.X {
			if p.SampleWeights[i] > 0 {
				weighted = append(weighted, x)
			}
		}
		requireNear(t, weighted, poolAdjacentViolators(p.B, p.SampleWeights), 1e-9)
	}
}

func TestRowsThatNeverBindChangeNothing(t *testing.T) {
	rng := seeded(1)
	a := randomTable(rng, 200, 30, 1)
	p := engine.Problem{A: a.matrix(t, matrix.RowMajor), B: normals(rng, 200), Ridge: 1}
	want := solve(t, p, engine.Options{})
	p.Constraints = &engine.Constraints{A: randomTable(rng, 500, 30, 1).matrix(t, matrix.RowMajor), Upper: []float64{100}}
	got := solve(t, p, engine.Options{})
	requireNear(t, got.X, want.X, 1e-14)
	if got.Iterations != want.Iterations || largest(got.Multipliers) != 0 {
		t.Errorf("%d iterations, want %d; multipliers reach %g", got.Iterations, want.Iterations, largest(got.Multipliers))
	}
}

func TestAChainThatConflictsWithItselfIsInfeasible(t *testing.T) {
	const n = 3000
	p, rows := risingCurve(t, 1, n), triplets{}
	for i := range n {
		rows.add(i, i, -1)
		rows.add(i, (i+1)%n, 1)
	}
	p.Constraints = &engine.Constraints{A: rows.matrix(t), Lower: []float64{1e-3}}
	if result := solve(t, p, engine.Options{}); result.Status != engine.Infeasible {
		t.Errorf("%s: %s", result.Status, result.Message)
	}
}

func TestAProgrammeStopsWhenItIsCancelled(t *testing.T) {
	p := risingCurve(t, 1, 50_000)
	p.Lower = []float64{1}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	result, _ := engine.Solve(ctx, p, engine.Options{Progress: func(engine.Progress) { cancel() }})
	if result == nil || result.Status != engine.Canceled || slices.Min(result.X) < 1 {
		t.Errorf("the result is %+v", result.Status)
	}
}
