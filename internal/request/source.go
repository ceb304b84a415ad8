package request

import (
	"github.com/twometric/twometric/internal/format"
	"github.com/twometric/twometric/internal/format/jsonarray"
	"github.com/twometric/twometric/internal/format/jsonscan"
)

// source is the value of one field, not yet read: a JSON value or a form's part.
type source interface {
	// Float reads a finite number.
	Float() (float64, error)
	Int() (int64, error)
	Bool() (bool, error)
	Text() (string, error)

	// scalar reads the value if it is a single entry, and otherwise leaves it.
	scalar(entry jsonscan.Entry) (value float64, isScalar bool, err error)
	// object has read take the value if it is a JSON object, and otherwise leaves it.
	object(read func(*jsonscan.Scanner) error) (isObject bool, err error)
	// vector reads an array that is not empty. In JSON, entry reads each entry.
	vector(limits Limits, entry jsonscan.Entry) (*format.Array, error)
	// matrix reads an array, or the id of a stored one.
	matrix(limits Limits) (array *format.Array, id string, err error)
}

// jsonValue is the value that a scanner is about to read.
type jsonValue struct{ *jsonscan.Scanner }

func (v jsonValue) scalar(entry jsonscan.Entry) (float64, bool, error) {
	if v.Peek() == '[' {
		return 0, false, nil
	}
	value, err := entry(v.Scanner)
	return value, true, err
}

func (v jsonValue) object(read func(*jsonscan.Scanner) error) (bool, error) {
	if v.Peek() != '{' {
		return false, nil
	}
	return true, read(v.Scanner)
}

func (v jsonValue) vector(limits Limits, entry jsonscan.Entry) (*format.Array, error) {
	return jsonarray.Vector(v.Scanner, limits, entry)
}

func (v jsonValue) matrix(limits Limits) (*format.Array, string, error) {
	return jsonarray.Matrix(v.Scanner, limits)
}
