package engine

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/twometric/twometric/engine/internal/solver"
)

// solve runs the method from the current point.
func (f *fit) solve(gamma float64) *Result {
	began := time.Now()
	f.penalty.Gamma = gamma
	settings := f.options.settings()
	var trace trace
	if f.options.Trace || f.options.Progress != nil {
		settings.Observe = func(at solver.Iterate) {
			if f.options.Trace {
				trace.add(at, time.Since(f.start))
			}
			f.progress.iterated(at)
		}
	}
	outcome := f.solver.Run(f.penalty, settings)
	f.progress.finished()

	result := &Result{
		Status: f.status(outcome.Status), Objective: outcome.Objective, Optimality: outcome.Optimality, Tol: f.options.Tol,
		Gamma: gamma, GammaMax: f.gammaMax, Method: f.options.Method,
		Iterations: outcome.Iterations, Backtracks: outcome.Backtracks, Trace: trace.entries(),
	}
	result.Message = f.message(result.Status, outcome)
	if isFinite(outcome.Gap) {
		result.DualityGap = &outcome.Gap
	}
	if !f.options.Method.isBaseline() {
		result.Metric = Metric(outcome.Metric)
	}
	f.copyPoint(result)
	result.Duration = time.Since(began)
	return result
}

func (f *fit) copyPoint(result *Result) {
	x := f.f.X[:f.problem.dimension()]
	if f.problem.Intercept {
		result.Intercept = f.f.X[len(x)] - f.f.Linear().A.InterceptShift(x)
	}
	if !f.options.SparseX {
		result.X = slices.Clone(x)
		return
	}
	sparse := &SparseVector{Size: len(x), Indices: []int{}, Values: []float64{}}
	for j, v := range x {
		if v != 0 {
			sparse.Indices, sparse.Values = append(sparse.Indices, j), append(sparse.Values, v)
		}
	}
	result.SparseX = sparse
}

func (c *call) status(status solver.Status) Status {
	switch status {
	case solver.Converged:
		return Converged
	case solver.Stalled:
		return Stalled
	case solver.IterationLimit:
		return IterationLimit
	case solver.Unbounded:
		return Unbounded
	}
	if errors.Is(c.ctx.Err(), context.DeadlineExceeded) {
		return TimeLimit
	}
	return Canceled
}

func (f *fit) message(status Status, outcome solver.Outcome) string {
	switch {
	case status == Converged && f.f.Convex:
		return fmt.Sprintf("Converged to the optimum (%s).", outcome.Evidence)
	case status == Converged:
		return fmt.Sprintf("Converged to a stationary point (%s). The problem is not known to be convex, so a better point may exist.", outcome.Evidence)
	case status == Stalled:
		return fmt.Sprintf("Rounding error prevents further progress (%s). Loosen the tolerance, or remove nearly dependent columns.", outcome.Evidence)
	case status == IterationLimit:
		return fmt.Sprintf("Stopped at the limit of %d iterations (%s).", outcome.Iterations, outcome.Evidence)
	case status == TimeLimit:
		return fmt.Sprintf("Stopped at the time limit (%s).", outcome.Evidence)
	case status == Canceled:
		return fmt.Sprintf("Canceled (%s).", outcome.Evidence)
	case f.problem.Loss == Logistic:
		return "The classes are separable, so the loss falls for ever as x grows. Add a gamma, a ridge or bounds."
	case f.problem.Loss == Poisson:
		return "The rates of some zero counts can be driven to 0, so the loss falls for ever as x grows. Add a gamma, a ridge or bounds."
	}
	return "The objective is unbounded below. Add bounds or a larger ridge."
}
