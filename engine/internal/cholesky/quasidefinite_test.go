package cholesky

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/twometric/twometric/engine/internal/sparse"
)

// times multiplies by the matrix, with the identity's signed rows for those omitted.
func times(m Matrix, x []float64) []float64 {
	out := make([]float64, len(x))
	for i := range out {
		if out[i] = m.sign(int32(i)) * x[i]; m.IsOmitted[i] {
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
			m = grid(16, 16, 16)
		}
		n := m.Graph.Count
		m.Negative = rng.IntN(n + 1)
		floats.Scale(-1, m.Diagonal[n-m.Negative:])
		general := prepared(crew, m, [][]int32{ordered(t, crew, m), shuffled(rng, n)}[seed%2])
		precise := NewPrecise(general.analysis)
		for range 2 {
			want := normals(rng, n)
			first, second := times(m, want), times(m, want)
			if !general.Factorise(m) || !precise.Factorise(m) {
				t.Fatalf("seed %d: not factorised", seed)
			}
			general.Solve(first)
			precise.Solve(second)
			if !floats.EqualApprox(first, want, 1e-10) || !floats.EqualApprox(second, want, 1e-10) {
				t.Fatalf("seed %d: the errors are %g and %g", seed, floats.Distance(first, want, 2), floats.Distance(second, want, 2))
			}
			for i := range m.IsOmitted {
				m.IsOmitted[i] = rng.IntN(5) == 0
			}
		}
		m.IsOmitted[n-1], m.Diagonal[n-1] = false, -1e9*m.Diagonal[n-1]
		if general.Factorise(m) || precise.Factorise(m) {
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
