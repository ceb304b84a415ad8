package api

import (
	"context"
	"errors"
	"io"
	"net/http"

	"github.com/twometric/twometric/engine"
	"github.com/twometric/twometric/internal/fault"
	"github.com/twometric/twometric/internal/format"
	"github.com/twometric/twometric/internal/request"
	"github.com/twometric/twometric/jobs"
)

// readProblem returns the request's problem, complete and valid, so that bad
// input never takes a slot or reaches the queue.
func (s *server) readProblem(w *response, r *http.Request) (*request.Request, error) {
	req, err := s.decode(w, r)
	if err != nil {
		return nil, err
	}
	if err := req.ResolveMatrices(noStoredMatrix); err != nil {
		return nil, err
	}
	if req.StartJob != "" {
		if req.Problem.X0, err = s.pointOf(r.Context(), req.StartJob); err != nil {
			return nil, err
		}
		req.StartJob = ""
	}
	return req, req.Validate()
}

func (s *server) decode(w *response, r *http.Request) (*request.Request, error) {
	// Refused before any read, a client that awaits 100 Continue never sends it.
	if err := format.Check("bytes in the body", r.ContentLength, int(s.limits.BodyBytes)); err != nil {
		return nil, err
	}
	if coding := r.Header.Get("Content-Encoding"); coding != "" && coding != "identity" {
		return nil, errorf(http.StatusUnsupportedMediaType, "Content-Encoding is %.40q; expected none", coding)
	}
	body := format.LimitReader(&pacedBody{source: r.Body, pace: w.pace}, "the body", s.limits.BodyBytes)
	req, err := request.Decode(body, r.Header.Get("Content-Type"), s.limits)
	if err != nil {
		return nil, err
	}
	// A form may end before its body does, and only from the body's end does
	// net/http notice a client that leaves.
	if _, err := io.Copy(io.Discard, body); err != nil {
		return nil, fault.Reading("the body", err)
	}
	return req, nil
}

func noStoredMatrix(id string) (*engine.Matrix, error) {
	return nil, errorf(http.StatusNotFound, "there is no stored matrix %.40q; send the matrix itself", id)
}

// pointOf returns the x of a job's result, as a start for another problem.
func (s *server) pointOf(ctx context.Context, id string) ([]float64, error) {
	job, answer, err := s.Solver.Result(ctx, everyone, id)
	switch {
	case errors.Is(err, jobs.ErrNotFound):
		return nil, errorf(http.StatusNotFound, "x0.job: there is no job %.40q", id).in("x0.job")
	case errors.Is(err, jobs.ErrNoResult):
		return nil, errorf(http.StatusConflict, "x0.job: %s", whyNoResult(job)).in("x0.job")
	case err != nil:
		return nil, err
	case answer.Result.X != nil:
		return answer.Result.X, nil
	case answer.Result.SparseX == nil:
		return nil, fault.Within("x0.job", fault.Invalidf("found a path or batch, expected a job with a single x"))
	}
	sparse := answer.Result.SparseX
	x := make([]float64, sparse.Size)
	for k, j := range sparse.Indices {
		x[j] = sparse.Values[k]
	}
	return x, nil
}
