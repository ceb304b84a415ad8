package engine

import (
	"cmp"

	"github.com/twometric/twometric/engine/internal/family"
	"github.com/twometric/twometric/engine/internal/normal"
	"github.com/twometric/twometric/engine/internal/team"
)

const (
	// allRows is the Fold of the task that holds no rows out.
	allRows = -1
	// worstLoss stands for a held-out loss that has overflowed, as a Poisson rate can. Such a γ simply loses.
	worstLoss = 1e300
)

// foldResult is what one fold found over some of the grid.
type foldResult struct {
	// HeldOut has the held-out rows' scores for each γ. NullLoss, for Cox, is their mean loss without features.
	HeldOut  []family.Scores
	NullLoss float64
	// Status is the fold's worst status other than Unbounded. Unbounded solutions are counted instead, and
	// Cause is their message.
	Status                 Status
	Unbounded              int
	Cause                  string
	Iterations, Backtracks int
	// Last is where a longer grid goes on from, or nil if the grid was given.
	Last *SparseVector
}

// extend adds what was found at the next values of γ.
func (r *foldResult) extend(next foldResult) {
	r.HeldOut, r.NullLoss, r.Last = append(r.HeldOut, next.HeldOut...), next.NullLoss, next.Last
	r.Unbounded, r.Cause = r.Unbounded+next.Unbounded, cmp.Or(next.Cause, r.Cause)
	r.Iterations, r.Backtracks = r.Iterations+next.Iterations, r.Backtracks+next.Backtracks
	if next.Status.isWorseThan(r.Status) {
		r.Status = next.Status
	}
}

// cvWorker runs a cross-validation's tasks, on any number of threads. All that it holds follows from the problem.
type cvWorker struct {
	*call
	team    *team.Team
	problem *Problem
	targets []float64 // as the family takes them
	split   folds
	moments []normal.Moments // of each fold, or nil
	// started, if not nil, is the fit from which the plan took the grid. The next task for all rows goes on with it.
	started *wholeFit
}

func (c *call) newCVWorker(t *team.Team, p *Problem) *cvWorker {
	w := &cvWorker{call: c, team: t, problem: p, targets: p.targets(p.B), split: p.splitRows()}
	if c.worthReducing(p, len(w.split.labels), p.pathLength(), 0.5) { // half, for want of a gradient
		w.moments = p.accumulate(t, &w.split)
	}
	return w
}

func (w *cvWorker) newWorker() worker { return w.run }

func (w *cvWorker) run(stretch task) (result taskResult, err error) {
	if stretch.Fold != allRows {
		result.Fold, err = w.runFold(stretch)
		return result, err
	}
	whole := w.started
	if w.started = nil; whole == nil {
		if whole, err = w.startWhole(stretch); err != nil {
			return result, err
		}
	}
	defer whole.release()
	return whole.solveEach(stretch.Gammas)
}

// problemOf is the problem as asked for the first stretch. A later one has its own grid and start.
func (w *cvWorker) problemOf(stretch task) *Problem {
	p := *w.problem
	if stretch.Start != nil {
		p.Gammas, p.GammaIsRatio, p.X0 = stretch.Gammas, false, stretch.Start.dense()
	}
	return &p
}

// wholeFit is a fit to all rows at its start, with the results of cvGammas. release frees its memory.
type wholeFit struct {
	*fit
	gammas  []float64
	highest float64
	release func()
}

func (w *cvWorker) startWhole(stretch task) (*wholeFit, error) {
	scope, release := w.team.Scope()
	p, whole := w.problemOf(stretch), &wholeFit{release: release}
	var err error
	if whole.fit, err = w.newFit(scope, p, normal.Sum(scope, w.moments, -1), p.pathLength()); err == nil {
		whole.gammas, whole.highest, err = whole.cvGammas()
	}
	if err != nil {
		release()
		return nil, err
	}
	return whole, nil
}

// runFold trains with the fold's rows at weight 0, so A is not copied, and
// centring and standardising see the training rows alone.
func (w *cvWorker) runFold(stretch task) (result foldResult, err error) {
	if w.ctx.Err() != nil {
		return result, nil
	}
	scope, release := w.team.Scope()
	defer release()
	k, gammas, training := stretch.Fold, stretch.Gammas, w.problemOf(stretch)
	var heldOut heldOutRows
	training.SampleWeights, heldOut = w.split.separate(scope, w.problem, k)
	heldOut.allTargets = w.targets
	if w.moments != nil {
		heldOut.moments = &w.moments[k]
	}
	share := w.split.trainingShare(k)
	training.Ridge, training.Gammas, training.GammaIsRatio = share*training.Ridge, gammas, false
	f, err := w.newFit(scope, training, w.trainingMoments(scope, k), len(gammas))
	if err != nil {
		return result, err
	}
	scores := make([]family.Scores, len(gammas))
	scorer, nullLoss := f.part.foldScorer(f, heldOut)
	for _, g := range descending(gammas) {
		outcome, err := f.run(gammas[g]*share, w.options.foldSettings(), nil)
		if err != nil {
			return result, err
		}
		step := foldResult{Status: f.status(outcome.Status), Iterations: outcome.Iterations, Backtracks: outcome.Backtracks}
		if step.Status == Unbounded {
			step.Status, step.Unbounded, step.Cause = Converged, 1, f.message(Unbounded, outcome)
		}
		result.extend(step)
		if w.ctx.Err() != nil { // Nothing will be chosen, and scoring the rest would delay the stop.
			return result, nil
		}
		if scores[g], err = scorer(); err != nil {
			return result, err
		}
		if !(scores[g].MeanLoss <= worstLoss) {
			scores[g].MeanLoss = worstLoss
		}
	}
	result.HeldOut, result.NullLoss = scores, nullLoss
	if w.problem.mostSolutions() > w.problem.pathLength() {
		result.Last = f.sparsePoint()
	}
	return result, nil
}

func (w *cvWorker) trainingMoments(t *team.Team, k int) *normal.Moments {
	if w.split.isOrdered && w.moments != nil {
		return normal.Sum(t, w.moments[:k], -1)
	}
	return normal.Sum(t, w.moments, k)
}
