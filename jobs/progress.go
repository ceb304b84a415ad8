package jobs

import (
	"bytes"
	"encoding/json"
	"strings"
	"sync"
	"time"

	"github.com/nats-io/nats.go"
)

// progressInterval is how often a running job's latest report is broadcast.
// Reports are not stored, except the last, so they cost no synced write.
const progressInterval = 200 * time.Millisecond

// progressNote is a broadcast report. The lease tells a late twin's apart.
type progressNote struct {
	Lease    string         `json:"lease"`
	Progress storedProgress `json:"progress"`
}

// reporter keeps a Runner's latest report.
type reporter struct {
	mu       sync.Mutex
	progress Progress
	reported bool
}

func (r *reporter) report(p Progress) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.progress, r.reported = p, true
}

func (r *reporter) latest() *storedProgress {
	r.mu.Lock()
	defer r.mu.Unlock()
	if !r.reported {
		return nil
	}
	return storeProgress(r.progress)
}

// broadcast repeats even an unchanged report, for nodes that missed it.
func (q *Queue) broadcast(r *record, p *storedProgress) {
	if p == nil {
		return
	}
	data, err := json.Marshal(progressNote{r.Lease, *p})
	if err == nil {
		err = q.store.conn.Publish(progressPrefix+r.ID, data)
	}
	if err != nil {
		q.log.Debug("cannot broadcast progress", "job", r.ID, "error", err)
	}
}

func (x *index) receiveProgress(msg *nats.Msg) {
	var note progressNote
	if json.Unmarshal(msg.Data, &note) != nil {
		return
	}
	id := strings.TrimPrefix(msg.Subject, progressPrefix)
	x.mu.Lock()
	defer x.mu.Unlock()
	job, ok := x.live[id]
	if !ok || bytes.Equal(job.noteText, msg.Data) {
		return
	}
	x.live[id] = liveJob{note, msg.Data}
	for w := range x.watchers[id] {
		w.progressed.Store(true)
		w.notify()
	}
}

// snapshot returns r's job, with the latest progress if it is running.
func (x *index) snapshot(r *record) Job {
	job := r.job()
	x.mu.Lock()
	defer x.mu.Unlock()
	if note := x.live[r.ID].note; r.runningUnder(note.Lease) {
		job.Progress = note.Progress.progress()
	}
	return job
}
