package engine

import (
	"fmt"
	"math"
	"slices"

	"github.com/twometric/twometric/engine/internal/normal"
	"github.com/twometric/twometric/engine/internal/team"
)

// foldRun is one fold's path.
type foldRun struct {
	loss                   []float64 // held out, per unit of weight, for each γ
	status                 Status
	iterations, backtracks int
}

// crossValidation is what the folds share.
type crossValidation struct {
	*call
	problem *Problem
	split   folds
	gammas  []float64
	moments []normal.Moments // of each fold, or nil
}

// crossValidate runs the path on all rows and on each fold, side by side.
func (c *call) crossValidate(t *team.Team, p *Problem) (*Result, error) {
	cv := &crossValidation{call: c, problem: p, split: p.splitRows()}
	c.progress.total = (len(cv.split.labels) + 1) * p.pathLength()
	if c.worthReducing(p, len(cv.split.labels), p.pathLength(), 0.5) { // half, for want of a gradient
		cv.moments = p.accumulate(t, &cv.split)
	}
	scope, release := t.Scope()
	defer release()
	whole, err := c.newFit(scope, p, normal.Sum(scope, cv.moments, -1), p.pathLength())
	if err != nil {
		return nil, err
	}
	if cv.gammas, err = whole.pathGammas(); err != nil {
		return nil, err
	}
	var solutions []Result
	runs := make([]foldRun, len(cv.split.labels))
	do := func(task int) (err error) {
		if task == 0 {
			solutions, err = whole.solveEach(cv.gammas)
			release()
		} else {
			runs[task-1], err = cv.runFold(t, task-1)
		}
		return err
	}
	if err := c.runTasks(t, len(runs)+1, func() func(int) error { return do }); err != nil {
		return nil, err
	}
	return chooseByCV(summarize(solutions), cv.split, runs, cv.gammas), nil
}

// runFold trains with the fold's rows at weight 0, so A is not copied, and
// centring and standardising see the training rows alone.
func (cv *crossValidation) runFold(t *team.Team, k int) (foldRun, error) {
	run := foldRun{status: Converged}
	if cv.ctx.Err() != nil {
		run.status = cv.interruption()
		return run, nil
	}
	scope, release := t.Scope()
	defer release()
	training, share := *cv.problem, 1-cv.split.weights[k]/cv.split.total
	var heldOut heldOutRows
	training.SampleWeights, heldOut = cv.split.separate(scope, cv.problem, k)
	training.Ridge *= share
	f, err := cv.newFit(scope, &training, normal.Sum(scope, cv.moments, k), len(cv.gammas))
	if err != nil {
		return run, err
	}
	run.loss = make([]float64, len(cv.gammas))
	for _, g := range descending(cv.gammas) {
		outcome, err := f.run(cv.gammas[g]*share, cv.options.foldSettings(), nil)
		if err != nil {
			return run, err
		}
		if status := cv.status(outcome.Status); status.isWorseThan(run.status) {
			run.status = status
		}
		run.iterations += outcome.Iterations
		run.backtracks += outcome.Backtracks
		loss, err := cv.heldOutLoss(f, k, heldOut)
		if err != nil {
			return run, err
		}
		// A held-out Poisson rate can overflow; such a γ simply loses.
		run.loss[g] = loss / cv.split.weights[k]
		if !(run.loss[g] <= worstLoss) {
			run.loss[g] = worstLoss
		}
	}
	return run, nil
}

// heldOutLoss scores a fit on fold k, which has those rows.
func (cv *crossValidation) heldOutLoss(f *fit, k int, rows heldOutRows) (float64, error) {
	if f.reduced != nil {
		loss, doubt := cv.moments[k].Loss(f.f.X, f.intercept())
		if doubt <= cv.options.foldSettings().RoughTol*loss/10 {
			return loss, nil
		}
		if err := f.returnToData(); err != nil {
			return 0, err
		}
	}
	return f.linear.LossOn(rows.which, rows.weights), nil
}

const worstLoss = 1e300

// chooseByCV returns the solution at gamma_min, with the path's status and totals.
func chooseByCV(path *Result, split folds, runs []foldRun, gammas []float64) *Result {
	for k, run := range runs {
		path.Iterations += run.iterations
		path.Backtracks += run.backtracks
		if run.status.isWorseThan(path.Status) {
			path.Status, path.Message = run.status, fmt.Sprintf("A fit without fold %d ended as %s.", split.labels[k], run.status)
		}
	}
	var top Result
	if path.Status == TimeLimit || path.Status == Canceled {
		// The curve would compare unfinished fits, so there is none.
		top = path.Solutions[descending(gammas)[len(gammas)-1]]
	} else {
		curve := newCurve(split, runs, gammas)
		top = path.Solutions[slices.Index(gammas, curve.GammaMin)]
		top.CV = curve
	}
	top.Status, top.Warnings = path.Status, path.Warnings
	if top.Status != Converged {
		top.Message = path.Message
	}
	top.Iterations, top.Backtracks, top.Solutions = path.Iterations, path.Backtracks, path.Solutions
	return &top
}

func newCurve(split folds, runs []foldRun, gammas []float64) *CVResult {
	curve := &CVResult{Gammas: gammas, MeanLoss: make([]float64, len(gammas)), StandardError: make([]float64, len(gammas))}
	order := descending(gammas)
	best := order[0]
	for _, g := range order {
		var mean, deviation float64
		for k, run := range runs {
			mean += split.weights[k] / split.total * run.loss[g]
		}
		for k, run := range runs {
			deviation = math.Hypot(deviation, math.Sqrt(split.weights[k]/split.total)*(run.loss[g]-mean))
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
