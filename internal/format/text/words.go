package text

import (
	"errors"
	"fmt"
	"io"

	"github.com/twometric/twometric/internal/fault"
)

const (
	windowSize = 64 << 10
	// maxWord is longer than any float64 written out in full.
	maxWord = 2048
)

// Words splits a stream into lines, ended by LF, CRLF or CR, and those into
// words, parted by spaces or tabs. It holds a fixed window, however long a line is.
type Words struct {
	source io.Reader
	// stopped is why there is no more to read; io.EOF at the end.
	stopped error
	comment byte
	window  []byte
	pos     int
	// line counts from 1. It began at lineStart, which is negative once the
	// window has moved past it.
	line, lineStart int
	column          int
}

// ReadWords calls read with the words of r. From the byte comment to the end of
// its line is skipped. If r fails, that is the error, whatever read made of it.
func ReadWords(r io.Reader, comment byte, read func(*Words) error) error {
	w := &Words{source: r, comment: comment, window: make([]byte, 0, windowSize), line: 1}
	err := read(w)
	if w.stopped != nil && !errors.Is(w.stopped, io.EOF) {
		return fault.Reading("the file", w.stopped)
	}
	return err
}

// fill tops up the window, and reports whether it has an unread byte.
func (w *Words) fill() bool {
	if w.stopped == nil && len(w.window)-w.pos <= maxWord {
		kept := copy(w.window, w.window[w.pos:])
		w.lineStart -= w.pos
		w.pos = 0
		var n int
		n, w.stopped = ReadSome(w.source, w.window[kept:windowSize], maxWord+1-kept)
		w.window = w.window[:kept+n]
	}
	return w.pos < len(w.window)
}

// ReadSome reads at least want bytes into p unless r stops. Unlike
// [io.ReadAtLeast] it returns r's own error, so an end differs from a cut.
func ReadSome(r io.Reader, p []byte, want int) (total int, err error) {
	const patience = 100
	for idle := 0; total < want && err == nil; {
		var n int
		n, err = r.Read(p[total:])
		total += n
		if n > 0 {
			idle = 0
		} else if idle++; idle == patience && err == nil {
			err = io.ErrNoProgress
		}
	}
	return total, err
}

func isBlank(c byte) bool   { return c == ' ' || c == '\t' }
func isLineEnd(c byte) bool { return c == '\n' || c == '\r' }

// EnterComment moves past white space and comment bytes, so that the words of a
// comment can be read.
func (w *Words) EnterComment() {
	for w.fill() {
		if c := w.window[w.pos]; !isBlank(c) && !isLineEnd(c) && c != w.comment {
			return
		}
		w.skip()
	}
}

// skip moves past one byte, and counts the line that it may end.
func (w *Words) skip() {
	c := w.window[w.pos]
	w.pos++
	if c == '\n' || c == '\r' && (w.pos == len(w.window) || w.window[w.pos] != '\n') {
		w.line, w.lineStart = w.line+1, w.pos
	}
}

// NextLine moves past line ends, comments and blanks to the next word, and
// reports whether there is one.
func (w *Words) NextLine() bool {
	for inComment := false; w.fill(); {
		c := w.window[w.pos]
		if !inComment && !isBlank(c) && !isLineEnd(c) && c != w.comment {
			return true
		}
		inComment = (inComment || c == w.comment) && !isLineEnd(c)
		w.skip()
	}
	w.column = w.pos - w.lineStart + 1
	return false
}

// Next returns the line's next word, valid until the next call, or nil at the
// line's end.
func (w *Words) Next() []byte {
	for w.fill() && isBlank(w.window[w.pos]) {
		w.pos++
	}
	w.column = w.pos - w.lineStart + 1
	rest, comment := w.window[w.pos:], w.comment
	for n, c := range rest[:min(len(rest), maxWord+1)] {
		if c == comment || c <= ' ' && (isBlank(c) || isLineEnd(c)) {
			rest = rest[:n]
			break
		}
	}
	if len(rest) > maxWord {
		if w.stopped == nil || errors.Is(w.stopped, io.EOF) {
			w.stopped = w.Locate(fault.Unreadablef("found a word of over %d bytes, expected a number", maxWord))
		}
		w.pos, rest = len(w.window), nil
	}
	if len(rest) == 0 {
		return nil
	}
	w.pos += len(rest)
	return rest
}

// EndLine checks that the line has no more words.
func (w *Words) EndLine() error {
	if word := w.Next(); word != nil {
		return w.Unexpected(word, "the end of the line")
	}
	return nil
}

// Column returns where the last word started in its line, in bytes from 1.
func (w *Words) Column() int { return w.column }

// Unexpected returns the error for the last word, or nil for a line's end, when
// it is not what the caller wants.
func (w *Words) Unexpected(word []byte, want string) error {
	found := "the end of the line"
	if word != nil {
		found = fault.Quote(string(word))
	}
	return w.Locate(fault.Unreadablef("found %s, expected %s", found, want))
}

// Locate puts the last word's line and column in front of a fault.
func (w *Words) Locate(err error) error { return w.LocateAt(w.column, err) }

// LocateAt is [Words.Locate] for another column of the line.
func (w *Words) LocateAt(column int, err error) error {
	known, ok := fault.As(err)
	if !ok {
		return err
	}
	return &fault.Error{Kind: known.Kind, Detail: fmt.Sprintf("line %d, column %d: %s", w.line, column, known.Detail)}
}
