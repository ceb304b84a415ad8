package report

import (
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"strings"
)

// WriteNPY writes a NumPy array of float64: x, or a row for each solution of a
// path or a batch. A fitted intercept follows each x as its last entry. A sparse
// x is written in full, but never held so. It returns only errors from w.
func WriteNPY(w io.Writer, r Report) error {
	points := r.points()
	n := Size(&points[0])
	width := n
	if r.HasIntercept {
		width++
	}
	shape := fmt.Sprintf("(%d, %d)", len(points), width)
	if hasPoint(r.Result) {
		shape = fmt.Sprintf("(%d,)", width)
	}

	e := newEncoder(w)
	e.npyHeader(shape)
	for k := 0; k < len(points) && e.err == nil; k++ {
		next := 0
		for j, value := range Entries(&points[k]) {
			e.zeros(j - next)
			e.word(value)
			next = j + 1
		}
		e.zeros(n - next)
		if r.HasIntercept {
			e.word(points[k].Intercept)
		}
	}
	return e.release()
}

// npyHeader writes version 1.0 of the header, padded so that the data is aligned.
func (e *encoder) npyHeader(shape string) {
	const magic, lengthBytes, alignment = "\x93NUMPY\x01\x00", 2, 64
	text := "{'descr': '<f8', 'fortran_order': False, 'shape': " + shape + ", }"
	text += strings.Repeat(" ", alignment-1-(len(magic)+lengthBytes+len(text))%alignment) + "\n"
	e.buf = binary.LittleEndian.AppendUint16(append(e.buf, magic...), uint16(len(text)))
	e.buf = append(e.buf, text...)
}

func (e *encoder) word(value float64) {
	if value == 0 {
		value = 0 // A zero of the solution has no sign.
	}
	e.buf = binary.LittleEndian.AppendUint64(e.buf, math.Float64bits(value))
	e.flushIfFull()
}

func (e *encoder) zeros(count int) {
	for range count {
		e.word(0)
	}
}
