package api

import (
	"cmp"
	"context"
	"errors"
	"net/http"

	"github.com/twometric/twometric/internal/runner"
	"github.com/twometric/twometric/jobs"
)

func (s *server) solve(w *response, r *http.Request) error {
	format, err := resultFormatOf(r)
	if err != nil {
		return err
	}
	req, err := s.readProblem(w, r)
	if err != nil {
		return err
	}
	if req, err = s.complete(r.Context(), req); err != nil {
		return err
	}
	answer, err := s.Solver.Solve(r.Context(), req)
	if err != nil {
		return err
	}
	// A solve cut short by a shutdown still has a client, who gets the best point.
	if err := context.Cause(r.Context()); err != nil && !errors.Is(err, http.ErrServerClosed) {
		return err
	}
	return format.send(w, answer)
}

func (s *server) submitJob(w *response, r *http.Request) error {
	key, err := idempotencyKeyOf(r)
	if err != nil {
		return err
	}
	req, err := s.readProblem(w, r)
	if err != nil {
		return err
	}
	// A matrix never comes back, so with one missing Submit cannot create a job. But
	// it can still find the job that the key made before the matrix was deleted.
	_, refusal := s.complete(r.Context(), req)
	if _, missing := errors.AsType[*runner.MissingMatrixError](refusal); refusal != nil && (!missing || key == "") {
		return refusal
	}
	job, err := s.Solver.Submit(r.Context(), everyone, key, req)
	if errors.Is(err, jobs.ErrNoInput) {
		return cmp.Or[error](refusal, errorf(http.StatusNotFound, "a stored matrix was deleted before the job could be accepted"))
	}
	if err != nil {
		return err
	}
	w.Header().Set("Location", "/v1/jobs/"+job.ID)
	return writeJSON(w, http.StatusAccepted, viewOf(job))
}

func (s *server) getResult(w *response, r *http.Request) error {
	format, err := resultFormatOf(r)
	if err != nil {
		return err
	}
	job, answer, err := s.Solver.Result(r.Context(), everyone, pathID(r))
	if errors.Is(err, jobs.ErrNoResult) {
		return errorf(http.StatusConflict, "%s", whyNoResult(job))
	}
	if err != nil {
		return err
	}
	return format.send(w, answer)
}

func whyNoResult(job jobs.Job) string {
	switch job.State {
	case jobs.Failed:
		return "the job failed, so it has no result: " + job.Error
	case jobs.Canceled:
		return "the job was canceled before it had a result"
	}
	return "the job is still " + string(job.State) + "; GET /v1/jobs/" + job.ID + "?wait=60 waits for its end"
}
