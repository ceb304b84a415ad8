package scratch

import "slices"

// Resize returns n arbitrary elements, in x's memory if they fit.
func Resize[T any](x []T, n int) []T { return slices.Grow(x[:0], n)[:n] }

// Zeroed is Resize with every element 0.
func Zeroed[T any](x []T, n int) []T {
	x = Resize(x, n)
	clear(x)
	return x
}

// Pack returns the entries of v at which, in dst's memory if they fit.
func Pack[T any](dst, v []T, which []int) []T {
	dst = Resize(dst, len(which))
	for k, j := range which {
		dst[k] = v[j]
	}
	return dst
}

// Unpack sets the entries of dst at which to those of packed.
func Unpack[T any](dst, packed []T, which []int) {
	for k, j := range which {
		dst[j] = packed[k]
	}
}
