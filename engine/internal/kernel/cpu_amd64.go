//go:build !purego

package kernel

import "golang.org/x/sys/cpu"

// Variants lists those that this build and processor can run.
func Variants() []Variant {
	switch {
	case !cpu.X86.HasAVX2 || !cpu.X86.HasFMA:
		return []Variant{Go}
	case cpu.X86.HasAVX512F && cpu.X86.HasAVX512DQ && cpu.X86.HasAVX512VL:
		return []Variant{Go, AVX2, AVX512}
	default:
		return []Variant{Go, AVX2}
	}
}
