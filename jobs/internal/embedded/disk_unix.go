//go:build linux || darwin

package embedded

import "golang.org/x/sys/unix"

// DiskSpace returns the free and total bytes of dir's disk, or zeros if unknown.
func DiskSpace(dir string) (free, total uint64) {
	var disk unix.Statfs_t
	if unix.Statfs(dir, &disk) != nil {
		return 0, 0
	}
	return disk.Bavail * uint64(disk.Bsize), disk.Blocks * uint64(disk.Bsize)
}
