package api

import (
	"net/http"
	"sync"
	"time"
)

// maxStream ends an event stream, whose client then connects again.
const maxStream = time.Hour

// waits counts each owner's long polls and event streams.
type waits struct {
	mu    sync.Mutex
	open  map[string]int
	limit int
}

func (w *waits) enter(owner string) error {
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.open[owner] >= w.limit {
		return errorf(http.StatusTooManyRequests, "the limit of %d open waits and event streams is reached; close one, or ask without wait", w.limit)
	}
	w.open[owner]++
	return nil
}

func (w *waits) leave(owner string) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.open[owner]--
}
