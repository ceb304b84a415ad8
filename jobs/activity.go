package jobs

import "sync/atomic"

// Activity is one Queue's own part of the work, where [Stats] covers all nodes.
type Activity struct {
	// Held is how many jobs its workers hold. A dead worker's job stays Running
	// until another takes it up, but no Queue holds it.
	Held int
	// The jobs that it has ended in each state, whether or not they ran. Only one
	// Queue ends a job, so these add up over a cluster.
	Succeeded, Failed, Canceled int64
}

// endings counts the writes that ended a job.
type endings struct{ succeeded, failed, canceled atomic.Int64 }

func (e *endings) count(before, after State) {
	switch {
	case before.Ended():
	case after == Succeeded:
		e.succeeded.Add(1)
	case after == Failed:
		e.failed.Add(1)
	case after == Canceled:
		e.canceled.Add(1)
	}
}

// Activity returns the counts from memory, without I/O.
func (q *Queue) Activity() Activity {
	e := &q.store.endings
	a := Activity{Succeeded: e.succeeded.Load(), Failed: e.failed.Load(), Canceled: e.canceled.Load()}
	for range q.held.Range {
		a.Held++
	}
	return a
}
