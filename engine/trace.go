package engine

import (
	"slices"
	"time"

	"github.com/twometric/twometric/engine/internal/solver"
)

const (
	// traceEnds entries are kept whole at each end of a trace.
	traceEnds = 250
	// traceMiddle is the most kept between them.
	traceMiddle = 1500
)

// trace keeps a run's first and last iterates, and an evenly thinned middle.
type trace struct {
	head, middle []TraceEntry
	tail         []TraceEntry // a ring, whose oldest entry is at next once it is full
	next         int
	doublings    int // of the spacing in the middle
}

func (t *trace) add(at solver.Iterate, elapsed time.Duration) {
	entry := TraceEntry{
		Iteration: at.Iteration, Objective: at.Objective, Optimality: at.Optimality,
		Step: at.Step, Backtracks: at.Backtracks, Free: at.Free, Gamma: at.Gamma, Elapsed: elapsed,
	}
	switch {
	case len(t.head) < traceEnds:
		t.head = append(t.head, entry)
	case len(t.tail) < traceEnds:
		t.tail = append(t.tail, entry)
	default:
		t.retire(t.tail[t.next])
		t.tail[t.next], t.next = entry, (t.next+1)%traceEnds
	}
}

func (t *trace) retire(entry TraceEntry) {
	if len(t.middle) == traceMiddle {
		t.doublings++
		t.middle = slices.DeleteFunc(t.middle, t.isThinnedOut)
	}
	if !t.isThinnedOut(entry) {
		t.middle = append(t.middle, entry)
	}
}

func (t *trace) isThinnedOut(entry TraceEntry) bool { return entry.Iteration%(1<<t.doublings) != 0 }

func (t *trace) entries() []TraceEntry {
	if t == nil {
		return nil
	}
	return slices.Concat(t.head, t.middle, t.tail[t.next:], t.tail[:t.next])
}
