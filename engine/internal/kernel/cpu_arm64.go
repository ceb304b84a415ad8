//go:build !purego

package kernel

// Variants lists those that this build and processor can run.
// Go requires NEON of every arm64 processor.
func Variants() []Variant { return []Variant{Go, NEON} }
