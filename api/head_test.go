package api

import (
	"net/http"
	"testing"
)

func TestHeadAnswersAsGetDoesWithoutABody(t *testing.T) {
	s := start(t, hooks{})
	matrix, _ := s.store(smallA)
	for path, status := range map[string]int{"/healthz": 200, "/readyz": 200, "/": 200, "/metrics": 200, "/v1/jobs": 200, matrix: 200, "/v1/solve": 405, "/nothing": 404} {
		request, err := http.NewRequestWithContext(t.Context(), http.MethodHead, s.URL+path, nil)
		must(t, err)
		response, err := http.DefaultClient.Do(request)
		must(t, err)
		must(t, response.Body.Close())
		if response.StatusCode != status {
			t.Errorf("HEAD %s gave %d, want %d", path, response.StatusCode, status)
		}
	}
}
