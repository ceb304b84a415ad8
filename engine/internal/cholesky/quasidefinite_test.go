package cholesky

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/twometric/twometric/engine/internal/sparse"
)

// times multiplies by the matrix, for an x that is 0 in the omitted rows.
func times(m Matrix, x []float64) []float64 {
	out := make([]float64, len(x))
	for i := range out {
		if m.IsOmitted[i] {
			continue
		}
		line := m.Graph.Line(i)
		out[i] = m.Diagonal[i] * x[i]
		for e, j := range line.Index {
			if !m.IsOmitted[j] {
				out[i] += line.Value[e] * x[j]
			}
		}
	}
	return out
}

func TestQuasiDefiniteMatricesAreSolvedInAnyOrder(t *testing.T) {
	crew := join(t.Context(), t, 0)
	for seed := range uint64(120) {
		rng := seeded(seed)
		m := randomMatrix(rng)
		if seed == 0 { // Large enough for threads to share its supernodes.
			m = grid(13, 13, 13)
		}
		n := m.Graph.Count
		m.Negative = rng.IntN(n + 1)
		floats.Scale(-1, m.Diagonal[n-m.Negative:])
		general := prepared(crew, m, [][]int32{ordered(t, crew, m), shuffled(rng, n)}[seed%2])
		precise, simplicial := NewPrecise(general.analysis), NewSimplicial(general.analysis, m.Graph)
		factors := []interface {
			Factorise(Matrix) bool
			Solve([]float64)
		}{general, precise, simplicial}
		for range 2 {
			want := normals(rng, n)
			for i, isOmitted := range m.IsOmitted {
				if isOmitted {
					want[i] = 0
				}
			}
			for _, f := range factors {
				if !f.Factorise(m) {
					t.Fatalf("seed %d: %T failed", seed, f)
				}
				got := times(m, want)
				if f.Solve(got); !floats.EqualApprox(got, want, 1e-10) {
					t.Fatalf("seed %d: the error of %T is %g", seed, f, floats.Distance(got, want, 2))
				}
			}
			for i := range m.IsOmitted {
				m.IsOmitted[i] = rng.IntN(5) == 0
			}
		}
		m.IsOmitted[n-1], m.Diagonal[n-1] = false, -1e9*m.Diagonal[n-1]
		if general.Factorise(m) || precise.Factorise(m) || simplicial.Factorise(m) {
			t.Errorf("seed %d: a pivot of the wrong sign passed", seed)
		}
	}
}

// The fourth differences of 100,000 points have a condition near 1e19, and these numbers no rounding error.
func TestPreciseFactorSolvesWhatFloat64Cannot(t *testing.T) {
	const n = 100_000
	var line, index []int32
	var value []float64
	for i := range int32(n) {
		for offset, entry := range map[int32]float64{1: -4, 2: 1} {
			if i >= offset {
				line, index, value = append(line, i, i-offset), append(index, i-offset, i), append(value, entry, entry)
			}
		}
	}
	m := Matrix{Graph: sparse.FromTriplets(n, n, line, index, value), Diagonal: slices.Repeat([]float64{6}, n), IsOmitted: make([]bool, n)}
	want := make([]float64, n)
	for i := range want {
		want[i] = float64(i * (n - i))
	}
	f, got := NewPrecise(prepared(join(t.Context(), t, 1), m, natural(n)).analysis), times(m, want)
	if !f.Factorise(m) {
		t.Fatal("not factorised")
	}
	if f.Solve(got); floats.Distance(got, want, math.Inf(1)) > 1e-11*n*n {
		t.Errorf("the error is %g", floats.Distance(got, want, math.Inf(1)))
	}
}
