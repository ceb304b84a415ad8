package formdata

import (
	"bytes"
	"encoding/binary"
)

const (
	gramSize = 4
	hashBits = 14
	// leastStride is where sampling starts to beat a search of every byte.
	leastStride = 16
)

// delimiter finds the end of a part's content.
type delimiter struct {
	// text is CR LF, two dashes and the boundary. A form may leave out the CR.
	text []byte
	// grams marks the hash of each run of gramSize bytes in text.
	grams [1 << hashBits]byte
}

func newDelimiter(boundary string) *delimiter {
	d := &delimiter{text: []byte("\r\n--" + boundary)}
	for at := 0; at+gramSize <= len(d.text); at++ {
		d.grams[hash(d.text[at:])] = 1
	}
	return d
}

// hash is Knuth's multiplicative hash of the gram that starts data.
func hash(data []byte) uint32 {
	return binary.LittleEndian.Uint32(data) * 2654435761 >> (32 - hashBits)
}

// contentLength returns how many bytes of data come before any delimiter, whole
// or cut off by the end of data.
func (d *delimiter) contentLength(data []byte) int {
	needle := d.text[1:]
	end := d.index(data, needle)
	if end < 0 {
		end = max(len(data)-len(needle), 0)
		for !bytes.HasPrefix(needle, data[end:]) {
			end++
		}
	}
	if end > 0 && data[end-1] == '\r' {
		end--
	}
	return end
}

// index is [bytes.Index] for a part of the text. Every occurrence covers one of
// the grams that it samples, so it searches only around those that match.
func (d *delimiter) index(data, needle []byte) int {
	stride := len(needle) - gramSize + 1
	if stride < leastStride {
		return bytes.Index(data, needle)
	}
	for at := d.sample(data, 0, stride); at >= 0; at = d.sample(data, at+stride, stride) {
		from := max(at-stride+1, 0)
		if found := bytes.Index(data[from:min(at+len(needle), len(data))], needle); found >= 0 {
			return from + found
		}
	}
	return -1
}

// sample returns the first of at, at+stride, … whose gram may be in the text, or -1.
func (d *delimiter) sample(data []byte, at, stride int) int {
	// A branch for each gram would cost more than its hash.
	for ; at+3*stride+gramSize <= len(data); at += 4 * stride {
		if d.mark(data, at)|d.mark(data, at+stride)|d.mark(data, at+2*stride)|d.mark(data, at+3*stride) != 0 {
			break
		}
	}
	for ; at+gramSize <= len(data); at += stride {
		if d.mark(data, at) != 0 {
			return at
		}
	}
	return -1
}

func (d *delimiter) mark(data []byte, at int) byte {
	return d.grams[hash(data[at:at+gramSize:at+gramSize])]
}
