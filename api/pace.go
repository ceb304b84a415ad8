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
	// chunked is set if the body's length is unknown.
	chunked bool
}

func (b *pacedBody) Read(p []byte) (int, error) {
	if b.chunked {
		// Such a read may go on until p is full.
		p = p[:min(len(p), stride)]
	}
	n, err := b.source.Read(p)
	// At the body's end net/http clears the deadline. One set after that would
	// cancel the request in the middle of its solve.
	if b.sinceRenewal += n; b.sinceRenewal >= stride && err == nil {
		b.pace.renewRead()
		b.sinceRenewal = 0
	}
	return n, err
}
