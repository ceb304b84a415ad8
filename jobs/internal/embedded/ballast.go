package embedded

import (
	"crypto/rand"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// A delete is a write too, so on a disk that another program has filled nothing
// could free the space that the store takes. The ballast is a file that is given up then.
const (
	// BallastFile is its name in the data folder.
	BallastFile = "ballast"
	// ballastBytes allows for the compaction of a block, which copies up to 8 MiB.
	ballastBytes = 16 << 20
	// ballastSpace is the free disk at which it is made, which leaves results some room.
	ballastSpace = 4 * ballastBytes
)

// trimBallast drops the ballast from a full disk, and makes it on one with room.
func (s *Server) trimBallast() error {
	path := filepath.Join(s.dir, BallastFile)
	free, total := DiskSpace(s.dir)
	info, err := os.Stat(path)
	switch absent := errors.Is(err, fs.ErrNotExist); {
	case total == 0 || err != nil && !absent:
		return err
	case free < repairSpace && !absent:
		s.log.Warnf("the disk is full, so its last %d MiB are released for deletes", ballastBytes>>20)
		return os.Remove(path)
	case free >= ballastSpace && (absent || info.Size() < ballastBytes):
		return writeBallast(path)
	}
	return nil
}

// writeBallast writes noise, which no file system can compress.
func writeBallast(path string) error {
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_TRUNC, 0o600)
	if err != nil {
		return err
	}
	_, err = io.CopyN(file, rand.Reader, ballastBytes)
	return errors.Join(err, file.Close())
}
