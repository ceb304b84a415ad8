package grid

import (
	"strings"

	"github.com/twometric/twometric/internal/format"
)

// rowBytes is the memory of a heldRow, with that which a growing list wastes.
const rowBytes = 64

// Ragged holds rows until the widest is known.
type Ragged struct {
	what   string
	room   int64
	limits format.Limits

	rows          []heldRow
	height, width int
	size          int64
}

type heldRow struct {
	text         string
	index, cells int32
}

// NewRagged returns no rows of what, which may grow to room bytes.
func NewRagged(what string, room int64, limits format.Limits) *Ragged {
	return &Ragged{what: what, room: room, limits: limits}
}

// Height returns the index after the last row's.
func (r *Ragged) Height() int { return r.height }

// Add puts cells in the row at index, which is below all the others.
func (r *Ragged) Add(index int, cells []string) error {
	r.height, r.width = index+1, max(r.width, len(cells), 1)
	// A header and a column of labels are not part of the matrix.
	if err := r.limits.CheckDense(int64(max(r.height-1, 1)), int64(max(r.width-1, 1))); err != nil {
		return err
	}
	text := strings.Join(cells, "\t")
	r.size += int64(len(text)) + rowBytes
	if max(r.size, int64(r.height)*int64(r.width)) > r.room {
		return TooLarge(r.what, r.room)
	}
	r.rows = append(r.rows, heldRow{text, int32(index), int32(max(len(cells), 1))})
	return nil
}

// Lines gives up the rows, padded to one width, with empty ones in the gaps.
func (r *Ragged) Lines(yield func(line []byte) bool) error {
	tabs := strings.Repeat("\t", r.width)
	var line []byte
	for index := range r.height {
		row := heldRow{cells: 1}
		if int(r.rows[0].index) == index {
			row, r.rows[0] = r.rows[0], heldRow{}
			r.rows = r.rows[1:]
		}
		line = append(append(line[:0], row.text...), tabs[row.cells:]...)
		if !yield(line) {
			break
		}
	}
	r.rows = nil
	return nil
}
