// Package kernel holds the single-threaded inner loops of dense and sparse linear algebra.
//
// Each kernel has AVX2 and AVX-512 assembly, chosen at start-up, and a twin in
// plain Go that defines it. Those that vectorise also have NEON assembly, for arm64.
// The twin runs everywhere else, and under the purego build tag. Exported functions
// check bounds, except for sparse indices; the assembly checks none.
//
// Assembly cannot be preempted. The vector functions split long inputs
// themselves; callers of the others keep each call to some tens of microseconds.
package kernel

//go:generate go run -C gen . -out ../kernels_amd64.s -stubs ../kernels_amd64.go -pkg kernel
