package api

import (
	"context"
	"net/http"
	"time"

	"github.com/go-chi/chi/v5"

	"github.com/twometric/twometric/jobs"
)

func pathID(r *http.Request) string { return chi.URLParam(r, "id") }

func (s *server) getJob(w *response, r *http.Request) error {
	wait, err := waitOf(r)
	if err != nil {
		return err
	}
	job, err := s.awaitJob(w, r, wait)
	if err != nil {
		return err
	}
	return writeJSON(w, http.StatusOK, viewOf(job))
}

// awaitJob returns the job when it ends, or as it is when wait is over or the
// server begins to stop.
func (s *server) awaitJob(w *response, r *http.Request, wait time.Duration) (jobs.Job, error) {
	if wait > 0 {
		if err := s.waits.enter(w.owner); err != nil {
			return jobs.Job{}, err
		}
		defer s.waits.leave(w.owner)
		ctx, cancel := s.untilStopping(r)
		defer cancel()
		job, err := s.Jobs.Wait(ctx, w.owner, pathID(r), wait)
		if err == nil || s.stopping.Err() == nil {
			return job, err
		}
	}
	return s.Jobs.Get(r.Context(), w.owner, pathID(r))
}

// untilStopping returns the context for a wait that must not delay a shutdown.
func (s *server) untilStopping(r *http.Request) (context.Context, context.CancelFunc) {
	ctx, cancel := context.WithCancel(r.Context())
	detach := context.AfterFunc(s.stopping, cancel)
	return ctx, func() {
		detach()
		cancel()
	}
}

func (s *server) cancelJob(w *response, r *http.Request) error {
	job, err := s.Jobs.Cancel(r.Context(), w.owner, pathID(r))
	if err != nil {
		return err
	}
	return writeJSON(w, http.StatusOK, viewOf(job))
}

func (s *server) deleteJob(w *response, r *http.Request) error {
	if err := s.Jobs.Delete(r.Context(), w.owner, pathID(r)); err != nil {
		return err
	}
	w.WriteHeader(http.StatusNoContent)
	return nil
}

func (s *server) listJobs(w *response, r *http.Request) error {
	filter, err := filterOf(w.owner, r)
	if err != nil {
		return err
	}
	page, err := s.Jobs.List(r.Context(), filter)
	if err != nil {
		return err
	}
	view := struct {
		Jobs []jobView `json:"jobs"`
		Next *string   `json:"next"`
	}{make([]jobView, len(page.Jobs)), orNull(page.Next)}
	for i, job := range page.Jobs {
		view.Jobs[i] = viewOf(job)
	}
	return writeJSON(w, http.StatusOK, view)
}
