//go:build !(amd64 || arm64) || purego

package kernel

// Variants lists those that this build and processor can run.
func Variants() []Variant { return []Variant{Go} }
