package detect

import (
	"bufio"
	"errors"
	"io"
	"strings"

	"github.com/twometric/twometric/internal/fault"
	"github.com/twometric/twometric/internal/format"
	"github.com/twometric/twometric/internal/format/jsonarray"
	"github.com/twometric/twometric/internal/format/npy"
)

// HeadSize is how many bytes of a file decide its format.
const HeadSize = 4096

// formats are tried in order, so those with a signature come first.
var formats = []struct {
	name string
	// matches sees the first HeadSize bytes, or all of a shorter file.
	matches func(head []byte) bool
	// read sees the file from its first byte, and reads it to its end.
	read func(io.Reader, format.Limits) (*format.Array, error)
}{
	{"NumPy .npy", npy.Matches, npy.Read},
	{"JSON", jsonarray.Matches, jsonarray.Read},
}

// Read reads one matrix or vector in any known format.
func Read(r io.Reader, limits format.Limits) (*format.Array, error) {
	file := bufio.NewReaderSize(r, HeadSize)
	head, err := file.Peek(HeadSize)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, fault.Reading("the file", err)
	}
	var names []string
	for _, f := range formats {
		if f.matches(head) {
			return f.read(file, limits)
		}
		names = append(names, f.name)
	}
	found := "an empty file"
	if len(head) > 0 {
		const shown = 24
		found = "a file that starts with " + fault.Quote(string(head[:min(len(head), shown)]))
	}
	return nil, fault.Unreadablef("found %s, expected one of these formats: %s", found, strings.Join(names, ", "))
}
