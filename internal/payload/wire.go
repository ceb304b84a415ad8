package payload

import (
	"bufio"
	"encoding/binary"
	"fmt"
	"io"
	"math"

	"github.com/twometric/twometric/internal/format"
)

// writer writes the pieces of a payload. Its buffer keeps the first error and
// returns it from Flush, so no piece needs checking.
type writer struct{ buf *bufio.Writer }

func (w *writer) raw(text string) { _, _ = w.buf.WriteString(text) }

func (w *writer) count(n int) {
	_, _ = w.buf.Write(binary.AppendUvarint(w.buf.AvailableBuffer(), uint64(n)))
}

func (w *writer) word(bits uint64) {
	_, _ = w.buf.Write(binary.LittleEndian.AppendUint64(w.buf.AvailableBuffer(), bits))
}

func (w *writer) text(text string) {
	w.count(len(text))
	w.raw(text)
}

// reader reads the pieces of a payload.
type reader struct {
	*bufio.Reader
	// depth is the number of records that are open.
	depth int
}

func (r *reader) count() (int, error) {
	n, err := binary.ReadUvarint(r)
	if err == nil && n > math.MaxInt {
		err = fmt.Errorf("the count %d is out of range", n)
	}
	return int(n), err
}

func (r *reader) word() (uint64, error) {
	const size = 8
	raw, err := r.Peek(size)
	if err != nil {
		return 0, err
	}
	bits := binary.LittleEndian.Uint64(raw)
	_, err = r.Discard(size)
	return bits, err
}

func (r *reader) text() (string, error) {
	n, err := r.count()
	if err != nil {
		return "", err
	}
	raw, err := format.Fill(n, func(part []byte) error {
		_, err := io.ReadFull(r, part)
		return err
	})
	return string(raw), err
}
