//go:build linux

package systemtest

import (
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"sync"
	"testing"
)

// receiver takes callbacks on loopback, and refuses the first try of each.
type receiver struct {
	*httptest.Server
	t      *testing.T
	secret []byte

	mu       sync.Mutex
	messages map[string]string // The message id, by job.
	taken    map[string]job
	repeats  int
}

func newReceiver(t *testing.T) *receiver {
	r := &receiver{t: t, secret: []byte(rand.Text()), messages: map[string]string{}, taken: map[string]job{}}
	r.Server = httptest.NewServer(r)
	t.Cleanup(r.Close)
	return r
}

// flags let a server call r and nothing else.
func (r *receiver) flags() []string {
	file := filepath.Join(r.t.TempDir(), "secret")
	check(r.t, os.WriteFile(file, []byte("whsec_"+base64.StdEncoding.EncodeToString(r.secret)), 0o600))
	return []string{"-callback-hosts", r.Listener.Addr().String(), "-callback-secret-file", file}
}

func (r *receiver) ServeHTTP(w http.ResponseWriter, request *http.Request) {
	body, err := io.ReadAll(request.Body)
	if err != nil {
		return // The caller was killed.
	}
	message, mac := request.Header.Get("webhook-id"), hmac.New(sha256.New, r.secret)
	fmt.Fprintf(mac, "%s.%s.%s", message, request.Header.Get("webhook-timestamp"), body)
	var j job
	if json.Unmarshal(body, &j) != nil || request.Header.Get("webhook-signature") != "v1,"+base64.StdEncoding.EncodeToString(mac.Sum(nil)) {
		r.t.Errorf("a callback is unreadable or wrongly signed: %s", body)
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	switch r.messages[j.ID] {
	case "":
		r.messages[j.ID] = message
		w.WriteHeader(http.StatusInternalServerError)
	case message:
		if _, again := r.taken[j.ID]; again {
			r.repeats++
		}
		r.taken[j.ID] = j
	default:
		r.t.Errorf("job %s came under two message ids", j.ID)
	}
}

// audit waits for each job's callback, which must show the job as it ended.
func (r *receiver) audit(entries []*entry) {
	check(r.t, eventually(r.t.Context(), func() error {
		r.mu.Lock()
		defer r.mu.Unlock()
		for _, e := range entries {
			if got := r.taken[e.job.ID]; got != e.job {
				return fmt.Errorf("a job ended as %+v, and its callback showed %+v", e.job, got)
			}
		}
		r.t.Logf("%d callbacks delivered, and %d repeats", len(r.taken), r.repeats)
		return nil
	}))
}
