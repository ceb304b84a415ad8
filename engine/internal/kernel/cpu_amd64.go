//go:build !purego

package kernel

import "golang.org/x/sys/cpu"

func fastest() Variant {
	switch {
	case !cpu.X86.HasAVX2 || !cpu.X86.HasFMA:
		return Go
	case cpu.X86.HasAVX512F && cpu.X86.HasAVX512DQ && cpu.X86.HasAVX512VL:
		return AVX512
	default:
		return AVX2
	}
}
