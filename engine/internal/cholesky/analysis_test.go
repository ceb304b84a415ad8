package cholesky

import (
	"context"
	"math"
	"testing"
)

// eliminated plays the elimination on a table, and counts each row's column of the factor.
func eliminated(m Matrix, order []int32) (counts []int32) {
	n := len(order)
	linked, isGone := make([][]bool, n), make([]bool, n)
	for i := range linked {
		linked[i] = make([]bool, n)
		for _, j := range neighbours(&m.Graph, int32(i)) {
			linked[i][j] = true
		}
	}
	counts = make([]int32, n)
	for _, pivot := range order {
		isGone[pivot] = true
		var front []int
		for i, is := range linked[pivot] {
			if is && !isGone[i] {
				front = append(front, i)
			}
		}
		for _, i := range front {
			for _, j := range front {
				linked[i][j] = true
			}
		}
		counts[pivot] = int32(1 + len(front))
	}
	return counts
}

func TestCountsAreThoseOfTheElimination(t *testing.T) {
	crew := join(t.Context(), t, 1)
	a := NewAnalysis(crew)
	for seed := range uint64(150) {
		rng := seeded(seed)
		m := randomMatrix(rng)
		n := m.Graph.Count
		for _, order := range [][]int32{natural(n), shuffled(rng, n), ordered(t, crew, m)} {
			a.Analyse(m.Graph, order)
			for row, want := range eliminated(m, order) {
				if got := a.count[a.place[row]]; got != want {
					t.Fatalf("seed %d, row %d: %d entries, want %d", seed, row, got, want)
				}
			}
		}
	}
}

func fill(t *testing.T, m Matrix) (entries int) {
	crew := join(t.Context(), t, 1)
	a := NewAnalysis(crew)
	a.Analyse(m.Graph, ordered(t, crew, m))
	for _, count := range a.count {
		entries += int(count) - 1
	}
	return entries - len(m.Graph.Index)/2
}

func TestMinimumDegreeFillsNoTreeEvenWithFullRows(t *testing.T) {
	for seed := range uint64(30) {
		rng := seeded(seed)
		n := 200 + rng.IntN(500)
		label, hubs := rng.Perm(n), int(seed%3)
		var edges [][2]int
		for i := 1; i < n; i++ {
			edges = append(edges, [2]int{label[i], label[rng.IntN(i)]})
			for _, hub := range label[:hubs] {
				edges = append(edges, [2]int{label[i], hub})
			}
		}
		if got := fill(t, fromEdges(rng, n, edges)); got != 0 {
			t.Errorf("seed %d: %d entries of fill", seed, got)
		}
	}
}

// The natural order fills 100 entries a row, and nested dissection about 20.
func TestMinimumDegreeFillsAGridLittle(t *testing.T) {
	if got := fill(t, grid(100, 100)); got > 20*100*100 {
		t.Errorf("%d entries of fill", got)
	}
}

func TestMinimumDegreeGivesUp(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	crew, m := join(ctx, t, 1), grid(12, 12, 12)
	seconds := prepared(crew, m, ordered(t, crew, m)).analysis.FactorSeconds
	for most, want := range map[float64]bool{seconds: true, seconds / 100: false} {
		if _, ok := MinimumDegree(crew, m.Graph, most); ok != want {
			t.Errorf("allowed %g s of %g: %v", most, seconds, ok)
		}
	}
	cancel()
	if _, ok := MinimumDegree(crew, m.Graph, math.Inf(1)); ok {
		t.Error("a stopped team carried on")
	}
}
