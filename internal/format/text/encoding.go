package text

import (
	"bufio"
	"bytes"
	"errors"
	"io"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// sniffSize is how many bytes decide the encoding.
const sniffSize = 512

// marks are tried in order, since UTF-32's starts with UTF-16's.
var marks = []struct {
	bytes    string
	encoding encoding.Encoding
}{
	{"\xef\xbb\xbf", nil},
	{"\xff\xfe\x00\x00", utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)},
	{"\x00\x00\xfe\xff", utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)},
	{"\xff\xfe", utf16LE},
	{"\xfe\xff", utf16BE},
}

var (
	utf16LE = unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	utf16BE = unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
)

// UTF8 returns the text of r as UTF-8 without a byte-order mark. Its error is r's.
func UTF8(r io.Reader) (io.Reader, error) {
	file := bufio.NewReaderSize(r, sniffSize)
	head, err := file.Peek(sniffSize)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	wide, markSize := sniff(head)
	if _, err := file.Discard(markSize); err != nil || wide == nil {
		return file, err
	}
	return wide.NewDecoder().Reader(file), nil
}

// Head is [UTF8] for the first bytes of a file.
func Head(head []byte) []byte {
	wide, markSize := sniff(head[:min(len(head), sniffSize)])
	if wide == nil {
		return head[markSize:]
	}
	// These decoders replace what they cannot read, and never fail.
	head, _ = wide.NewDecoder().Bytes(head[markSize:])
	return head
}

// sniff returns a nil encoding for text that has one byte for an ASCII character.
func sniff(head []byte) (wide encoding.Encoding, markSize int) {
	for _, mark := range marks {
		if bytes.HasPrefix(head, []byte(mark.bytes)) {
			return mark.encoding, len(mark.bytes)
		}
	}
	if bytes.IndexByte(head, 0) < 0 {
		return nil, 0
	}
	var little, big int
	for i := 0; i+1 < len(head); i += 2 {
		switch first, second := head[i], head[i+1]; {
		case first == 0 && second == 0:
			return nil, 0
		case second == 0:
			little++
		case first == 0:
			big++
		}
	}
	// Even under a header in Chinese, separators are a good share of the text.
	const rarest = 8
	units := len(head) / 2
	switch {
	case max(little, big) < max(units/rarest, min(units, 2)) || little == big:
		return nil, 0
	case little > big:
		return utf16LE, 0
	}
	return utf16BE, 0
}
