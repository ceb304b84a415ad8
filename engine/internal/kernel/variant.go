package kernel

import "slices"

// A Variant is one implementation of all the kernels.
type Variant int

// The variants. Of those that a processor runs, the last is used.
const (
	Go Variant = iota
	AVX2
	AVX512
	NEON
)

var active = slices.Max(Variants())

func (v Variant) String() string { return [...]string{"go", "avx2", "avx512", "neon"}[v] }

// Use switches to one of Variants until restore is called. It is for tests and
// benchmarks: no kernel may be running meanwhile.
func Use(v Variant) (restore func()) {
	previous := active
	active = v
	return func() { active = previous }
}
