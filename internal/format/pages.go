package format

import (
	"strings"
	"unsafe"
)

// hugePage is in bytes.
const hugePage = 2 << 20

// Number is a type in which any bits are a value.
type Number interface {
	byte | int | int32 | int64 | float64
}

// Uncleared returns n arbitrary values, on huge pages where the system offers
// them. They may be left from another request, so the caller must overwrite all
// of them or drop the slice.
func Uncleared[T Number](n int) []T {
	size := n * sizeOf[T]()
	if size < 2*hugePage {
		return make([]T, n)
	}
	// A Builder is the one way to memory that the runtime has not cleared first,
	// which for a large matrix takes a fifth as long as its upload.
	var memory strings.Builder
	memory.Grow(size)
	memory.WriteByte(0)
	values := unsafe.Slice((*T)(unsafe.Pointer(unsafe.StringData(memory.String()))), n)
	adviseHuge(bytesOf(values))
	return values
}

func sizeOf[T any]() int { return int(unsafe.Sizeof(*new(T))) }

func bytesOf[T Number](values []T) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(values))), len(values)*sizeOf[T]())
}
