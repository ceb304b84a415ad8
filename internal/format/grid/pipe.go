package grid

import (
	"bytes"
	"cmp"
	"io"
	"iter"
	"strings"

	"github.com/twometric/twometric/internal/fault"
	"github.com/twometric/twometric/internal/format"
)

// blockSize is how much text is written before it is read.
const blockSize = 64 << 10

// pipe gives read the table's text, which counts as decompressed. The writer is a
// coroutine, because limits serve one goroutine at a time.
func pipe[T any](t *Table, limits format.Limits, read func(io.Reader, format.Limits) (T, error)) (T, error) {
	var failure error
	next, stop := iter.Pull(func(yield func([]byte) bool) { failure = t.write(yield) })
	defer stop()
	result, err := read(limits.Decompressed(&blocks{next: next}), limits)
	// The writer's failure explains whatever was made of the text before it.
	return result, cmp.Or(failure, err)
}

func (t *Table) write(yield func(block []byte) bool) (err error) {
	defer Recover(t.Origin, &err)
	block, wanted, isEmpty := t.header(), true, true
	err = t.Lines(func(line []byte) bool {
		if t.Names != nil && len(bytes.TrimLeft(line, "\t")) == 0 {
			line = []byte(Missing + strings.Repeat("\t"+Missing, len(line)))
		}
		block, isEmpty = append(append(block, line...), '\n'), false
		if len(block) >= blockSize {
			wanted, block = yield(block), block[:0]
		}
		return wanted
	})
	switch {
	case err != nil:
		return err
	case isEmpty:
		return fault.Invalidf("found no rows in %s, expected at least one", t.Origin)
	case wanted:
		yield(block)
	}
	return nil
}

func (t *Table) header() []byte {
	if t.Names == nil {
		return nil
	}
	cells := make([]string, len(t.Names))
	for j, name := range t.Names {
		cells[j] = quoted(name)
	}
	return []byte(strings.Join(cells, "\t") + "\n")
}

// blocks reads a sequence of blocks.
type blocks struct {
	next func() ([]byte, bool)
	rest []byte
}

func (b *blocks) Read(p []byte) (int, error) {
	for len(b.rest) == 0 {
		var more bool
		if b.rest, more = b.next(); !more {
			return 0, io.EOF
		}
	}
	n := copy(p, b.rest)
	b.rest = b.rest[n:]
	return n, nil
}
