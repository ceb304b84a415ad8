package client

import (
	"bufio"
	"crypto/rand"
	"io"
	"mime/multipart"
	"net/http"
)

// form is a multipart body that is written from the caller's arrays as it is
// sent, afresh for each try.
type form struct {
	parts    []part
	boundary string
	length   int64
}

type part struct {
	name  string
	write func(io.Writer) error
}

// newForm measures the parts in a dry run. With a length, the server can refuse
// a body that it has no room for before any of it is sent.
func newForm(parts ...part) (*form, error) {
	f := &form{parts: parts, boundary: rand.Text()}
	var length counter
	err := f.write(&length)
	f.length = int64(length)
	return f, err
}

type counter int64

func (c *counter) Write(p []byte) (int, error) {
	*c += counter(len(p))
	return len(p), nil
}

func (f *form) write(w io.Writer) error {
	buffered := bufio.NewWriterSize(w, chunkBytes)
	writer := multipart.NewWriter(buffered)
	if err := writer.SetBoundary(f.boundary); err != nil {
		return err
	}
	for _, p := range f.parts {
		content, err := writer.CreateFormFile(p.name, p.name)
		if err == nil {
			err = p.write(content)
		}
		if err != nil {
			return err
		}
	}
	if err := writer.Close(); err != nil {
		return err
	}
	return buffered.Flush()
}

// streamTo makes f the request's body. Once stop returns, nothing reads the
// caller's arrays.
func (f *form) streamTo(request *http.Request) (stop func()) {
	const worthARoundTrip = 1 << 20
	if f.length >= worthARoundTrip {
		request.Header.Set("Expect", "100-continue")
	}
	request.Header.Set("Content-Type", "multipart/form-data; boundary="+f.boundary)
	reader, writer := io.Pipe()
	request.Body, request.ContentLength = reader, f.length
	done := make(chan struct{})
	go func() {
		defer close(done)
		writer.CloseWithError(f.write(writer))
	}()
	return func() {
		reader.Close()
		<-done
	}
}
