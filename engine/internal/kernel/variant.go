package kernel

// A Variant is one implementation of all the kernels.
type Variant int

// The variants, slowest first. A processor that runs one runs those before it.
const (
	Go Variant = iota
	AVX2
	AVX512
)

var active = fastest()

func (v Variant) String() string { return [...]string{"go", "avx2", "avx512"}[v] }

// Variants lists those that this build and processor can run.
func Variants() []Variant { return []Variant{Go, AVX2, AVX512}[:fastest()+1] }

// Use switches to one of Variants until restore is called. It is for tests and
// benchmarks: no kernel may be running meanwhile.
func Use(v Variant) (restore func()) {
	previous := active
	active = v
	return func() { active = previous }
}
