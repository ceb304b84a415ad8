package cholesky

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/twometric/twometric/engine/internal/sparse"
	"github.com/twometric/twometric/engine/internal/team"
)

func seeded(seed uint64) *rand.Rand { return rand.New(rand.NewPCG(seed, 1)) }

func join(ctx context.Context, t testing.TB, threads int) *team.Team {
	crew := team.Join(ctx, threads)
	t.Cleanup(crew.Leave)
	return crew
}

// fromEdges returns a diagonally dominant matrix with random entries on those edges.
func fromEdges(rng *rand.Rand, n int, edges [][2]int) Matrix {
	var line, index []int32
	var value []float64
	m := Matrix{Diagonal: slices.Repeat([]float64{0.1}, n), IsOmitted: make([]bool, n)}
	for _, edge := range edges {
		i, j, v := int32(edge[0]), int32(edge[1]), rng.NormFloat64()
		if i != j {
			line, index, value = append(line, i, j), append(index, j, i), append(value, v, v)
			m.Diagonal[i] += math.Abs(v)
			m.Diagonal[j] += math.Abs(v)
		}
	}
	m.Graph = sparse.FromTriplets(n, n, line, index, value)
	return m
}

func grid(sides ...int) Matrix {
	n := 1
	for _, side := range sides {
		n *= side
	}
	var edges [][2]int
	stride := 1
	for _, side := range sides {
		for i := range n {
			if i/stride%side > 0 {
				edges = append(edges, [2]int{i, i - stride})
			}
		}
		stride *= side
	}
	return fromEdges(seeded(1), n, edges)
}

func band(n, width int) Matrix {
	var edges [][2]int
	for i := range n {
		for j := max(0, i-width); j < i; j++ {
			edges = append(edges, [2]int{i, j})
		}
	}
	return fromEdges(seeded(1), n, edges)
}

// randomMatrix mixes stray edges, a band, cliques and full rows, any of which may be missing.
func randomMatrix(rng *rand.Rand) Matrix {
	n := 1 + rng.IntN(1<<(1+rng.IntN(8))+40)
	var edges [][2]int
	for range rng.IntN(3) * rng.IntN(2*n) {
		edges = append(edges, [2]int{rng.IntN(n), rng.IntN(n)})
	}
	width, hubs := rng.IntN(2)*rng.IntN(20), rng.Perm(n)[:min(n, rng.IntN(3))]
	for i := range n {
		for j := max(0, i-width); j < i; j++ {
			edges = append(edges, [2]int{i, j})
		}
		for _, hub := range hubs {
			edges = append(edges, [2]int{i, hub})
		}
	}
	for range rng.IntN(4) {
		clique := rng.Perm(n)[:rng.IntN(n)/(1+rng.IntN(6))]
		for k, i := range clique {
			for _, j := range clique[:k] {
				edges = append(edges, [2]int{i, j})
			}
		}
	}
	return fromEdges(rng, n, edges)
}

func natural(n int) []int32 {
	order := make([]int32, n)
	for j := range order {
		order[j] = int32(j)
	}
	return order
}

func shuffled(rng *rand.Rand, n int) []int32 {
	order := natural(n)
	rng.Shuffle(n, func(i, j int) { order[i], order[j] = order[j], order[i] })
	return order
}

func ordered(t testing.TB, crew *team.Team, m Matrix) []int32 {
	t.Helper()
	order, ok := MinimumDegree(crew, m.Graph, math.Inf(1))
	if !ok || !slices.Equal(slices.Sorted(slices.Values(order)), natural(m.Graph.Count)) {
		t.Fatalf("not an order of %d rows: %v", m.Graph.Count, order)
	}
	return order
}

func prepared(crew *team.Team, m Matrix, order []int32) *Factor {
	a := NewAnalysis(crew)
	a.Analyse(m.Graph, order)
	f := NewFactor(a)
	f.Prepare(m.Graph)
	return f
}

func normals(rng *rand.Rand, n int) []float64 {
	v := make([]float64, n)
	for i := range v {
		v[i] = rng.NormFloat64()
	}
	return v
}
