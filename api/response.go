package api

import (
	"bytes"
	"encoding/json"
	"net/http"
	"strconv"
)

// response remembers an answer's status, and times out a client that stops
// reading it.
type response struct {
	http.ResponseWriter
	status int // 0 until the answer begins
	pace   pace
	owner  string // the name of the request's key, or empty without keys
	memory claim
}

// WriteHeader begins the answer.
func (w *response) WriteHeader(status int) {
	w.status = status
	w.pace.renewWrite()
	w.ResponseWriter.WriteHeader(status)
}

// Write gives the client the stall timeout for each stride of p.
func (w *response) Write(p []byte) (written int, err error) {
	if w.status == 0 {
		w.status = http.StatusOK
	}
	for err == nil && written < len(p) {
		w.pace.renewWrite()
		var n int
		n, err = w.ResponseWriter.Write(p[written:min(written+stride, len(p))])
		written += n
	}
	return written, err
}

// Unwrap lets an [http.ResponseController] reach the connection.
func (w *response) Unwrap() http.ResponseWriter { return w.ResponseWriter }

func writeJSON(w http.ResponseWriter, status int, body any) error {
	return writeAs(w, "application/json", status, body)
}

// writeAs states the length, so that an answer is whole as soon as it is flushed.
func writeAs(w http.ResponseWriter, mediaType string, status int, body any) error {
	var text bytes.Buffer
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false) // Details hold < and >, and people read them raw.
	if err := encoder.Encode(body); err != nil {
		return err
	}
	w.Header().Set("Content-Type", mediaType)
	w.Header().Set("Content-Length", strconv.Itoa(text.Len()))
	w.WriteHeader(status)
	_, err := text.WriteTo(w)
	return err
}
