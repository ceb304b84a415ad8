// Package hugepage allocates large arrays on huge pages where the system offers
// them. They fault in faster, and strided reads miss the address cache less.
package hugepage

import "unsafe"

const pageSize = 2 << 20

// Make is make([]T, n), for a T without pointers.
func Make[T any](n int) []T {
	s := make([]T, n)
	if size := n * int(unsafe.Sizeof(*new(T))); size >= 2*pageSize {
		advise(unsafe.Slice((*byte)(unsafe.Pointer(&s[0])), size))
	}
	return s
}
