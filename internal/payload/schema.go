package payload

import (
	"errors"
	"fmt"
	"slices"

	"github.com/twometric/twometric/internal/fault"
)

// maxDepth is above the nesting of any real payload, and keeps a corrupt one
// from exhausting the stack.
const maxDepth = 8

// schema ties stored names to the parts of a T. The same table writes and reads,
// so the two cannot disagree.
type schema[T any] []field[T]

type field[T any] struct {
	name  string
	tag   byte
	write func(*writer, *T)
	read  func(*reader, *T) error
}

// bind stores the part of a T at place under name.
func bind[T, V any](name string, c codec[V], place func(*T) *V) field[T] {
	return field[T]{
		name: name,
		tag:  c.tag,
		write: func(w *writer, owner *T) {
			if value := *place(owner); !c.absent(value) {
				w.text(name)
				_ = w.buf.WriteByte(c.tag) // Flush returns the error.
				c.write(w, value)
			}
		},
		read: func(r *reader, owner *T) (err error) {
			*place(owner), err = c.read(r)
			return err
		},
	}
}

func (s schema[T]) write(w *writer, value *T) {
	for _, f := range s {
		f.write(w, value)
	}
	w.text("")
}

func (s schema[T]) read(r *reader, value *T) error {
	if r.depth++; r.depth > maxDepth {
		return errors.New("its records are nested too deeply")
	}
	defer func() { r.depth-- }()
	for {
		name, err := r.text()
		if err != nil || name == "" {
			return err
		}
		tag, err := r.ReadByte()
		if err != nil {
			return err
		}
		index := slices.IndexFunc(s, func(f field[T]) bool { return f.name == name && f.tag == tag })
		if index < 0 {
			return fmt.Errorf("this server does not know the field %s of type %q; a newer one may have written it", fault.Quote(name), tag)
		}
		if err := s[index].read(r, value); err != nil {
			return err
		}
	}
}

// record stores a T as fields of its own. It takes the schema's address so that
// a schema can hold itself.
func record[T any](s *schema[T]) codec[T] {
	return codec[T]{
		tag:    'r',
		absent: func(T) bool { return false },
		write:  func(w *writer, value T) { s.write(w, &value) },
		read: func(r *reader) (value T, err error) {
			err = s.read(r, &value)
			return value, err
		},
	}
}
