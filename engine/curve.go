package engine

import (
	"cmp"
	"fmt"
	"math"
	"slices"
)

// scored returns those of some folds that count in a curve. One that has no minimiser
// at any γ is left out, for its held-out loss says only where its solver stopped.
func (cv *crossValidation) scored(all []*foldRun) []*foldRun {
	runs := slices.DeleteFunc(slices.Clone(all), func(run *foldRun) bool { return run.unbounded == len(cv.gammas) })
	if len(runs) < 2 {
		return all
	}
	return runs
}

// lacksScores is true of a fold that has no AUC or concordance, for want of a pair to compare.
func (run *foldRun) lacksScores() bool { return slices.ContainsFunc(run.scores, math.IsNaN) }

func (cv *crossValidation) curve() *CVResult {
	curve := &CVResult{Gammas: cv.gammas, Measure: cmp.Or(cv.problem.CV.Measure, MeasureLoss)}
	measured := slices.DeleteFunc(slices.Clone(cv.runs), (*foldRun).lacksScores)
	curve.MeanLoss, curve.StandardError = cv.average(cv.scored(cv.runs), func(run *foldRun) []float64 { return run.loss })
	curve.Scores, curve.ScoreStandardError = cv.average(cv.scored(measured), func(run *foldRun) []float64 { return run.scores })
	cost := func(g int) float64 {
		if curve.Measure == MeasureLoss {
			return curve.Scores[g]
		}
		return -curve.Scores[g]
	}
	order := descending(cv.gammas)
	best := slices.MinFunc(order, func(g, h int) int { return cmp.Compare(cost(g), cost(h)) })
	within := slices.IndexFunc(order, func(g int) bool { return cost(g) <= cost(best)+curve.ScoreStandardError[best] })
	curve.GammaMin, curve.Gamma1SE = cv.gammas[best], cv.gammas[order[within]]
	return curve
}

// average returns, for each γ, the folds' weighted mean of some value and its standard error.
func (cv *crossValidation) average(runs []*foldRun, values func(*foldRun) []float64) (means, errors []float64) {
	var total float64
	for _, run := range runs {
		total += run.weight
	}
	means, errors = make([]float64, len(cv.gammas)), make([]float64, len(cv.gammas))
	for g := range cv.gammas {
		var deviation float64
		for _, run := range runs {
			means[g] += run.weight / total * values(run)[g]
		}
		for _, run := range runs {
			deviation = math.Hypot(deviation, math.Sqrt(run.weight/total)*(values(run)[g]-means[g]))
		}
		errors[g] = deviation / math.Sqrt(float64(len(runs)-1))
	}
	return means, errors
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
	if run.lacksScores() {
		path.warn(fmt.Sprintf("cv.scores leaves out fold %d, because it holds no pair of rows that the %s could compare.", run.label, cv.problem.CV.Measure))
	}
	status := run.status
	switch {
	case run.unbounded == 0:
	case run.unbounded < len(cv.gammas):
		path.warn(fmt.Sprintf("The fit without fold %d has no minimiser at %d of the gammas, so the cv curve is rough there. %s", run.label, run.unbounded, run.cause))
	case !slices.Contains(cv.scored(cv.runs), run):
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
