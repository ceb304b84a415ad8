package api

import (
	"net/http"

	"github.com/twometric/twometric/internal/request"
)

// describeColumns says what a fit would make of a table, and solves nothing.
func (s *server) describeColumns(w *response, r *http.Request) error {
	description, err := readBody(s, w, r, request.Describe)
	if err != nil {
		return err
	}
	return writeJSON(w, http.StatusOK, description)
}
