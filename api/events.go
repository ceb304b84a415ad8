package api

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"time"

	"github.com/twometric/twometric/jobs"
)

// heartbeat keeps proxies from closing the stream of a job that is silent.
const heartbeat = 15 * time.Second

// followJob streams a job's changes as server-sent events until it ends.
func (s *server) followJob(w *response, r *http.Request) error {
	if err := s.waits.enter(w.owner); err != nil {
		return err
	}
	defer s.waits.leave(w.owner)
	ctx, cancel := s.untilStopping(r)
	defer cancel()
	changes := s.watch(ctx, w.owner, pathID(r))
	ticker := time.NewTicker(min(heartbeat, s.StallTimeout/2))
	defer ticker.Stop()

	stream, expired := eventStream{w: w}, time.After(maxStream)
	for {
		var err error
		select {
		case <-ctx.Done():
			return stream.end(errStopping)
		case <-expired:
			return stream.end(jobs.ErrUnavailable)
		case <-ticker.C:
			err = stream.keepAlive()
		case change := <-changes:
			if change.err != nil {
				return stream.end(change.err)
			}
			if err = stream.send(change.job); change.job.State.Ended() || r.Method == http.MethodHead {
				return err
			}
		}
		if err != nil {
			return err
		}
	}
}

type change struct {
	job jobs.Job
	err error
}

// watch turns the job's changes into a channel, so that they can be selected on.
func (s *server) watch(ctx context.Context, owner, id string) <-chan change {
	changes := make(chan change)
	go func() {
		for job, err := range s.Jobs.Watch(ctx, owner, id) {
			select {
			case changes <- change{job, err}:
			case <-ctx.Done():
				return
			}
		}
	}()
	return changes
}

// eventStream begins its answer with the first event, so that an unknown job
// is still a 404.
type eventStream struct {
	w     *response
	state jobs.State // of the last event, or empty before the first
}

func (e *eventStream) begun() bool { return e.state != "" }

func (e *eventStream) send(job jobs.Job) error {
	data, err := json.Marshal(viewOf(job))
	if err != nil {
		return err
	}
	if !e.begun() {
		e.w.Header().Set("Content-Type", "text/event-stream")
		e.w.Header().Set("Cache-Control", "no-store")
		e.w.Header().Set("X-Accel-Buffering", "no") // Or nginx holds events back.
	}
	event := "progress"
	if job.State != e.state {
		event, e.state = "state", job.State
	}
	return e.write(fmt.Sprintf("event: %s\ndata: %s\n\n", event, data))
}

func (e *eventStream) keepAlive() error {
	if !e.begun() {
		return nil
	}
	return e.write(":\n\n")
}

func (e *eventStream) write(text string) error {
	if _, err := io.WriteString(e.w, text); err != nil {
		return err
	}
	return e.w.pace.connection.Flush()
}

// end closes a stream that has begun without an error: the client connects
// again, and learns of a lasting one from that answer.
func (e *eventStream) end(err error) error {
	if e.begun() {
		return nil
	}
	return err
}
