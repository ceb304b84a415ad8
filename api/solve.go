package api

import (
	"context"
	"errors"
	"net/http"

	"github.com/twometric/twometric/internal/report"
	"github.com/twometric/twometric/jobs"
)

func (s *server) solve(w *response, r *http.Request) error {
	req, err := s.readProblem(w, r)
	if err != nil {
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
	return writeResult(w, answer)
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
	job, err := s.Solver.Submit(r.Context(), everyone, key, req)
	if err != nil {
		return err
	}
	w.Header().Set("Location", "/v1/jobs/"+job.ID)
	return writeJSON(w, http.StatusAccepted, viewOf(job))
}

func (s *server) getResult(w *response, r *http.Request) error {
	job, answer, err := s.Solver.Result(r.Context(), everyone, jobID(r))
	if errors.Is(err, jobs.ErrNoResult) {
		return errorf(http.StatusConflict, "%s", whyNoResult(job))
	}
	if err != nil {
		return err
	}
	return writeResult(w, answer)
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

func writeResult(w *response, answer report.Report) error {
	w.Header().Set("Content-Type", "application/json")
	return report.WriteJSON(w, answer)
}
