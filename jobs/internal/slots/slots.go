// Package slots shares a budget of CPU slots and memory between two classes of work.
package slots

import (
	"context"
	"errors"
	"math"
	"slices"
	"sync"
	"time"
)

// Class is a kind of work that the other kind must not starve.
type Class int

// The two classes. Only background work may be long.
const (
	Background Class = iota
	Foreground
)

// foregroundShare is the reciprocal of the memory kept from background work.
const foregroundShare = 8

var (
	// ErrTooManyWaiting is returned instead of joining a line that is full.
	ErrTooManyWaiting = errors.New("too many are waiting for a slot")
	// ErrWaitedTooLong is returned by AcquireWithin when its time is up.
	ErrWaitedTooLong = errors.New("no slot came free in time")
	// ErrCrowdedOut is returned to foreground work instead of waiting for
	// memory that background work holds.
	ErrCrowdedOut = errors.New("background work holds the memory")
)

// Demand is a request for one slot.
type Demand struct {
	Class Class
	Bytes int64 // At most the budget's memory.
	Alone bool  // No other work of the class may run beside it.
}

// Budget grants slots in order of arrival, with one exception: a class that
// holds none needs no free one. So each class always advances, however long the
// other's work is, and at most size+1 slots are held. Memory is never overdrawn.
type Budget struct {
	size, maxWaiting int
	memory           int64

	mu       sync.Mutex
	held     [2]int
	bytes    [2]int64
	alone    [2]bool
	lines    [2][]*waiter
	arrivals uint64
}

type waiter struct {
	Demand
	arrival uint64
	answer  chan error
}

// New returns a budget of size slots, for which up to maxWaiting of each class
// may wait. With a memory of 0, bytes are not counted.
func New(size, maxWaiting int, memory int64) *Budget {
	return &Budget{size: size, maxWaiting: maxWaiting, memory: memory}
}

// Acquire waits until d is met. Calling release again does nothing.
func (b *Budget) Acquire(ctx context.Context, d Demand) (release func(), err error) {
	return b.AcquireWithin(ctx, d, math.MaxInt64)
}

// AcquireWithin is Acquire with a limit on the wait.
func (b *Budget) AcquireWithin(ctx context.Context, d Demand, limit time.Duration) (release func(), err error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	if b.memory == 0 {
		d.Bytes = 0
	}
	w := &waiter{Demand: d, answer: make(chan error, 1)}
	b.change(func() { b.join(w) })
	var timeUp <-chan time.Time
	if len(w.answer) == 0 {
		timeUp = time.After(limit)
	}
	select {
	case err = <-w.answer:
	case <-timeUp:
		b.change(func() { b.withdraw(w) })
		err = ErrWaitedTooLong
	case <-ctx.Done():
		b.change(func() { b.withdraw(w) })
		err = ctx.Err()
	}
	if err != nil {
		return nil, err
	}
	return sync.OnceFunc(func() { b.change(func() { b.giveBack(d) }) }), nil
}

// change applies edit and then serves everyone who can be served.
func (b *Budget) change(edit func()) {
	b.mu.Lock()
	defer b.mu.Unlock()
	edit()
	for w := b.next(); w != nil; w = b.next() {
		c := w.Class
		b.lines[c] = b.lines[c][1:]
		if b.crowdedOut(w) {
			w.answer <- ErrCrowdedOut
			continue
		}
		b.held[c]++
		b.bytes[c] += w.Bytes
		b.alone[c] = w.Alone
		w.answer <- nil
	}
}

func (b *Budget) join(w *waiter) {
	if len(b.lines[w.Class]) >= b.maxWaiting {
		w.answer <- ErrTooManyWaiting
		return
	}
	b.arrivals++
	w.arrival = b.arrivals
	b.lines[w.Class] = append(b.lines[w.Class], w)
}

func (b *Budget) withdraw(w *waiter) {
	if at := slices.Index(b.lines[w.Class], w); at >= 0 {
		b.lines[w.Class] = slices.Delete(b.lines[w.Class], at, at+1)
	} else if <-w.answer == nil {
		b.giveBack(w.Demand)
	}
}

func (b *Budget) giveBack(d Demand) {
	b.held[d.Class]--
	b.bytes[d.Class] -= d.Bytes
	b.alone[d.Class] = false
}

// next returns the earliest head of a line that can be answered now, if any.
func (b *Budget) next() *waiter {
	first, second := b.head(Background), b.head(Foreground)
	if first == nil || second != nil && second.arrival < first.arrival {
		first, second = second, first
	}
	if first == nil || b.answerable(first, 0) {
		return first
	}
	// The first keeps its claim on memory, or small work could starve it. But
	// while it waits for background work, that claim would starve the foreground.
	claimed := first.Bytes
	if first.Class == Background && !b.fitsInClass(first) {
		claimed = 0
	}
	if second != nil && b.answerable(second, claimed) {
		return second
	}
	return nil
}

func (b *Budget) head(c Class) *waiter {
	if len(b.lines[c]) == 0 {
		return nil
	}
	return b.lines[c][0]
}

func (b *Budget) answerable(w *waiter, claimed int64) bool {
	hasSlot := b.held[w.Class] == 0 || b.held[Background]+b.held[Foreground] < b.size
	hasMemory := w.Bytes == 0 || w.Bytes <= b.memory-b.bytes[Background]-b.bytes[Foreground]-claimed
	return b.crowdedOut(w) || hasSlot && hasMemory && b.fitsInClass(w)
}

// fitsInClass reports whether w may run beside the work of its own class.
func (b *Budget) fitsInClass(w *waiter) bool {
	if b.held[w.Class] == 0 {
		return true
	}
	withinShare := w.Class == Foreground || w.Bytes <= b.memory-b.memory/foregroundShare-b.bytes[Background]
	return withinShare && !w.Alone && !b.alone[w.Class]
}

func (b *Budget) crowdedOut(w *waiter) bool {
	return w.Class == Foreground && w.Bytes > b.memory-b.bytes[Background]
}
