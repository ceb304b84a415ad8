package main

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/twometric/twometric/engine"
)

const lassoGamma = 1e-3

// lasso is ½‖Ax − b‖² + γ‖x‖₁ with a normal A, and b = Au for a u with 10% non-zeros.
type lasso struct {
	a       *mat.Dense
	problem engine.Problem
	optimum []float64
}

func (s study) newLasso(ctx context.Context) (*lasso, error) {
	random, n := s.random(), 2*s.rows
	a := normal(random, s.rows, n, 1)
	matrix, err := engine.MatrixFromGonum(a)
	if err != nil {
		return nil, err
	}
	l := &lasso{a: a, problem: engine.Problem{A: matrix, B: product(a, sparseNormal(random, n, n/10)), Gamma: lassoGamma}}
	guess, err := engine.Solve(ctx, l.problem, engine.Options{})
	if err != nil {
		return nil, err
	}
	l.optimum, err = l.optimumWithSigns(guess.X)
	return l, err
}

// optimumWithSigns solves the optimality conditions on guess's support with
// gonum and checks them everywhere, so that no method is its own reference.
func (l *lasso) optimumWithSigns(guess []float64) ([]float64, error) {
	var support []int
	var entries, signs []float64
	for j, v := range guess {
		if v != 0 {
			support, signs = append(support, j), append(signs, math.Copysign(1, v))
			entries = append(entries, mat.Col(nil, j, l.a)...)
		}
	}
	columns := mat.NewDense(len(support), len(l.problem.B), entries)
	right := product(columns, l.problem.B)
	floats.AddScaled(right, -lassoGamma, signs)
	var gram mat.SymDense
	gram.SymOuterK(1, columns)
	var values mat.VecDense
	if err := values.SolveVec(&gram, mat.NewVecDense(len(right), right)); err != nil {
		return nil, fmt.Errorf("solving for the reference point: %w", err)
	}
	x := make([]float64, len(guess))
	for k, j := range support {
		x[j] = values.AtVec(k)
	}
	residual := product(l.a, x)
	floats.Sub(residual, l.problem.B)
	for j, g := range product(l.a.T(), residual) {
		if x[j]*guess[j] < 0 || x[j] == 0 && math.Abs(g) > lassoGamma {
			return nil, fmt.Errorf("the reference point is not optimal in coordinate %d", j)
		}
	}
	return x, nil
}

// errorAt is ‖x − x*‖/‖x*‖.
func (l *lasso) errorAt(x []float64) float64 {
	return floats.Distance(x, l.optimum, 2) / floats.Norm(l.optimum, 2)
}
