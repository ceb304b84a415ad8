package engine

import (
	"sync/atomic"

	"github.com/twometric/twometric/engine/internal/team"
)

// tasksPerRound is how many tasks a thread takes before the team's size, which
// changes as other solves come and go, is read again.
const tasksPerRound = 64

// runTasks does tasks 0 to count-1 on the team's threads, and returns the error
// of the first that fails. newWorker is called on one goroutine, once for each
// thread that is needed.
func (c *call) runTasks(t *team.Team, count int, newWorker func() func(task int) error) error {
	var workers []func(task int) error
	var next atomic.Int64
	var failed atomic.Bool
	errs := make([]error, count)
	for int(next.Load()) < count && !failed.Load() {
		threads := min(t.Size(), c.mostFits, count-int(next.Load()))
		for len(workers) < threads {
			workers = append(workers, newWorker())
		}
		roundEnd := int(next.Load()) + threads*tasksPerRound
		t.Run(threads, func(thread int) {
			for task := 0; task < roundEnd && !failed.Load(); {
				task = int(next.Add(1)) - 1
				if task >= count {
					return
				}
				errs[task] = workers[thread](task)
				if errs[task] != nil {
					failed.Store(true)
				}
			}
		})
	}
	return firstError(errs...)
}
