package client_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"os"
	"testing"

	"go.uber.org/goleak"
	"gonum.org/v1/gonum/mat"

	"github.com/twometric/twometric/client"
)

// serverURL is that of a server that runs beside the examples.
var serverURL string

func TestMain(m *testing.M) {
	dir, err := os.MkdirTemp("", "client")
	if err != nil {
		log.Fatal(err)
	}
	var stop func()
	serverURL, stop = client.Serve(dir, client.Hooks{})
	code := m.Run()
	stop()
	if err := errors.Join(os.RemoveAll(dir), goleak.Find()); err != nil {
		log.Fatal(err)
	}
	os.Exit(code)
}

func ExampleClient_Solve() {
	c, err := client.New(client.Config{URL: serverURL})
	if err != nil {
		log.Fatal(err)
	}
	a := mat.NewDense(3, 2, []float64{1, 0, 0, 1, 1, 1})
	problem := client.Problem{A: client.MatrixFromGonum(a), B: []float64{2, -1, 1}, Lower: []float64{0}}
	result, err := c.Solve(context.Background(), problem, client.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s %.2f\n", result.Status, result.X)

	problem.Ridge = -1
	_, err = c.Solve(context.Background(), problem, client.Options{})
	if refused, ok := errors.AsType[*client.Error](err); ok {
		fmt.Println(refused.Status, refused.Field)
	}
	// Output:
	// converged [1.50 0.00]
	// 422 ridge
}

// A sparse matrix is stored once, and a lasso path on it runs as a job.
func ExampleClient_Submit() {
	ctx := context.Background()
	c, err := client.New(client.Config{URL: serverURL})
	if err != nil {
		log.Fatal(err)
	}
	stored, err := c.UploadMatrix(ctx, client.NewCOO(2, 2, []float64{1, 1}, []int32{0, 1}, []int32{0, 1}))
	if err != nil {
		log.Fatal(err)
	}
	problem := client.Problem{A: client.MatrixFromID(stored.ID), B: []float64{3, 1}, Gammas: []float64{2, 0.5}}
	job, err := c.Submit(ctx, problem, client.Options{})
	if err != nil {
		log.Fatal(err)
	}
	for now, err := range c.Follow(ctx, job.ID) {
		if err != nil {
			log.Fatal(err)
		}
		if p := now.Progress; p != nil {
			log.Printf("%d of %d solutions", p.Done, p.Total)
		}
	}
	result, err := c.Result(ctx, job.ID)
	if err != nil {
		log.Fatal(err)
	}
	for _, solution := range result.Solutions {
		fmt.Printf("γ = %g: %.2f\n", solution.Gamma, solution.X)
	}
	// Output:
	// γ = 2: [1.00 0.00]
	// γ = 0.5: [2.50 0.50]
}
