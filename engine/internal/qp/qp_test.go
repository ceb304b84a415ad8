package qp_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/twometric/twometric/engine/internal/enginetest"
	"github.com/twometric/twometric/engine/internal/qp"
	"github.com/twometric/twometric/engine/internal/sparse"
)

func oneOf[T any](rng *rand.Rand, choices ...T) T { return choices[rng.IntN(len(choices))] }

func linesOf(a enginetest.Table, length int) sparse.Lines {
	var lines, index []int32
	var values []float64
	for i, row := range a {
		for j, v := range row {
			if v != 0 {
				lines, index, values = append(lines, int32(i)), append(index, int32(j)), append(values, v)
			}
		}
	}
	return sparse.FromTriplets(len(a), length, lines, index, values)
}

// termAt draws a term that has the returned slope at v, often on a break and at the end of its slopes there.
func termAt(rng *rand.Rand, v float64) (t qp.Term, slope float64) {
	t = qp.Free()
	t.Kink, t.Left = v+oneOf(rng, 0.0, 0, -1, 1), oneOf(rng, 0.0, -1)
	t.Right = t.Left + oneOf(rng, 0.0, 0, 2)
	if slope = t.Left; v > t.Kink {
		slope = t.Right
	} else if v == t.Kink {
		slope += oneOf(rng, 0, 0.25, 1) * (t.Right - t.Left)
	}
	switch push := oneOf(rng, 0.0, 1); rng.IntN(6) {
	case 0:
		t.Lower, slope = v, slope-push
	case 1:
		t.Lower, t.Upper, slope = v-3, v, slope+push
	case 2:
		t.Lower, t.Upper, slope = v, v, slope+push
	case 3:
		t.Lower = v - 0.5
	}
	return t, slope
}

// A specimen is a programme that is built around a solution.
type specimen struct {
	qp.Programme
	hessian, rows enginetest.Table
	optimum       []float64
}

func newSpecimen(seed uint64) *specimen {
	rng := rand.New(rand.NewPCG(seed, 7))
	n := 1 + rng.IntN(25)
	root := enginetest.Random(seed, n, 1+rng.IntN(n))
	s := &specimen{hessian: root.Gram(slices.Repeat([]float64{oneOf(rng, 0.0, 1, 1)}, len(root[0]))), rows: enginetest.Random(seed+1, 1+rng.IntN(2*n), n)}
	s.rows = append(s.rows, s.rows[0])
	offDiagonal := enginetest.Zeros(n, n)
	for j, row := range s.hessian {
		copy(offDiagonal[j], row)
		s.Diagonal, offDiagonal[j][j] = append(s.Diagonal, row[j]), 0
	}
	s.Hessian, s.Rows, s.Origin, s.Gradient = linesOf(offDiagonal, n), linesOf(s.rows, n), make([]float64, n), make([]float64, n)
	s.Terms = make([]qp.Term, n+len(s.rows))
	s.plant(rng)
	return s
}

// plant draws a solution, and sets the terms and the gradient to suit it.
func (s *specimen) plant(rng *rand.Rand) {
	n, slopes := len(s.Diagonal), make([]float64, len(s.Terms))
	s.optimum = make([]float64, n)
	for j := range n {
		s.optimum[j] = oneOf(rng, 0, 1, -0.3, 2)
	}
	for k, v := range s.values(s.optimum) {
		s.Terms[k], slopes[k] = termAt(rng, v)
	}
	curved, pull := s.hessian.Times(s.optimum), s.rows.Transposed().Times(slopes[n:])
	for j := range n {
		s.Gradient[j] = -curved[j] - pull[j] - slopes[j]
	}
}

func (s *specimen) values(x []float64) []float64 { return slices.Concat(x, s.rows.Times(x)) }

func (s *specimen) objective(x []float64) float64 {
	sum := enginetest.Dot(s.Gradient, x) + enginetest.Dot(x, s.hessian.Times(x))/2
	for k, v := range s.values(x) {
		t := s.Terms[k]
		sum += max(t.Left*(v-t.Kink), t.Right*(v-t.Kink))
	}
	return sum
}

