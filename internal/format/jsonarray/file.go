package jsonarray

import (
	"bytes"
	"io"

	"github.com/twometric/twometric/internal/fault"
	"github.com/twometric/twometric/internal/format"
	"github.com/twometric/twometric/internal/format/jsonscan"
	"github.com/twometric/twometric/internal/format/text"
)

func trimmed(head []byte) []byte {
	return bytes.TrimLeft(text.Head(head), " \t\r\n")
}

// Opening returns the first byte of the JSON value that head starts, or 0.
func Opening(head []byte) byte {
	if head = trimmed(head); len(head) > 0 {
		return head[0]
	}
	return 0
}

// Matches reports whether head starts a JSON list or object.
func Matches(head []byte) bool { return Opening(head) == '[' || Opening(head) == '{' }

// IsFlat reports whether head starts a JSON list that is not a list of rows.
func IsFlat(head []byte) bool { return Opening(head) == '[' && Opening(trimmed(head)[1:]) != '[' }

// ReadFlat reads a file that holds one plain list, as a column.
func ReadFlat(r io.Reader, limits format.Limits) (array *format.Array, err error) {
	err = jsonscan.Read(r, func(s *jsonscan.Scanner) (err error) {
		array, err = Vector(s, limits, Label)
		return err
	})
	if err != nil {
		return nil, err
	}
	return array, limits.CheckDense(int64(array.Rows), 1)
}

// Read reads a file that holds one matrix.
func Read(r io.Reader, limits format.Limits) (array *format.Array, err error) {
	err = jsonscan.Read(r, func(s *jsonscan.Scanner) (err error) {
		var id string
		if array, id, err = Matrix(s, limits); id != "" {
			return fault.Invalidf("found the id of a stored matrix, expected the entries themselves")
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	return array, nil
}
