package payload

import (
	"fmt"
	"math"

	"github.com/twometric/twometric/internal/format"
)

// codec is how values of one type are stored.
type codec[V any] struct {
	// tag is the type byte. That of a list is its item's in upper case.
	tag byte
	// absent reports whether a field with this value is left out.
	absent func(V) bool
	write  func(*writer, V)
	read   func(*reader) (V, error)
}

func isZero[V comparable](value V) bool { return value == *new(V) }

func isNil[V any](values []V) bool { return values == nil }

var (
	float = codec[float64]{
		tag:    'f',
		absent: func(value float64) bool { return math.Float64bits(value) == 0 },
		write:  func(w *writer, value float64) { w.word(math.Float64bits(value)) },
		read: func(r *reader) (float64, error) {
			bits, err := r.word()
			return math.Float64frombits(bits), err
		},
	}
	// A flag has no value: it is true by being there.
	flag = codec[bool]{
		tag:    'b',
		absent: isZero[bool],
		write:  func(*writer, bool) {},
		read:   func(*reader) (bool, error) { return true, nil },
	}
	floats  = rawList[float64]('F')
	indices = rawList[int32]('J')
	ints    = list(integer[int]())
	texts   = list(text[string]())
)

// integer stores 64 bits, whatever the size of an int.
func integer[V ~int | ~int64]() codec[V] {
	return codec[V]{
		tag:    'i',
		absent: isZero[V],
		write:  func(w *writer, value V) { w.word(uint64(value)) },
		read: func(r *reader) (V, error) {
			bits, err := r.word()
			if err == nil && uint64(V(bits)) != bits {
				err = fmt.Errorf("the integer %d is out of range", int64(bits))
			}
			return V(bits), err
		},
	}
}

func text[V ~string]() codec[V] {
	return codec[V]{
		tag:    's',
		absent: isZero[V],
		write:  func(w *writer, value V) { w.text(string(value)) },
		read: func(r *reader) (V, error) {
			value, err := r.text()
			return V(value), err
		},
	}
}

// rawList stores a slice straight from its memory.
func rawList[V format.Word](tag byte) codec[[]V] {
	return codec[[]V]{
		tag:    tag,
		absent: isNil[V],
		write: func(w *writer, values []V) {
			w.count(len(values))
			_ = format.WriteRaw(w.buf, values) // Flush returns the error.
		},
		read: func(r *reader) ([]V, error) {
			n, err := r.count()
			if err != nil {
				return nil, err
			}
			return format.ReadRaw[V](r, n)
		},
	}
}

func list[V any](item codec[V]) codec[[]V] {
	return codec[[]V]{
		tag:    item.tag - 'a' + 'A',
		absent: isNil[V],
		write: func(w *writer, values []V) {
			w.count(len(values))
			for _, value := range values {
				item.write(w, value)
			}
		},
		read: func(r *reader) ([]V, error) {
			n, err := r.count()
			var values format.Buffer[V]
			for i := 0; i < n && err == nil; i++ {
				var value V
				value, err = item.read(r)
				values.Append(value)
			}
			return values.Take(), err
		},
	}
}

// optional stores what a pointer points to, even if that is zero.
func optional[V any](inner codec[V]) codec[*V] {
	return codec[*V]{
		tag:    inner.tag,
		absent: isZero[*V],
		write:  func(w *writer, value *V) { inner.write(w, *value) },
		read: func(r *reader) (*V, error) {
			value, err := inner.read(r)
			return &value, err
		},
	}
}
