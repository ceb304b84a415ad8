package engine_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/twometric/twometric/engine"
	"github.com/twometric/twometric/internal/matrix"
)

// correlatedTable has columns that follow their neighbours, so that they leave a path as well as join it.
func correlatedTable(seed uint64, m, n int) table {
	a := randomTable(seeded(seed), m, n, 1)
	for _, row := range a {
		for j := 1; j < n; j++ {
			row[j] = 0.8*row[j] + 0.6*row[j-1]
		}
	}
	return a
}

// Wide paths screen their columns, and tall ones correct old Hessians.
func TestLongPathsEqualSeparateSolves(t *testing.T) {
	for seed := range 8 * *seedFactor {
		rng, loss, shape := seeded(seed+500), convexLosses[seed%4], [][2]int{{60, 600}, {500, 60}}[seed/4%2]
		t.Run(fmt.Sprint(loss, "/", seed), func(t *testing.T) {
			m, n := shape[0], shape[1]
			a := correlatedTable(seed, m, n)
			p := engine.Problem{Loss: loss, B: targets(rng, a, loss), Intercept: rng.IntN(3) > 0, Ridge: oneOf(rng, 0, 0.5)}
			p.SampleWeights = oneOf(rng, nil, slices.Repeat([]float64{1, 0.5, 0, 3}, m/4))
			p.PenaltyWeights, p.Lower = slices.Repeat([]float64{1, 1.5}, n/2), oneOf(rng, nil, slices.Repeat([]float64{0, -0.1, -5}, n/3))
			p.PenaltyWeights[7] = 0
			for _, row := range a {
				row[2] += 4
			}
			p.A = a.matrix(t, layouts[rng.IntN(2)])
			path := p
			path.Path = &engine.Path{Count: 40, MinRatio: 0.03}
			for k, got := range solve(t, path, engine.Options{}).Solutions {
				p.Gamma = got.Gamma
				requireStationary(t, a, p, &got)
				if k%8 == 7 {
					want := solve(t, p, engine.Options{})
					requireClose(t, "the objective", got.Objective, want.Objective, 1e-9)
					requireNear(t, got.X, want.X, 1e-6)
				}
			}
		})
	}
}

// Folds stop early, which shows only where a fit takes many inexact steps.
func TestRoughFoldsGiveTheMeanLossSixDigits(t *testing.T) {
	shapes := []struct {
		rows, columns int
		density       float64
		layout        matrix.Layout
	}{{450, 60, 1, matrix.RowMajor}, {90, 300, 1, matrix.ColumnMajor}, {450, 300, 0.03, matrix.CSC}}
	for seed := range 12 * *seedFactor {
		rng, loss, shape := seeded(seed), convexLosses[seed%4], shapes[seed%3]
		t.Run(fmt.Sprint(loss, "/", seed), func(t *testing.T) {
			const folds = 3
			a, ids := randomTable(rng, shape.rows, shape.columns, shape.density), slices.Repeat([]int{0, 1, 2}, shape.rows/folds)
			p := engine.Problem{A: a.matrix(t, shape.layout), Loss: loss, B: targets(rng, a, loss), Intercept: true}
			cv := p
			cv.CV, cv.Path = &engine.CV{FoldIDs: ids}, &engine.Path{Count: 20, MinRatio: 0.05}
			result := solve(t, cv, engine.Options{})
			if result.Status != engine.Converged {
				t.Fatal(result.Message)
			}
			for _, g := range []int{9, 19} {
				p.Gamma = result.CV.Gammas[g]
				var mean float64
				for fold := range folds {
					loss, _ := heldOutLoss(t, a, p, ids, fold)
					mean += loss / folds
				}
				requireClose(t, fmt.Sprint("mean loss ", g), result.CV.MeanLoss[g], mean, 1e-6)
			}
		})
	}
}

// Rare words nearly separate the classes, and the loss is flat along them. Solves
// are cut short where they run into a break, which must not slow the rest.
func TestWeaklyPenalisedTextTakesFewIterations(t *testing.T) {
	const documents, words, length = 200, 1000, 30
	for seed := range 3 * *seedFactor {
		rng, a := seeded(seed), make(table, documents)
		for i := range a {
			a[i] = make([]float64, words)
			for range length {
				a[i][int(math.Pow(words, rng.Float64()))]++
			}
		}
		p := engine.Problem{A: a.matrix(t, matrix.CSR), Loss: engine.Logistic, B: targets(rng, a, engine.Logistic), Intercept: true, Gamma: 0.003}
		r := solve(t, p, engine.Options{Metric: engine.NewtonCG})
		requireStationary(t, a, p, r)
		requireNewtonSpeed(t, r)
	}
}
