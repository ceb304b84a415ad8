package engine_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/twometric/twometric/engine"
	"github.com/twometric/twometric/internal/matrix"
)

// mixedTable has enough rows for a sparse copy to be kept as codes and tiles. Its columns are
// categories with rare levels and gaps, words, and a few numbers, in any order.
func mixedTable(rng *rand.Rand) table {
	a := make(table, 1100+rng.IntN(1000))
	add := func(width int, fill func(cells []float64)) {
		for i := range a {
			a[i] = append(a[i], make([]float64, width)...)
			fill(a[i][len(a[i])-width:])
		}
	}
	for _, kind := range rng.Perm(6) {
		switch kind {
		case 0:
			add(rng.IntN(3), func(cells []float64) { copy(cells, normals(rng, len(cells))) })
		case 1:
			add(40*rng.IntN(2), func(cells []float64) {
				for j := range cells {
					if rng.IntN(2+j) == 0 {
						cells[j] = rng.Float64()
					}
				}
			})
		default:
			gaps := rng.IntN(2)
			add(2+rng.IntN(1<<kind), func(cells []float64) {
				if level := int(math.Pow(rng.Float64(), 2) * float64(len(cells)+gaps)); level < len(cells) {
					cells[level] = 1
				}
			})
		}
	}
	return a
}

func mixedProblem(t *testing.T, rng *rand.Rand, a table) engine.Problem {
	p := engine.Problem{Loss: oneOf(rng, engine.Squares, engine.Logistic, engine.Poisson, engine.Multinomial), Intercept: rng.IntN(4) > 0, Standardize: rng.IntN(2) == 0}
	if p.B = targets(rng, a, p.Loss); p.Loss == engine.Multinomial {
		for i, v := range p.B {
			p.B[i] = min(math.Floor(2*math.Abs(v)), 2)
		}
	}
	if rng.IntN(2) == 0 {
		p.SampleWeights = drawn(len(a), func() float64 { return float64(rng.IntN(4)) })
	}
	switch kind := rng.IntN(4); {
	case kind == 0:
		p.Ridge = 0.5
	case kind == 1:
		p.Path, p.CV = &engine.Path{Count: 8, MinRatio: 0.05}, &engine.CV{Folds: 3}
	case kind == 2 && p.Loss == engine.Squares:
		p.B, p.BBatch, p.Gamma = nil, randomTable(rng, len(a), 5, 1).matrix(t, matrix.RowMajor), 3
	default:
		p.Path = &engine.Path{Count: 15, MinRatio: 0.02}
	}
	return p
}

func TestCategoriesAndWordsGiveTheOptimumOfTheirDenseCopy(t *testing.T) {
	for seed := range 24 * *seedFactor {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			t.Parallel()
			rng := seeded(seed)
			a := mixedTable(rng)
			p := mixedProblem(t, rng, a)
			p.A = a.matrix(t, matrix.RowMajor)
			want := solve(t, p, engine.Options{})
			p.A = a.matrix(t, oneOf(rng, matrix.CSR, matrix.CSC))
			got := solve(t, p, engine.Options{Metric: oneOf(rng, "", "", engine.Newton, engine.NewtonCG), Threads: 1 + rng.IntN(3)})
			if p.CV != nil {
				requireNear(t, got.CV.MeanLoss, want.CV.MeanLoss, 1e-4)
			}
			if want.Solutions == nil {
				got.Solutions, want.Solutions = []engine.Result{*got}, []engine.Result{*want}
			}
			for k, w := range want.Solutions {
				if g := got.Solutions[k]; g.Status != engine.Converged || !(math.Abs(g.Objective-w.Objective) <= 1e-9*(1+math.Abs(w.Objective))) {
					t.Errorf("%s: solution %d is %s at %v, and the dense one %s at %v", p.Loss, k, g.Status, g.Objective, w.Status, w.Objective)
				}
			}
		})
	}
}

// Folds share the forms, so one must not depend on which others have run.
func TestAHelperGivesTheSameFoldsOfCategoriesAndWords(t *testing.T) {
	for seed := range uint64(4) {
		rng := seeded(seed)
		a := mixedTable(rng)
		p := engine.Problem{A: a.matrix(t, matrix.CSR), Loss: engine.Logistic, Intercept: true, Path: &engine.Path{Count: 20}, CV: &engine.CV{Folds: 4}}
		p.B = targets(rng, a, p.Loss)
		want := withoutDurations(solve(t, p, engine.Options{Threads: 1}))
		if got, _ := solveWithHelper(t, p, 2); !reflect.DeepEqual(withoutDurations(got), want) {
			t.Errorf("seed %d: the results differ, and their curves are equal: %v", seed, slices.Equal(got.CV.MeanLoss, want.CV.MeanLoss))
		}
	}
}
