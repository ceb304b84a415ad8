//go:build !linux && !darwin

package embedded

// DiskSpace returns zeros, which mean that the space is unknown.
func DiskSpace(string) (free, total uint64) { return 0, 0 }