// isSolvedBy requires that a point which is said to be the solution is one.
func (s *specimen) isSolvedBy(t *testing.T, seed uint64, solver *qp.Solver) bool {
	t.Helper()
	x, _, isSolved := solver.Solve()
	if !isSolved {
		return false
	}
	// Of many solutions, one that is far out has larger rounding errors.
	size := 1 + max(slices.Max(x), -slices.Min(x))
	if got, want := s.objective(x), s.objective(s.optimum); math.Abs(got-want) > 1e-9+1e-13*size*size || size > 1e5 {
		t.Errorf("seed %d: the objective is %v, want %v; x reaches %g", seed, got, want, size)
	}
	for k, v := range s.values(x) {
		if miss := math.Abs(s.Terms[k].Clip(v) - v); miss > 1e-10*size || miss > 0 && k < len(x) {
			t.Errorf("seed %d: node %d misses its bounds by %g", seed, k, miss)
		}
	}
	return true
}

func TestPlantedSolutionsAreFoundAfreshAndFromAnotherFace(t *testing.T) {
	const count, mostUnsolved = 500, 2
	var unsolved []uint64
	team := enginetest.Team(t)
	for seed := range uint64(count) {
		s := newSpecimen(seed)
		solver := qp.New(team, &s.Programme, math.Inf(1), math.Inf(1))
		isSolved := s.isSolvedBy(t, seed, solver)
		if s.plant(rand.New(rand.NewPCG(seed, 8))); !isSolved || !s.isSolvedBy(t, seed, solver) {
			unsolved = append(unsolved, seed)
		}
	}
	if len(unsolved) > mostUnsolved {
		t.Errorf("the seeds %v are not solved", unsolved)
	}
}

func TestSoftRowsMakeLeastSquares(t *testing.T) {
	p := &qp.Programme{Gradient: []float64{0}, Origin: []float64{0}, Diagonal: []float64{0}, Rows: linesOf(enginetest.Table{{1}, {1}, {1}}, 1)}
	p.Terms = []qp.Term{qp.Free(), {Lower: 1, Upper: 1, Softness: 1}, {Lower: 4, Upper: 9, Softness: 0.5}, {Lower: 0, Upper: 9, Softness: 1}}
	x, y, isSolved := qp.New(enginetest.Team(t), p, math.Inf(1), math.Inf(1)).Solve()
	if !isSolved {
		t.Fatal("it is not solved")
	}
	enginetest.Near(t, "x and the multipliers", 1e-14, slices.Concat(x, y[1:]), 3, 2, -2, 0)
}

func TestAProgrammeWithoutASolutionIsNotSolved(t *testing.T) {
	inf := math.Inf(1)
	for name, terms := range map[string][]qp.Term{
		"infeasible": {{Upper: 1}, {Upper: 1}, {Lower: 3, Upper: 4}},
		"unbounded":  {{Upper: inf}, qp.Free(), {Lower: 3, Upper: 4}},
	} {
		p := &qp.Programme{Gradient: []float64{-1, 0}, Origin: []float64{0, 0}, Diagonal: []float64{0, 0}, Rows: linesOf(enginetest.Table{{1, 1}}, 2), Terms: terms}
		if x, _, isSolved := qp.New(enginetest.Team(t), p, inf, inf).Solve(); isSolved {
			t.Errorf("the %s programme is solved at %v", name, x)
		}
	}
}

func TestAFactorBeyondTheLimitsIsRefused(t *testing.T) {
	s := newSpecimen(1)
	if qp.New(enginetest.Team(t), &s.Programme, 100, math.Inf(1)) != nil || qp.New(enginetest.Team(t), &s.Programme, math.Inf(1), 1e-12) != nil {
		t.Error("there is a solver")
	}
}

func TestATermsGapIsItsRiseAboveItsTangent(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 2000 {
		touch := rng.NormFloat64()
		term, slope := termAt(rng, touch)
		tilted := func(v float64) float64 { return max(term.Left*(v-term.Kink), term.Right*(v-term.Kink)) - slope*v }
		v := term.Clip(3 * rng.NormFloat64())
		enginetest.Near(t, "the gap", 1e-14, []float64{term.Gap(v, 0, slope)}, tilted(v)-tilted(touch))
	}
}
