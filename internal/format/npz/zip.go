package npz

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"io"

	"github.com/klauspost/compress/flate"

	"github.com/twometric/twometric/internal/fault"
	"github.com/twometric/twometric/internal/format"
)

// These are from sections 4.3 to 4.5 of PKWARE's APPNOTE.TXT.
const (
	memberStart     = "PK\x03\x04"
	descriptorStart = "PK\x07\x08"
	directoryStart  = "PK\x01\x02"

	flagEncrypted  = 1 << 0
	flagDescriptor = 1 << 3
	methodStored   = 0
	methodDeflated = 8
	extraZip64     = 1
)

var le = binary.LittleEndian

// member is the header in front of a file in an archive.
type member struct {
	name          string
	flags, method uint16
	checksum      uint32
	zip64         bool
}

func readMemberHeader(r io.Reader) (member, error) {
	var fixed [30]byte
	if _, err := io.ReadFull(r, fixed[:]); err != nil {
		return member{}, err
	}
	if !bytes.HasPrefix(fixed[:], []byte(memberStart)) {
		return member{}, fault.Unreadablef("found %q in the .npz archive, expected the start of a member", fixed[:4])
	}
	nameSize, extraSize := int(le.Uint16(fixed[26:])), int(le.Uint16(fixed[28:]))
	rest := make([]byte, nameSize+extraSize)
	if _, err := io.ReadFull(r, rest); err != nil {
		return member{}, err
	}
	m := member{name: string(rest[:nameSize]), flags: le.Uint16(fixed[6:]), method: le.Uint16(fixed[8:]), checksum: le.Uint32(fixed[14:])}
	for at := nameSize; at+4 <= len(rest); at += 4 + int(le.Uint16(rest[at+2:])) {
		m.zip64 = m.zip64 || le.Uint16(rest[at:]) == extraZip64
	}
	return m, nil
}

// eachMember calls read for each file of an archive, which it must read exactly
// to its end.
func eachMember(r io.Reader, limits format.Limits, read func(name string, content io.Reader) error) error {
	// Given an io.ByteReader, the inflater takes no byte past its stream.
	archive := bufio.NewReaderSize(r, 64<<10)
	for {
		next, err := archive.Peek(len(directoryStart))
		if err != nil {
			return err
		}
		if string(next) == directoryStart {
			// The directory only repeats the headers.
			_, err := io.Copy(io.Discard, archive)
			return err
		}
		m, err := readMemberHeader(archive)
		if err != nil {
			return err
		}
		if err := m.read(archive, limits, read); err != nil {
			return err
		}
	}
}

func (m member) read(archive *bufio.Reader, limits format.Limits, read func(string, io.Reader) error) error {
	if m.flags&flagEncrypted != 0 || m.method != methodStored && m.method != methodDeflated {
		return fault.Unreadablef("found the .npz member %s encrypted or packed by another method, expected it stored or deflated", fault.Quote(m.name))
	}
	var content io.Reader = archive
	if m.method == methodDeflated {
		content = limits.Decompressed(flate.NewReader(archive))
	}
	sum := crc32.NewIEEE()
	if err := read(m.name, io.TeeReader(content, sum)); err != nil {
		return err
	}
	if m.method == methodDeflated {
		if _, err := io.ReadFull(content, make([]byte, 1)); err == nil {
			return m.damaged()
		} else if !errors.Is(err, io.EOF) {
			return err
		}
	}
	if m.flags&flagDescriptor != 0 {
		if err := m.readDescriptor(archive); err != nil {
			return err
		}
	}
	if sum.Sum32() != m.checksum {
		return m.damaged()
	}
	return nil
}

// readDescriptor reads the checksum that a writer to a pipe puts after a member.
func (m *member) readDescriptor(archive *bufio.Reader) error {
	next, err := archive.Peek(len(descriptorStart) + 4)
	if err != nil {
		return err
	}
	next, signed := bytes.CutPrefix(next, []byte(descriptorStart))
	m.checksum = le.Uint32(next)
	// The checksum is followed by two sizes.
	size := 4 + 2*4
	if m.zip64 {
		size = 4 + 2*8
	}
	if signed {
		size += len(descriptorStart)
	}
	_, err = archive.Discard(size)
	return err
}

func (m member) damaged() error {
	return fault.Unreadablef("found the .npz member %s damaged: its length or checksum is wrong", fault.Quote(m.name))
}
