package engine

import (
	"fmt"
	"math"
	"slices"
)

// scored returns the folds that count in the curve. One that has no minimiser at
// any γ is left out, for its held-out loss says only where its solver stopped.
func (cv *crossValidation) scored() []*foldRun {
	runs := slices.DeleteFunc(slices.Clone(cv.runs), func(run *foldRun) bool { return run.unbounded == len(cv.gammas) })
	if len(runs) < 2 {
		return cv.runs
	}
	return runs
}

func (cv *crossValidation) curve() *CVResult {
	runs, gammas := cv.scored(), cv.gammas
	curve := &CVResult{Gammas: gammas, MeanLoss: make([]float64, len(gammas)), StandardError: make([]float64, len(gammas))}
	var total float64
	for _, run := range runs {
		total += run.weight
	}
	order := descending(gammas)
	best := order[0]
	for _, g := range order {
		var mean, deviation float64
		for _, run := range runs {
			mean += run.weight / total * run.loss[g]
		}
		for _, run := range runs {
			deviation = math.Hypot(deviation, math.Sqrt(run.weight/total)*(run.loss[g]-mean))
		}
		curve.MeanLoss[g], curve.StandardError[g] = mean, deviation/math.Sqrt(float64(len(runs)-1))
		if mean < curve.MeanLoss[best] {
			best = g
		}
	}
	within := slices.IndexFunc(order, func(g int) bool { return curve.MeanLoss[g] <= curve.MeanLoss[best]+curve.StandardError[best] })
	curve.GammaMin, curve.Gamma1SE = gammas[best], gammas[order[within]]
	return curve
}

// result is the solution at gamma_min, with the path's status and totals.
func (cv *crossValidation) result() *Result {
	path := summarize(cv.solutions)
	for _, run := range cv.runs {
		cv.addFold(path, run)
	}
	var top Result
	if path.Status == TimeLimit || path.Status == Canceled {
		// The curve would compare unfinished fits, so there is none.
		top = path.Solutions[descending(cv.gammas)[len(cv.gammas)-1]]
	} else {
		curve := cv.curve()
		top = path.Solutions[slices.Index(cv.gammas, curve.GammaMin)]
		top.CV = curve
		path.warn(edgeWarnings(curve, top.GammaMax)...)
	}
	top.Status, top.Warnings = path.Status, path.Warnings
	if top.Status != Converged {
		top.Message = path.Message
	}
	top.Iterations, top.Backtracks, top.Solutions = path.Iterations, path.Backtracks, path.Solutions
	return &top
}

// addFold adds a fold's counts to the path's, with its status or a warning.
func (cv *crossValidation) addFold(path *Result, run *foldRun) {
	path.Iterations += run.iterations
	path.Backtracks += run.backtracks
	status := run.status
	switch {
	case run.unbounded == 0:
	case run.unbounded < len(cv.gammas):
		path.warn(fmt.Sprintf("The fit without fold %d has no minimiser at gamma = 0, so that point of the cv curve is rough. %s", run.label, run.cause))
	case !slices.Contains(cv.scored(), run):
		path.warn(fmt.Sprintf("The cv curve leaves out fold %d, because the fit without it has no minimiser. %s", run.label, run.cause))
	case Unbounded.isWorseThan(status):
		status = Unbounded
	}
	if status.isWorseThan(path.Status) {
		path.Status, path.Message = status, fmt.Sprintf("A fit without fold %d ended as %s.", run.label, status)
		if status == Unbounded {
			path.Message += " " + run.cause
		}
	}
}

// edgeWarnings says if a γ beyond the grid might do better than its best.
func edgeWarnings(curve *CVResult, gammaMax *float64) []string {
	least, most := slices.Min(curve.Gammas), slices.Max(curve.Gammas)
	switch best := curve.GammaMin; {
	case least == most:
	case best == least && best > 0:
		return []string{"The best gamma is the grid's smallest, so a smaller one may do better. Lower path.min_ratio, or add smaller values to the list."}
	case best == most && gammaMax != nil && best < *gammaMax:
		return []string{"The best gamma is the grid's largest, so a larger one may do better. Add larger values, or ask for a path, which runs from gamma_max down to min_ratio of it."}
	}
	return nil
}
