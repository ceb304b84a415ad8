// Package slots shares a budget of CPU slots between two classes of work.
package slots

import (
	"container/list"
	"context"
	"errors"
	"sync"
)

// Class is a kind of work that the other kind must not starve.
type Class int

// The two classes.
const (
	Background Class = iota
	Foreground
)

// ErrTooManyWaiting is returned instead of joining a line that is full.
var ErrTooManyWaiting = errors.New("too many are waiting for a slot")

// Budget grants slots in order of arrival, with one exception: a class that
// holds none gets one at once. So each class always advances, however long the
// other's work is, and at most size+1 slots are held.
type Budget struct {
	size, maxWaiting int

	mu       sync.Mutex
	held     [2]int
	lines    [2]list.List // of *waiter
	arrivals uint64
}

type waiter struct {
	arrival uint64
	granted chan struct{}
}

// New returns a budget of size slots, for which up to maxWaiting of each class may wait.
func New(size, maxWaiting int) *Budget {
	return &Budget{size: size, maxWaiting: maxWaiting}
}

// Acquire waits for a slot. Calling release again does nothing.
func (b *Budget) Acquire(ctx context.Context, c Class) (release func(), err error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	release = sync.OnceFunc(func() { b.release(c) })

	b.mu.Lock()
	if b.admits(c) { // then nobody of this class is waiting
		b.held[c]++
		b.mu.Unlock()
		return release, nil
	}
	if b.lines[c].Len() >= b.maxWaiting {
		b.mu.Unlock()
		return nil, ErrTooManyWaiting
	}
	b.arrivals++
	w := &waiter{arrival: b.arrivals, granted: make(chan struct{})}
	place := b.lines[c].PushBack(w)
	b.mu.Unlock()

	select {
	case <-w.granted:
		return release, nil
	case <-ctx.Done():
	}
	b.mu.Lock()
	b.lines[c].Remove(place) // does nothing if the slot was granted meanwhile
	b.mu.Unlock()
	select {
	case <-w.granted:
		release()
	default:
	}
	return nil, ctx.Err()
}

func (b *Budget) admits(c Class) bool {
	return b.held[c] == 0 || b.held[Background]+b.held[Foreground] < b.size
}

func (b *Budget) release(c Class) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.held[c]--
	for next, w := b.next(); w != nil; next, w = b.next() {
		b.lines[next].Remove(b.lines[next].Front())
		b.held[next]++
		close(w.granted)
	}
}

// next returns the earliest waiter that may have a slot now, if any.
func (b *Budget) next() (class Class, earliest *waiter) {
	for _, c := range [...]Class{Background, Foreground} {
		if front := b.lines[c].Front(); front != nil && b.admits(c) {
			if w := front.Value.(*waiter); earliest == nil || w.arrival < earliest.arrival {
				class, earliest = c, w
			}
		}
	}
	return class, earliest
}
