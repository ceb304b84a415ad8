package cholesky

import (
	"context"
	"math"
	"runtime"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// denseFactor factorises the matrix with gonum.
func denseFactor(t *testing.T, m Matrix) *mat.Cholesky {
	table := mat.NewSymDense(m.Graph.Count, nil)
	for i, diagonal := range m.Diagonal {
		table.SetSym(i, i, 1)
		if m.IsOmitted[i] {
			continue
		}
		table.SetSym(i, i, diagonal)
		line := m.Graph.Line(i)
		for e, j := range line.Index {
			if !m.IsOmitted[j] {
				table.SetSym(i, int(j), line.Value[e])
			}
		}
	}
	var factor mat.Cholesky
	if !factor.Factorize(table) {
		t.Fatal("the matrix is not positive definite")
	}
	return &factor
}

type factor interface {
	Factorise(Matrix) bool
	Pivot(int) float64
	Solve([]float64)
}

func TestFactorAgreesWithADenseOne(t *testing.T) {
	crew := join(t.Context(), t, 1)
	a := NewAnalysis(crew)
	general, narrow := NewFactor(a), NewEnvelope(crew)
	for seed := range uint64(200) {
		rng := seeded(seed)
		m := randomMatrix(rng)
		n := m.Graph.Count
		a.Analyse(m.Graph, [][]int32{natural(n), shuffled(rng, n), ordered(t, crew, m)}[seed%3])
		general.Prepare(m.Graph)
		narrow.Forget()
		f := []factor{general, general, general, narrow}[seed%4]
		// The small changes leave most supernodes as they are.
		for _, changed := range []float64{0, 0.3, 0.01, 0.01} {
			for i := range m.IsOmitted {
				m.IsOmitted[i] = m.IsOmitted[i] != (rng.Float64() < changed)
			}
			m.Diagonal[rng.IntN(n)]++
			if !f.Factorise(m) {
				t.Fatalf("seed %d: not factorised", seed)
			}
			oracle, got := denseFactor(t, m), normals(rng, n)
			var want mat.VecDense
			if err := oracle.SolveVecTo(&want, mat.NewVecDense(n, got)); err != nil {
				t.Fatal(err)
			}
			f.Solve(got)
			if !floats.EqualApprox(got, want.RawVector().Data, 1e-10) {
				t.Fatalf("seed %d: the solution is off by %g", seed, floats.Distance(got, want.RawVector().Data, 2))
			}
			var logDet float64
			for i := range n {
				logDet += math.Log(f.Pivot(i))
			}
			if math.Abs(logDet-oracle.LogDet()) > 1e-9 {
				t.Fatalf("seed %d: the pivots' logarithms sum to %v, want %v", seed, logDet, oracle.LogDet())
			}
		}
	}
}

func TestThreadsShareTheWorkAndSolveAlike(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(3))
	crew := join(t.Context(), t, 3)
	for name, m := range map[string]Matrix{"square": grid(130, 130), "cube": grid(20, 20, 20), "band": band(2000, 200)} {
		f, want := prepared(crew, m, ordered(t, crew, m)), normals(seeded(2), m.Graph.Count)
		got := slices.Clone(want)
		floats.Mul(got, m.Diagonal)
		for i := range got {
			line := m.Graph.Line(i)
			for e, j := range line.Index {
				got[i] += line.Value[e] * want[j]
			}
		}
		if !f.Factorise(m) || len(f.workers) != 3 {
			t.Fatalf("%s: not factorised by three threads", name)
		}
		f.Solve(got)
		if !floats.EqualApprox(got, want, 1e-10) {
			t.Errorf("%s: the solution is off by %g", name, floats.Distance(got, want, 2))
		}
	}
}

func TestOnlyWideBandsGetTiles(t *testing.T) {
	const n = 1000
	crew := join(t.Context(), t, 1)
	if a := prepared(crew, band(n, 2), natural(n)).analysis; a.values > 3*n {
		t.Errorf("a band of 3 stores %d numbers", a.values)
	}
	if f := prepared(crew, band(n, 40), natural(n)); len(f.nodes) > n/tileColumns {
		t.Errorf("a band of 41 has %d supernodes", len(f.nodes))
	}
}

func TestFailuresAreReportedAndLeaveNoTrace(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	crew, m := join(ctx, t, 1), grid(7, 7, 7)
	f := prepared(crew, m, ordered(t, crew, m))
	solution := func() []float64 {
		if !f.Factorise(m) {
			t.Fatal("not factorised")
		}
		v := normals(seeded(2), m.Graph.Count)
		f.Solve(v)
		return v
	}
	want := solution()
	for row, diagonal := range m.Diagonal {
		m.Diagonal[row] = []float64{0, -1, math.NaN(), math.Inf(1)}[row%4]
		if f.Factorise(m) {
			t.Fatalf("factorised with %v in row %d", m.Diagonal[row], row)
		}
		m.Diagonal[row] = diagonal
		if !slices.Equal(solution(), want) {
			t.Fatalf("a failure in row %d spoilt the next factor", row)
		}
	}
	cancel()
	if f.Factorise(m) {
		t.Error("a stopped team carried on")
	}
}

func TestOneOmissionRedoesLittleOfAGrid(t *testing.T) {
	crew, m := join(t.Context(), t, 1), grid(60, 60)
	f := prepared(crew, m, ordered(t, crew, m))
	f.Factorise(m)
	whole := f.Last().FactorSeconds
	m.IsOmitted[0] = true
	if !f.Factorise(m) || f.Last().FactorSeconds > whole/2 {
		t.Errorf("%g s of %g", f.Last().FactorSeconds, whole)
	}
}
