package engine_test

import (
	"context"
	"fmt"
	"log"

	"github.com/twometric/twometric/engine"
)

// Non-negative least squares.
func ExampleSolve() {
	a, err := engine.NewDense(3, 2, []float64{
		1, 0,
		0, 1,
		1, 1,
	})
	if err != nil {
		log.Fatal(err)
	}
	problem := engine.Problem{A: a, B: []float64{2, -1, 1}, Lower: []float64{0}}
	result, err := engine.Solve(context.Background(), problem, engine.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s %.4f\n", result.Status, result.X)
	// Output: converged [1.5000 0.0000]
}
