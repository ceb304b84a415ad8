package format

import (
	"runtime"

	"github.com/twometric/twometric/engine/hugepage"
)

const (
	firstBlock   = 64
	largestBlock = 1 << 17
	// collectAbove is a length whose reading takes far longer than a collection.
	collectAbove = 1 << 22
)

// Buffer collects values whose number is not known in advance. It grows by
// adding blocks, so a value is copied at most once and the peak is twice the
// final slice, where append would leave four times as much behind as garbage.
// The zero value is empty and ready.
type Buffer[T any] struct {
	full   [][]T
	inFull int
	last   []T
}

// NewBuffer returns a buffer that needs no copy if it gets at most n values. Take
// n from data that has arrived, never from a header.
func NewBuffer[T any](n int) *Buffer[T] { return &Buffer[T]{last: hugepage.Make[T](n)[:0]} }

// Append adds one value.
func (b *Buffer[T]) Append(value T) {
	if len(b.last) == cap(b.last) {
		b.grow()
	}
	b.last = append(b.last, value)
}

func (b *Buffer[T]) grow() {
	if len(b.last) > 0 {
		b.full = append(b.full, b.last)
		b.inFull += len(b.last)
	}
	b.last = make([]T, 0, min(max(firstBlock, b.inFull), largestBlock))
}

// Len returns the number of values.
func (b *Buffer[T]) Len() int { return b.inFull + len(b.last) }

// Take returns the values as one slice, never nil, and empties the buffer.
func (b *Buffer[T]) Take() []T {
	all := b.last
	if len(b.full) > 0 || all == nil {
		all = hugepage.Make[T](b.Len())[:0]
		for _, block := range b.full {
			all = append(all, block...)
		}
		all = append(all, b.last...)
	}
	copied := len(b.full) > 0
	*b = Buffer[T]{}
	if copied && len(all) > collectAbove {
		// Otherwise the heap would double before the blocks' memory is used again.
		runtime.GC()
	}
	return all
}

// Fill returns n values whose number a header has announced. It calls read
// with consecutive parts of the slice, each to be filled completely.
//
// A large slice is allocated only after a sixteenth of it has arrived, so a few
// bytes cannot claim much memory; the rest is read straight into place.
func Fill[T any](n int, read func(part []T) error) ([]T, error) {
	var head []T
	if n > largestBlock {
		var err error
		if head, err = Fill(n/16, read); err != nil {
			return nil, err
		}
	}
	all := hugepage.Make[T](n)
	if err := read(all[copy(all, head):]); err != nil {
		return nil, err
	}
	return all, nil
}
