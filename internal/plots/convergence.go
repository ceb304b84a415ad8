package plots

import (
	"slices"

	"github.com/twometric/twometric/engine"
	"github.com/twometric/twometric/internal/report"
)

// maxGroups is the most points in a plot by solution.
const maxGroups = 500

func convergence(r report.Report) (*figure, error) {
	result := r.Result
	if len(result.Solutions) == 1 && len(result.Solutions[0].Trace) > 0 {
		result = &result.Solutions[0]
	}
	switch {
	case len(result.Solutions) > 0:
		return bySolution(result), nil
	case len(result.Trace) > 0:
		return byIteration(result), nil
	}
	return nil, AbsentError("the result has no trace to plot; submit the job with options.trace set to true")
}

func byIteration(result *engine.Result) *figure {
	var iterations, optimality, steps, backtracks []float64
	for _, t := range result.Trace {
		iterations, optimality = append(iterations, float64(t.Iteration)), append(optimality, t.Optimality)
		steps, backtracks = append(steps, t.Step), append(backtracks, float64(t.Backtracks))
	}
	f := &figure{title: "Convergence by iteration"}
	f.note("Status: %s. Iterations: %d. Optimality: %s.", result.Status, result.Iterations, number(result.Optimality, 3))
	x := counting(iterations...)
	f.addOptimality(x, iterations, optimality, result.Tol)

	// No step led to the first point.
	p := newPanel(95, "", x, "step", logarithmic(steps[1:]...))
	p.curve(blue, iterations[1:], steps[1:])
	f.panels = append(f.panels, p, countPanel("iteration", x, "backtracks", iterations[1:], backtracks[1:]))
	return f
}

func bySolution(result *engine.Result) *figure {
	f := &figure{title: "Convergence by solution"}
	count := len(result.Solutions)
	f.note("Status: %s. Solutions: %d. Iterations in all: %d.", result.Status, count, result.Iterations)
	size := (count + maxGroups - 1) / maxGroups
	if size > 1 {
		f.note("Each point is the worst of %d solutions in a row.", size)
	}
	var firsts, optimality, iterations, backtracks []float64
	for group := range slices.Chunk(result.Solutions, size) {
		var worst engine.Result
		for _, s := range group {
			worst.Optimality = max(worst.Optimality, s.Optimality)
			worst.Iterations, worst.Backtracks = max(worst.Iterations, s.Iterations), max(worst.Backtracks, s.Backtracks)
		}
		firsts, optimality = append(firsts, float64(len(firsts)*size)), append(optimality, worst.Optimality)
		iterations, backtracks = append(iterations, float64(worst.Iterations)), append(backtracks, float64(worst.Backtracks))
	}
	x := counting(firsts...)
	f.addOptimality(x, firsts, optimality, result.Tol)
	f.panels = append(f.panels, countPanel("", x, "iterations", firsts, iterations), countPanel("solution", x, "backtracks", firsts, backtracks))
	return f
}

func (f *figure) addOptimality(x *scale, xs, optimality []float64, tol float64) {
	p := newPanel(180, "", x, "optimality", logarithmic(slices.Concat(optimality, []float64{tol})...))
	p.horizontal(f.explain("tolerance "+number(tol, 3), dashed(red, 5)), tol, -inf, inf)
	p.curve(blue, xs, optimality)
	f.panels = append(f.panels, p)
}

func countPanel(xLabel string, x *scale, yLabel string, xs, counts []float64) panel {
	p := newPanel(95, xLabel, x, yLabel, counting(counts...))
	if xLabel != "" {
		p.height += lineHeight
	}
	p.curve(blue, xs, counts)
	return p
}
