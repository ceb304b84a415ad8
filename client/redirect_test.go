package client

import (
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
)

// moved redirects /v1 to /new/v1, where everything succeeds, and /loop to itself.
func moved(t *testing.T, status int) Config {
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		switch {
		case strings.HasPrefix(r.URL.Path, "/new/"):
			must(io.WriteString(w, fine.body))
		case strings.HasPrefix(r.URL.Path, "/loop/"):
			http.Redirect(w, r, r.URL.Path, status)
		default:
			http.Redirect(w, r, "/new"+r.URL.Path+"?token=secret", status)
		}
	}))
	t.Cleanup(server.Close)
	return Config{URL: server.URL, HTTPClient: server.Client(), MaxAttempts: 1}
}

func TestARedirectNeverTurnsAWriteIntoARead(t *testing.T) {
	for status, keepsMethod := range map[int]bool{301: false, 302: false, 303: false, 307: true, 308: true} {
		c := must(New(moved(t, status)))
		must(c.Get(t.Context(), "j"))
		_, err := c.Submit(t.Context(), small, Options{})
		wantRefusal(t, err, status, "", "/new/v1/jobs and not sent")
		_, canceled := c.Cancel(t.Context(), "j")
		for _, err := range []error{canceled, c.Delete(t.Context(), "j"), c.DeleteMatrix(t.Context(), "m")} {
			if keepsMethod {
				check(err)
			} else {
				wantRefusal(t, err, status, "", "Config.URL")
			}
		}
	}
}

func TestRedirectsAreBoundedAndObeyTheCallersPolicy(t *testing.T) {
	config := moved(t, http.StatusFound)
	config.URL += "/loop"
	if _, err := must(New(config)).Get(t.Context(), "j"); err == nil || !strings.Contains(err.Error(), "10 redirects") {
		t.Errorf("a loop gave %v", err)
	}
	config = moved(t, http.StatusFound)
	config.HTTPClient.CheckRedirect = func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }
	_, err := must(New(config)).Get(t.Context(), "j")
	wantRefusal(t, err, http.StatusFound, "", "redirected")
}
