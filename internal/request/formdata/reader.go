package formdata

import (
	"io"
	"mime/multipart"
	"mime/quotedprintable"
	"strings"
)

// Reader yields the parts and the errors that [multipart.Reader] would.
type Reader struct {
	source *source
	parts  *multipart.Reader
	// current is the last part's content as sent, or nil.
	current io.Reader
}

// NewReader returns a reader of the form in body.
func NewReader(body io.Reader, boundary string) *Reader {
	s := newSource(body, boundary)
	return &Reader{source: s, parts: multipart.NewReader(s, boundary)}
}

// Next returns the next part, or [io.EOF] after the last. The content lasts
// until the next call.
func (r *Reader) Next() (name string, content io.Reader, err error) {
	if r.current != nil {
		// A failure here comes again from NextRawPart.
		_, _ = io.Copy(io.Discard, r.current)
	}
	part, err := r.parts.NextRawPart()
	if err != nil {
		return "", nil, err
	}
	content = part
	if !r.source.mayBeEmpty() {
		content = &bypass{source: r.source, part: part}
	}
	r.current = content
	if strings.EqualFold(part.Header.Get("Content-Transfer-Encoding"), "quoted-printable") {
		content = quotedprintable.NewReader(content)
	}
	return part.FormName(), content, nil
}

// bypass reads content from the source while it can, and from then on from part.
type bypass struct {
	source *source // nil once part has taken over
	part   *multipart.Part
}

func (b *bypass) Read(p []byte) (int, error) {
	if len(p) == 0 {
		return 0, nil
	}
	if b.source != nil {
		if n := b.source.readContent(p); n > 0 {
			return n, nil
		}
		b.source = nil
	}
	return b.part.Read(p)
}
