package api

import (
	"io"
	"net/http"
	"time"
)

// These bound the wait for the rest of a refused body, in all and for each stride.
const (
	lingerTime  = 30 * time.Second
	lingerStall = 5 * time.Second
)

// linger sends a refusal, and then discards what is left of the request's body.
// Closing on unread data resets the connection, so a client that reads only
// once it has sent everything would never see why (RFC 9112, section 9.6).
// HTTP/2 ends the one stream instead.
func linger(w *response, r *http.Request) {
	if r.ContentLength == 0 || r.ProtoMajor != 1 || w.pace.connection.Flush() != nil {
		return
	}
	brief := pace{w.pace.connection, min(w.pace.timeout, lingerStall)}
	for end := time.Now().Add(lingerTime); time.Now().Before(end); {
		brief.renewRead()
		if _, err := io.CopyN(io.Discard, r.Body, stride); err != nil {
			return
		}
	}
}
