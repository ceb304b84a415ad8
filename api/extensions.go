package api

import (
	"context"
	"net/http"

	"github.com/twometric/twometric/internal/payload"
	"github.com/twometric/twometric/internal/request"
	"github.com/twometric/twometric/internal/runner"
	"github.com/twometric/twometric/jobs"
)

// A method added to Solver or Matrices would break their implementations, so further
// abilities are interfaces of their own.

// scheduler is a Solver that takes a job's name, priority and callback.
type scheduler interface {
	CheckRoom(ctx context.Context, owner, idempotencyKey string) error
	SubmitAs(ctx context.Context, owner, idempotencyKey string, handling jobs.Handling, req *request.Request) (jobs.Job, error)
}

// catalogue is Matrices that can be listed, and stored under an idempotency key.
type catalogue interface {
	CheckMatrixRoom(ctx context.Context, owner, key string) error
	PutMatrixOnce(ctx context.Context, owner, key string, m *payload.Matrix) (runner.StoredMatrix, error)
	ListMatrices(ctx context.Context, owner, cursor string, limit int) (page []runner.StoredMatrix, next string, err error)
}

var (
	_ scheduler = (*runner.Dispatcher)(nil)
	_ catalogue = (*runner.Dispatcher)(nil)
)

func (s *server) scheduler() scheduler {
	if able, ok := s.Solver.(scheduler); ok {
		return able
	}
	return plainSolver{s.Solver}
}

type plainSolver struct{ Solver }

func (plainSolver) CheckRoom(context.Context, string, string) error { return nil }

func (s plainSolver) SubmitAs(ctx context.Context, owner, key string, handling jobs.Handling, req *request.Request) (jobs.Job, error) {
	if handling.Name != "" || handling.Callback != "" || handling.Priority != "" && handling.Priority != jobs.Normal {
		return jobs.Job{}, errorf(http.StatusNotImplemented, "this server's jobs take no name, priority or callback")
	}
	return s.Submit(ctx, owner, key, req)
}

func (s *server) catalogue() catalogue {
	if able, ok := s.Matrices.(catalogue); ok {
		return able
	}
	return plainMatrices{s.Matrices}
}

type plainMatrices struct{ Matrices }

func (plainMatrices) CheckMatrixRoom(context.Context, string, string) error { return nil }

// PutMatrixOnce ignores the key, as a server that does not know the header would.
func (m plainMatrices) PutMatrixOnce(ctx context.Context, owner, _ string, matrix *payload.Matrix) (runner.StoredMatrix, error) {
	return m.PutMatrix(ctx, owner, matrix)
}

func (plainMatrices) ListMatrices(context.Context, string, string, int) ([]runner.StoredMatrix, string, error) {
	return nil, "", errorf(http.StatusNotImplemented, "this server cannot list its matrices")
}
