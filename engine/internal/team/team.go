// Package team runs the parts of one numerical operation on several threads.
//
// A solve forks and joins thousands of times a second, too often to start or
// wake goroutines each time, so a team's workers spin briefly before they park.
// The teams of a process share its processors equally.
package team

import (
	"context"
	"runtime"
	"sync"
	"sync/atomic"

	"github.com/twometric/twometric/engine/internal/scratch"
)

// workPerPart is the least streaming work, in multiply-adds, that repays
// handing a part to another thread.
const workPerPart = 1 << 16

// A second thread starts with cold caches, and slows a solve of a few
// milliseconds. So a team works alone until one operation is as large as
// startWork, or its operations add up to aloneWork.
const startWork, aloneWork = 1 << 22, 1 << 26

// joined counts the teams of the process.
var joined atomic.Int64

// A Team is the threads and the working memory of one solve. Size, Parts, Stopped and Make may be called
// from any goroutine; Leave must not overlap Run.
type Team struct {
	*crew
	arena scratch.Arena
}

// A crew is the threads of a team.
type crew struct {
	done  <-chan struct{}
	limit int

	offered atomic.Int64 // the work that Parts has seen, up to aloneWork
	running atomic.Bool
	workers []*sleeper
	exited  sync.WaitGroup
	caller  sleeper

	// The current run. Storing unclaimed publishes do and parts, and they stay
	// put until unfinished is zero, so whoever holds a claim may read them.
	do         func(part int)
	parts      int
	threads    atomic.Int64
	unclaimed  atomic.Int64
	unfinished atomic.Int64
	panicked   atomic.Pointer[any]
	left       atomic.Bool
}

// Join registers a running solve. Its team uses at most limit threads, or its
// whole share of the processors if limit is 0.
func Join(ctx context.Context, limit int) *Team {
	joined.Add(1)
	return &Team{crew: &crew{done: ctx.Done(), limit: limit}}
}

// Scope returns the same threads with working memory of their own, for a task
// that ends before the solve does. That memory lasts until release is called.
func (t *Team) Scope() (scope *Team, release func()) {
	scope = &Team{crew: t.crew}
	return scope, scope.arena.Release
}

// Reusable returns the same threads with a part of t's memory, which each call of rewind frees for its own reuse.
func (t *Team) Reusable() (part *Team, rewind func()) {
	part = &Team{crew: t.crew, arena: scratch.Arena{Parent: &t.arena}}
	return part, part.arena.Rewind
}

// Leave unregisters the team and waits for its goroutines to end. Later runs
// stay on the caller's thread.
func (t *Team) Leave() {
	if t.left.Swap(true) {
		return
	}
	joined.Add(-1)
	for _, worker := range t.workers {
		worker.wake()
	}
	t.exited.Wait()
	t.arena.Release()
}

// Make returns n zeros of working memory, which must not be used after Leave.
// T must hold no pointers.
func Make[T any](t *Team, n int) []T { return scratch.Make[T](&t.arena, n) }

// List returns an empty list with room for a fair share of n entries.
func List[T any](t *Team, n int) []T { return Take[T](t, min(n, 1<<18))[:0] }

// Take is Make with arbitrary contents.
func Take[T any](t *Team, n int) []T { return scratch.Take[T](&t.arena, n) }

// Regrow returns n arbitrary elements, in x's memory if they fit. A team frees
// nothing before its end, so a buffer that is outgrown is at least doubled.
func Regrow[T any](t *Team, x []T, n int) []T {
	if n > cap(x) {
		x = Take[T](t, max(n, 2*cap(x)))
	}
	return x[:n]
}

// Refill is Regrow with every element set to value.
func Refill[T comparable](t *Team, x []T, n int, value T) []T {
	x = Regrow(t, x, n)
	if value == *new(T) {
		clear(x)
		return x
	}
	for i := range x {
		x[i] = value
	}
	return x
}

// Size is the number of threads to use now. It changes as other teams come and go.
func (t *Team) Size() int {
	if t.limit == 1 || t.left.Load() {
		return 1
	}
	size := max(1, runtime.GOMAXPROCS(0)/int(max(1, joined.Load())))
	if t.limit > 0 {
		return min(size, t.limit)
	}
	return size
}

// Parts is how many parts, from 1 to Size, suit that many multiply-adds of
// streaming work.
func (t *Team) Parts(work int) int {
	if work < 2*workPerPart {
		return 1
	}
	if t.offered.Load() < aloneWork {
		if work >= startWork {
			t.offered.Store(aloneWork)
		} else if t.offered.Add(int64(work)) < aloneWork {
			return 1
		}
	}
	return min(t.Size(), work/workPerPart)
}

// Stopped reports whether the team's context is done.
func (t *Team) Stopped() bool {
	select {
	case <-t.done:
		return true
	default:
		return false
	}
}

// Share splits 0..n evenly into parts, at multiples of 8 so that parts seldom
// write to the same cache line. A part may be empty.
func Share(n, parts, part int) (from, to int) {
	lines := (n + 7) / 8
	return min(n, lines*part/parts*8), min(n, lines*(part+1)/parts*8)
}
