package main

import "github.com/twometric/twometric/engine"

const (
	denseColumns = 200
	vocabulary   = 20_000
	pathPoints   = 50
)

// A job is a kind of problem that can be made with any number of rows.
type job struct {
	name string
	// rows is the count at size 1.
	rows int
	data func(rows int) (*engine.Matrix, []float64, error)
	path bool
}

var jobs = []job{
	{"dense-path", 25_000, measurements, true},
	{"sparse-path", 40_000, func(rows int) (*engine.Matrix, []float64, error) { return documents(rows, vocabulary) }, true},
	{"square-path", 40_000, squareDocuments, true},
	{"square-fit", 100_000, squareDocuments, false},
}

func squareDocuments(rows int) (*engine.Matrix, []float64, error) { return documents(rows, rows) }

func (j job) problem(rows int) (engine.Problem, error) {
	a, labels, err := j.data(rows)
	problem := engine.Problem{A: a, B: labels, Loss: engine.Logistic}
	if j.path {
		problem.Intercept, problem.Path = true, &engine.Path{Count: pathPoints}
	} else {
		problem.Gamma = 1
	}
	return problem, err
}
