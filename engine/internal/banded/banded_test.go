package banded

import (
	"context"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/twometric/twometric/engine/internal/team"
)

func TestSolutionsAgreeWithADenseSolver(t *testing.T) {
	crew := team.Join(t.Context(), 1)
	defer crew.Leave()
	for seed := range uint64(200) {
		random := rand.New(rand.NewPCG(seed, 0))
		s := Shape{Size: 2 + 2*random.IntN(12), Half: 1 + random.IntN(6), Border: random.IntN(3)}
		n := s.Size + s.Border
		a, dense, b := New(crew, s), mat.NewDense(n, n, nil), make([]float64, n)
		for range 2 { // The second time, over the factors of the first.
			for i := range n {
				b[i] = random.NormFloat64()
				for j := range n {
					// A diagonal of zeros leaves no way but to pivot.
					if max(i, j) >= s.Size || i != j && max(i-j, j-i) <= s.Half {
						dense.Set(i, j, random.NormFloat64())
						a.Set(i, j, dense.At(i, j))
					}
				}
			}
			var want mat.VecDense
			if err := want.SolveVec(dense, mat.NewVecDense(n, b)); err != nil || !a.Factorise() {
				t.Fatalf("seed %d: %+v is singular: %v", seed, s, err)
			}
			if a.Solve(b); !mat.EqualApprox(mat.NewVecDense(n, b), &want, 1e-6) {
				t.Errorf("seed %d: %+v gives %v, want %v", seed, s, b, want.RawVector().Data)
			}
		}
	}
}

func TestFactoriseFailsIfSingularOrStopped(t *testing.T) {
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	crew := team.Join(ctx, 1)
	defer crew.Leave()
	a := New(crew, Shape{Size: 2, Half: 1})
	if a.Set(0, 1, 1); a.Factorise() {
		t.Error("a row of zeros was factorised")
	}
	if a.Set(1, 0, 1); !a.Factorise() {
		t.Error("an exchange was not factorised")
	}
	if stop(); a.Factorise() {
		t.Error("a stopped team went on")
	}
}
