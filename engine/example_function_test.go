package engine_test

import (
	"context"
	"fmt"
	"log"

	"gonum.org/v1/gonum/optimize"
	"gonum.org/v1/gonum/optimize/functions"

	"github.com/twometric/twometric/engine"
)

// Rosenbrock's function has its minimum at (1, 1), which the bounds exclude.
func ExampleFunction() {
	rosenbrock := &engine.Function{
		Value: func(x []float64) float64 {
			u, v := 1-x[0], x[1]-x[0]*x[0]
			return u*u + 100*v*v
		},
		Gradient: func(grad, x []float64) {
			u, v := 1-x[0], x[1]-x[0]*x[0]
			grad[0], grad[1] = -2*u-400*x[0]*v, 200*v
		},
	}
	result, err := engine.Solve(context.Background(), engine.Problem{
		Function: rosenbrock,
		X0:       []float64{-1.2, 1},
		Lower:    []float64{-2, -2},
		Upper:    []float64{0.5, 2},
	}, engine.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s: f(%.4f) = %.4f\n", result.Status, result.X, result.Objective)
	// Output: converged: f([0.5000 0.2500]) = 0.2500
}

// A problem written for gonum's optimize package gains bounds.
func ExampleFunctionFromGonum() {
	var rosenbrock functions.ExtendedRosenbrock
	result, err := engine.Solve(context.Background(), engine.Problem{
		Function: engine.FunctionFromGonum(optimize.Problem{Func: rosenbrock.Func, Grad: rosenbrock.Grad}),
		X0:       []float64{3, 3},
		Lower:    []float64{1.5},
	}, engine.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s: x = %.4f\n", result.Status, result.X)
	// Output: converged: x = [1.5000 2.2500]
}
