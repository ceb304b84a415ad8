package api

import (
	"net/http"
	"unicode/utf8"

	"github.com/twometric/twometric/jobs"
)

const (
	maxNameBytes     = 256
	maxCallbackBytes = 2 << 10
)

// handlingOf returns the name, priority and callback in a submission's query.
func (s *server) handlingOf(r *http.Request) (jobs.Handling, error) {
	query := r.URL.Query()
	h := jobs.Handling{Name: query.Get("name"), Priority: jobs.Priority(query.Get("priority")), Callback: query.Get("callback")}
	if err := checkText("name", h.Name, maxNameBytes); err != nil {
		return h, err
	}
	if query.Has("priority") && !h.Priority.Valid() {
		return h, errorf(http.StatusBadRequest, "priority is %.40q; expected high, normal or low", h.Priority).in("priority")
	}
	if !query.Has("callback") {
		return h, nil
	}
	if err := s.Callbacks.check(h.Callback); err != nil {
		return h, errorf(http.StatusUnprocessableEntity, "callback: %v", err).in("callback")
	}
	return h, checkText("callback", h.Callback, maxCallbackBytes)
}

func checkText(parameter, text string, limit int) error {
	switch {
	case len(text) > limit:
		return errorf(http.StatusBadRequest, "%s has %d bytes; expected at most %d", parameter, len(text), limit).in(parameter)
	case !utf8.ValidString(text):
		return errorf(http.StatusBadRequest, "%s is not UTF-8", parameter).in(parameter)
	}
	return nil
}
