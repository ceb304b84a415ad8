package api

import (
	"io"
	"net/http"
	"time"
)

// stride is how many bytes earn a client a new deadline.
const stride = 64 << 10

// pace times out a client that stalls, however long its request or answer is.
type pace struct {
	connection *http.ResponseController
	timeout    time.Duration
}

// The renewals ignore failure: either the connection has no deadlines, or it is
// closed and the next read or write says so.
func (p pace) renewRead()  { _ = p.connection.SetReadDeadline(time.Now().Add(p.timeout)) }
func (p pace) renewWrite() { _ = p.connection.SetWriteDeadline(time.Now().Add(p.timeout)) }

// pacedBody renews the read deadline after each stride of a request's body.
type pacedBody struct {
	source       io.Reader
	pace         pace
	sinceRenewal int
}

func (b *pacedBody) Read(p []byte) (int, error) {
	// A read of a chunked body may go on until p is full.
	n, err := b.source.Read(p[:min(len(p), stride)])
	// At the body's end net/http clears the deadline. One set after that would
	// cancel the request in the middle of its solve.
	if b.sinceRenewal += n; b.sinceRenewal >= stride && err == nil {
		b.pace.renewRead()
		b.sinceRenewal = 0
	}
	return n, err
}
