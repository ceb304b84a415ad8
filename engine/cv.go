package engine

import (
	"slices"

	"github.com/twometric/twometric/engine/internal/normal"
	"github.com/twometric/twometric/engine/internal/solver"
	"github.com/twometric/twometric/engine/internal/team"
)

// foldRun is one fold's path so far.
type foldRun struct {
	label  int
	place  int       // among the split's labels
	weight float64   // of its held-out rows
	loss   []float64 // held out, per unit of weight, for each γ
	scores []float64 // the same for the measure
	// status is the worst but for Unbounded. That is counted, and cause is its message.
	status                 Status
	unbounded              int
	cause                  string
	iterations, backtracks int
	// last is where a longer grid goes on from.
	last *SparseVector
}

// crossValidation is what the folds share.
type crossValidation struct {
	*call
	problem *Problem
	split   folds
	moments []normal.Moments // of each fold, or nil

	gammas    []float64
	solutions []Result // of the fit to all rows
	runs      []*foldRun
}

// crossValidate goes on with a default grid for as long as its best γ is its last.
func (c *call) crossValidate(t *team.Team, p *Problem) (*Result, error) {
	cv := &crossValidation{call: c, problem: p, split: p.splitRows()}
	for k := cv.split.first(); k < len(cv.split.labels); k++ {
		cv.runs = append(cv.runs, &foldRun{label: cv.split.labels[k], place: k, weight: cv.split.weights[k], status: Converged})
	}
	if c.worthReducing(p, len(cv.split.labels), p.pathLength(), 0.5) { // half, for want of a gradient
		cv.moments = p.accumulate(t, &cv.split)
	}
	for part := *p; ; {
		if err := cv.extend(t, &part); err != nil {
			return nil, err
		}
		last := cv.solutions[len(cv.solutions)-1]
		if len(cv.gammas) >= p.mostSolutions() || c.ctx.Err() != nil || last.Gamma == 0 || cv.curve().GammaMin != last.Gamma {
			return cv.result(), nil
		}
		part.X0, part.Gammas, part.GammaIsRatio = last.coefficients(), furtherGammas(last.Gamma), false
	}
}

// extend runs a part of the grid on all rows and on each fold, side by side.
func (cv *crossValidation) extend(t *team.Team, part *Problem) error {
	cv.progress.total = (len(cv.runs) + 1) * (len(cv.gammas) + part.pathLength())
	scope, release := t.Scope()
	defer release()
	whole, err := cv.newFit(scope, part, normal.Sum(scope, cv.moments, -1), part.pathLength())
	if err != nil {
		return err
	}
	gammas, err := whole.pathGammas()
	if err != nil {
		return err
	}
	cv.gammas = append(cv.gammas, gammas...)
	do := func(task int) error {
		if task > 0 {
			return cv.runFold(t, *part, cv.runs[task-1], gammas)
		}
		defer release()
		solutions, err := whole.solveEach(gammas)
		cv.solutions = append(cv.solutions, solutions...)
		return err
	}
	return cv.runTasks(t, len(cv.runs)+1, func() func(int) error { return do })
}

// runFold trains with the fold's rows at weight 0, so A is not copied, and
// centring and standardising see the training rows alone.
func (cv *crossValidation) runFold(t *team.Team, training Problem, run *foldRun, gammas []float64) error {
	k := run.place
	if cv.ctx.Err() != nil {
		run.status = cv.interruption()
		return nil
	}
	scope, release := t.Scope()
	defer release()
	var heldOut heldOutRows
	training.SampleWeights, heldOut = cv.split.separate(scope, cv.problem, k)
	share := cv.split.trainingShare(k)
	training.Ridge *= share
	if run.last != nil {
		training.X0 = run.last.dense()
	}
	f, err := cv.newFit(scope, &training, cv.trainingMoments(scope, k), len(gammas))
	if err != nil {
		return err
	}
	losses, scores := make([]float64, len(gammas)), make([]float64, len(gammas))
	score := cv.heldOutScorer(f, k, heldOut)
	for _, g := range descending(gammas) {
		outcome, err := f.run(gammas[g]*share, cv.options.foldSettings(), nil)
		if err != nil {
			return err
		}
		run.record(f, outcome)
		loss, found, err := score()
		if err != nil {
			return err
		}
		// A held-out Poisson rate can overflow; such a γ simply loses.
		found.MeanLoss = loss / run.weight
		if !(found.MeanLoss <= worstLoss) {
			found.MeanLoss = worstLoss
		}
		losses[g], scores[g] = found.MeanLoss, cv.problem.CV.Measure.of(found)
	}
	run.loss, run.scores = slices.Concat(run.loss, losses), slices.Concat(run.scores, scores)
	if len(run.loss) < cv.problem.mostSolutions() {
		run.last = f.sparsePoint()
	}
	return nil
}

func (cv *crossValidation) trainingMoments(t *team.Team, k int) *normal.Moments {
	if cv.split.isOrdered && cv.moments != nil {
		return normal.Sum(t, cv.moments[:k], -1)
	}
	return normal.Sum(t, cv.moments, k)
}

func (run *foldRun) record(f *fit, outcome solver.Outcome) {
	run.iterations += outcome.Iterations
	run.backtracks += outcome.Backtracks
	switch status := f.status(outcome.Status); {
	case status == Unbounded:
		run.unbounded, run.cause = run.unbounded+1, f.message(status, outcome)
	case status.isWorseThan(run.status):
		run.status = status
	}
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
