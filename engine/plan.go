package engine

import (
	"sync"
	"sync/atomic"

	"github.com/twometric/twometric/engine/internal/team"
)

// A task is a share of a path, a cross-validation or a batch. It is plain data, and with the
// problem and the options it says all that is needed to run it. A path is one task, with no field set.
type task struct {
	// Fold is the place of the held-out fold among the split's labels, or allRows.
	Fold int
	// Gammas is a cross-validation's stretch of the grid. Start is where the stretch before it ended, or nil.
	Gammas []float64
	Start  *SparseVector
	// Index is that of a batch's column, or of a group of rows.
	Index int
}

// A taskResult is plain data too. A fold's has only Fold, and any other only Solutions.
type taskResult struct {
	Solutions []Result
	Fold      foldResult
}

// A worker runs tasks, one at a time.
type worker func(task) (taskResult, error)

// A plan splits a problem into tasks, and merges their results. Tasks come in stages, since
// a cross-validation extends its grid by what it has found. Those of one stage are independent.
type plan interface {
	// nextStage returns how many tasks can now run, or 0 at the end. All earlier ones must have been merged.
	nextStage() (count int, err error)
	// task and merge take a task's number in its stage. Calls for different tasks may be concurrent.
	task(k int) task
	merge(k int, result taskResult)
	result() (*Result, error)
	// newWorker must not be called concurrently. Workers share only caches, so a worker
	// from a new plan for the same problem can run any task of any stage.
	newWorker() worker
}

func (p *Problem) needsPlan() bool { return p.batch() != nil || p.By != nil || p.isPath() }

// newPlan takes groups of rows, a batch, a cross-validation or a path.
func (c *call) newPlan(t *team.Team, p *Problem) (plan, error) {
	switch isInfeasible := c.isInfeasible(); { // Every task then finds the search for conflicts done.
	case p.By != nil:
		return c.planGroups(p), nil
	case p.batch() != nil:
		return c.planBatch(t, p)
	case p.CV != nil && !isInfeasible:
		return c.planCV(t, p), nil
	}
	return &pathPlan{call: c, team: t, problem: p}, nil
}

// runPlan runs every stage on the team's threads.
func (c *call) runPlan(t *team.Team, work plan) (*Result, error) {
	runner := taskRunner{call: c, team: t, plan: work}
	for {
		count, err := work.nextStage()
		if err != nil {
			return nil, err
		}
		if count == 0 {
			return work.result()
		}
		var dealt atomic.Int64
		next := func() (int, bool) {
			k := int(dealt.Add(1)) - 1
			return k, k < count
		}
		if err := runner.run(count, next, work.task, work.merge); err != nil {
			return nil, err
		}
	}
}

// tasksPerRound is how many tasks a thread takes before the team's size, which
// changes as other solves come and go, is read again.
const tasksPerRound = 64

// taskRunner runs a plan's tasks on a team's threads, and keeps a worker for each.
type taskRunner struct {
	*call
	team    *team.Team
	plan    plan
	workers []worker
}

// run runs the tasks that next gives it, of which there are at most count. It returns the error of the lowest that fails.
func (r *taskRunner) run(count int, next func() (k int, ok bool), taskOf func(k int) task, finish func(k int, result taskResult)) error {
	var (
		isOver   atomic.Bool
		mutex    sync.Mutex
		failure  error
		failedAt int
	)
	for count > 0 && !isOver.Load() {
		threads := min(r.team.Size(), r.mostFits, count)
		for len(r.workers) < threads {
			r.workers = append(r.workers, r.plan.newWorker())
		}
		var taken atomic.Int64
		r.team.Run(threads, func(thread int) {
			for !isOver.Load() && int(taken.Add(1)) <= threads*tasksPerRound {
				k, ok := next()
				if !ok {
					isOver.Store(true)
					return
				}
				result, err := r.workers[thread](taskOf(k))
				if err != nil {
					isOver.Store(true)
					mutex.Lock()
					if failure == nil || k < failedAt {
						failure, failedAt = err, k
					}
					mutex.Unlock()
					return
				}
				finish(k, result)
			}
		})
		count -= threads * tasksPerRound
	}
	return failure
}
