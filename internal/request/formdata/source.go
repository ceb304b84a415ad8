package formdata

import (
	"bytes"
	"io"
)

const (
	// bufferSize serves small reads, and smallRead is the most that counts as one.
	bufferSize = 32 << 10
	smallRead  = 4 << 10
	// largestRead keeps bytes in the cache between their arrival and their search.
	largestRead = 256 << 10
	// mostEmptyReads is as in package bufio.
	mostEmptyReads = 100
)

// source is a body that is read by lines for its framing, and in bulk for content.
type source struct {
	body io.Reader
	// err is why the body ended.
	err       error
	delimiter *delimiter
	buffer    []byte
	// rest is the unread part of buffer. Its first content bytes hold no delimiter.
	rest    []byte
	content int
}

func newSource(body io.Reader, boundary string) *source {
	d := newDelimiter(boundary)
	return &source{body: body, delimiter: d, buffer: make([]byte, bufferSize+len(d.text))}
}

// Read reads at most one line.
func (s *source) Read(p []byte) (int, error) {
	if len(s.rest) == 0 && !s.fill() {
		return 0, s.err
	}
	line := s.rest[:min(len(s.rest), len(p))]
	if end := bytes.IndexByte(line, '\n'); end >= 0 {
		line = line[:end+1]
	}
	s.rest, s.content = s.rest[len(line):], 0
	return copy(p, line), nil
}

// mayBeEmpty reports whether a part starts with its delimiter, which there needs
// no line end.
func (s *source) mayBeEmpty() bool {
	bare := s.delimiter.text[len("\r\n"):]
	for len(s.rest) < len(bare) {
		if !s.fill() {
			return true
		}
	}
	return bytes.HasPrefix(s.rest, bare)
}

// readContent returns 0 at what may be a delimiter, and at the body's end.
func (s *source) readContent(p []byte) int {
	for s.content == 0 {
		s.content = s.delimiter.contentLength(s.rest)
		switch {
		case s.content > 0:
		case len(s.rest) >= len(s.delimiter.text) || s.err != nil:
			return 0
		case len(p) <= smallRead+len(s.rest):
			s.fill()
		default:
			if n := s.readInPlace(p[:min(len(p), largestRead+len(s.rest))]); n > 0 {
				return n
			}
		}
	}
	n := copy(p, s.rest[:s.content])
	s.rest, s.content = s.rest[n:], s.content-n
	return n
}

// readInPlace reads the body straight into p, and takes back what may not be content.
func (s *source) readInPlace(p []byte) int {
	p = s.readAfterRest(p)
	n := s.delimiter.contentLength(p)
	if len(p)-n > len(s.buffer) {
		s.buffer = make([]byte, len(s.delimiter.text)+largestRead)
	}
	s.rest = s.buffer[:copy(s.buffer, p[n:])]
	return n
}

// fill reports whether it could add to rest.
func (s *source) fill() bool {
	before := len(s.rest)
	s.rest = s.readAfterRest(s.buffer)
	return len(s.rest) > before
}

// readAfterRest puts rest into p, followed by more of the body unless that has ended.
func (s *source) readAfterRest(p []byte) []byte {
	kept, n := copy(p, s.rest), 0
	for tries := 0; n == 0 && s.err == nil; tries++ {
		if tries == mostEmptyReads {
			s.err = io.ErrNoProgress
			break
		}
		n, s.err = s.body.Read(p[kept:])
	}
	return p[:kept+n]
}
