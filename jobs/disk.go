package jobs

import "fmt"

// The disk space that new data must leave free. Results may go further than
// uploads, so that accepted jobs end, and the rest is for records and deletes.
const (
	uploadReserve = 64 << 20
	resultReserve = uploadReserve / 2
	// smallDisk is the size below which the reserves shrink in proportion.
	smallDisk = 4 * uploadReserve
)

// checkDisk keeps an embedded server from a full disk, at which JetStream stops
// until it is restarted.
func (s *store) checkDisk(reserve uint64) error {
	if s.dataDir == "" {
		return nil
	}
	free, total := s.diskSpace(s.dataDir)
	if free < reserve*min(total, smallDisk)/smallDisk {
		return fmt.Errorf("%w: the disk is nearly full, with %d bytes free", ErrUnavailable, free)
	}
	return nil
}
