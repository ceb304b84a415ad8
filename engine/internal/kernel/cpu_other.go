//go:build !amd64 || purego

package kernel

func fastest() Variant { return Go }
