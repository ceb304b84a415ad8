package api

import (
	"cmp"
	"maps"
	"math"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/twometric/twometric/jobs"
)

const (
	maxWait           = 5 * time.Minute
	maxPageSize       = 1000
	maxIdempotencyKey = 255
)

// takes returns h for a route whose only query parameters are known. A misspelt
// or misplaced one is refused, not dropped silently.
func (h handler) takes(known []string) handler {
	return func(w *response, r *http.Request) error {
		if err := checkQuery(r.URL.RawQuery, known); err != nil {
			return err
		}
		return h(w, r)
	}
}

func checkQuery(raw string, known []string) error {
	if raw == "" {
		return nil
	}
	query, err := url.ParseQuery(raw)
	if err != nil {
		return errorf(http.StatusBadRequest, "cannot read the query: %v", err)
	}
	for _, name := range slices.Sorted(maps.Keys(query)) {
		if !slices.Contains(known, name) {
			return errorf(http.StatusBadRequest, "unknown query parameter %.40q; this route takes %s", name, cmp.Or(strings.Join(known, ", "), "none"))
		}
	}
	return nil
}

// waitOf returns how long the client will wait for a job to end.
func waitOf(r *http.Request) (time.Duration, error) {
	query := r.URL.Query()
	if !query.Has("wait") {
		return preferredWait(r.Header), nil
	}
	wait, ok := parseWait(query.Get("wait"))
	if !ok {
		return 0, errorf(http.StatusBadRequest, "wait is %.40q; expected a number of seconds, 0 or more", query.Get("wait")).in("wait")
	}
	return wait, nil
}

// preferredWait follows RFC 7240: the first wait counts, and a preference that
// cannot be understood is ignored.
func preferredWait(header http.Header) time.Duration {
	for preference := range strings.SplitSeq(strings.Join(header.Values("Prefer"), ","), ",") {
		preference, _, _ = strings.Cut(preference, ";")
		name, value, _ := strings.Cut(preference, "=")
		if strings.EqualFold(strings.TrimSpace(name), "wait") {
			wait, _ := parseWait(strings.Trim(value, " \t\""))
			return wait
		}
	}
	return 0
}

func parseWait(text string) (time.Duration, bool) {
	seconds, err := strconv.ParseFloat(text, 64)
	if err != nil || math.IsNaN(seconds) || seconds < 0 {
		return 0, false
	}
	return time.Duration(min(seconds, maxWait.Seconds()) * float64(time.Second)), true
}

func filterOf(owner string, r *http.Request) (jobs.Filter, error) {
	query := r.URL.Query()
	filter := jobs.Filter{Owner: owner, State: jobs.State(query.Get("state")), Cursor: query.Get("cursor")}
	if filter.State != "" && !filter.State.Valid() {
		return filter, errorf(http.StatusBadRequest, "state is %.40q; expected queued, running, succeeded, failed or canceled", filter.State).in("state")
	}
	if query.Has("limit") {
		var err error
		filter.Limit, err = strconv.Atoi(query.Get("limit"))
		if err != nil || filter.Limit < 1 || filter.Limit > maxPageSize {
			return filter, errorf(http.StatusBadRequest, "limit is %.40q; expected a whole number from 1 to %d", query.Get("limit"), maxPageSize).in("limit")
		}
	}
	return filter, nil
}

// idempotencyKeyOf takes the key with or without the double quotes of a
// structured header, and returns "" if there is none.
func idempotencyKeyOf(r *http.Request) (string, error) {
	values := r.Header.Values("Idempotency-Key")
	if len(values) == 0 {
		return "", nil
	}
	if len(values) > 1 {
		return "", errorf(http.StatusBadRequest, "Idempotency-Key is given %d times; expected once", len(values))
	}
	key := values[0]
	if len(key) >= 2 && key[0] == '"' && key[len(key)-1] == '"' {
		key = key[1 : len(key)-1]
	}
	if key == "" || len(key) > maxIdempotencyKey {
		return "", errorf(http.StatusBadRequest, "Idempotency-Key has %d bytes; expected 1 to %d", len(key), maxIdempotencyKey)
	}
	return key, nil
}
