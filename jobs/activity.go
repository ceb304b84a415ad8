package jobs

// Activity is one Queue's own part of the work, where [Stats] covers all nodes.
type Activity struct {
	// Held is how many jobs its workers hold. A dead worker's job stays Running
	// until another takes it up, but no Queue holds it.
	Held int
	// Canceled is how many jobs it has ended as canceled, waiting or running.
	Canceled int64
}

// Activity returns the counts from memory, without I/O.
func (q *Queue) Activity() Activity {
	a := Activity{Canceled: q.store.canceled.Load()}
	for range q.held.Range {
		a.Held++
	}
	return a
}
