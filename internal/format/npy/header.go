package npy

import (
	"encoding/binary"
	"io"
	"regexp"
	"strconv"
	"strings"

	"github.com/twometric/twometric/internal/fault"
	"github.com/twometric/twometric/internal/format"
)

const (
	magic = "\x93NUMPY"
	// maxHeader is far above the hundred or so bytes that describe a plain array.
	maxHeader = 64 << 10
)

// Header describes the array in a .npy file.
type Header struct {
	// Descr is NumPy's name for the type, such as "<f8".
	Descr        string
	FortranOrder bool
	Shape        []int64
}

// The header is a Python dictionary, whose keys may come in any order.
var (
	descrEntry = regexp.MustCompile(`['"]descr['"]\s*:\s*(?:['"]([^'"]*)['"]|(\[))`)
	orderEntry = regexp.MustCompile(`['"]fortran_order['"]\s*:\s*(True|False)`)
	// Python 2 wrote an L after each size.
	shapeEntry = regexp.MustCompile(`['"]shape['"]\s*:\s*\(((?:\s*\d+L?\s*,)*\s*(?:\d+L?\s*)?)\)`)
	digits     = regexp.MustCompile(`\d+`)
)

// ReadHeader reads a file up to its first value.
func ReadHeader(r io.Reader) (Header, error) {
	text, err := readDictionary(r)
	if err != nil {
		return Header{}, fault.Reading("the .npy header", err)
	}
	descr, order, shape := descrEntry.FindStringSubmatch(text), orderEntry.FindStringSubmatch(text), shapeEntry.FindStringSubmatch(text)
	if descr == nil || order == nil || shape == nil {
		return Header{}, fault.Unreadablef("found the .npy header %s, expected descr, fortran_order and shape", fault.Quote(strings.TrimSpace(text)))
	}
	if descr[2] != "" {
		return Header{}, fault.Invalidf("found a structured .npy array, expected %s", supported)
	}
	header := Header{Descr: descr[1], FortranOrder: order[1] == "True"}
	for _, written := range digits.FindAllString(shape[1], -1) {
		size, err := strconv.ParseInt(written, 10, 64)
		if err != nil {
			return Header{}, fault.TooLargef("found the .npy size %s, which is beyond every limit", fault.Quote(written))
		}
		header.Shape = append(header.Shape, size)
	}
	return header, nil
}

func readDictionary(r io.Reader) (string, error) {
	var start [len(magic) + 2]byte
	if _, err := io.ReadFull(r, start[:]); err != nil {
		return "", err
	}
	if !Matches(start[:]) {
		return "", fault.Unreadablef("found %q, expected the start of a .npy file", start[:])
	}
	var length [4]byte
	width := len(length)
	switch major, minor := start[len(magic)], start[len(magic)+1]; {
	case major < 1 || major > 3 || minor != 0:
		return "", fault.Unreadablef("found .npy version %d.%d, expected 1.0, 2.0 or 3.0", major, minor)
	case major == 1:
		width = 2
	}
	if _, err := io.ReadFull(r, length[:width]); err != nil {
		return "", err
	}
	size := binary.LittleEndian.Uint32(length[:])
	if err := format.Check("bytes of .npy header", int64(size), maxHeader); err != nil {
		return "", err
	}
	text := make([]byte, size)
	_, err := io.ReadFull(r, text)
	return string(text), err
}
