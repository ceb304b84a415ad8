package main

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/twometric/twometric/engine"
)

var epsilons = []float64{1e-1, 1e-2, 1e-3, 1e-4, 1e-5, 1e-6, 1e-7, 1e-8}

// sweep is one method's results on the nonconvex problem, for epsilons up to
// the first that it fails to reach.
type sweep struct {
	series
	method  engine.Method
	metric  engine.Metric
	results []*engine.Result
}

// nonconvex is a Cauchy regression over x ≥ 0, from x = 1. Half of the true
// coefficients are 0, and a tenth of the targets are outliers.
func (s study) nonconvex() (engine.Problem, error) {
	random, m, n := s.random(), 2*s.rows, s.rows
	a := normal(random, m, n, 1/math.Sqrt(float64(m)))
	u := sparseNormal(random, n, n/2)
	floats.Mul(u, u)
	b := product(a, u)
	floats.AddScaled(b, 0.1, sparseNormal(random, m, m))
	floats.AddScaled(b, 10, sparseNormal(random, m, m/10))
	matrix, err := engine.MatrixFromGonum(a)
	return engine.Problem{A: matrix, B: b, Loss: engine.Cauchy, Lower: []float64{0}, X0: slices.Repeat([]float64{1}, n)}, err
}

func (s study) epsilonSweeps(ctx context.Context) ([]*sweep, error) {
	problem, err := s.nonconvex()
	if err != nil {
		return nil, err
	}
	sweeps := []*sweep{
		{series: series{"plain, identity", blue, true}, method: engine.TwoMetric, metric: engine.Identity},
		{series: series{"scaled, identity", vermilion, true}, method: engine.ScaledTwoMetric, metric: engine.Identity},
		{series: series{"plain, Newton", blue, false}, method: engine.TwoMetric, metric: engine.Newton},
		{series: series{"scaled, Newton", vermilion, false}, method: engine.ScaledTwoMetric, metric: engine.Newton},
	}
	for _, w := range sweeps {
		for _, epsilon := range epsilons {
			options := engine.Options{Method: w.method, Metric: w.metric, Epsilon: epsilon, MaxIterations: s.budget, Threads: 1}
			result, err := engine.Solve(ctx, problem, options)
			if err != nil {
				return nil, fmt.Errorf("%s: %w", w.name, err)
			}
			if w.results = append(w.results, result); result.Status != engine.Converged {
				break
			}
		}
	}
	return sweeps, nil
}

func epsilonTable(sweeps []*sweep) string {
	header := []string{"ε"}
	for _, epsilon := range epsilons {
		header = append(header, fmt.Sprintf("%.0e", epsilon))
	}
	rows := [][]string{append(header, "last objective"), append([]string{"---"}, slices.Repeat([]string{"---:"}, len(header))...)}
	for _, w := range sweeps {
		row := make([]string, len(header))
		row[0] = w.name
		for k, result := range w.results {
			if row[k+1] = fmt.Sprint(result.Iterations); result.Status != engine.Converged {
				row[k+1] = fmt.Sprintf("`%s`", result.Status)
			}
		}
		rows = append(rows, append(row, fmt.Sprintf("%.4f", w.results[len(w.results)-1].Objective)))
	}
	var table strings.Builder
	for _, row := range rows {
		table.WriteString("| " + strings.Join(row, " | ") + " |\n")
	}
	return table.String()
}
