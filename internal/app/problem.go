package app

import (
	"cmp"
	"context"
	"errors"
	"io"

	"github.com/twometric/twometric/internal/fault"
	"github.com/twometric/twometric/internal/memory"
	"github.com/twometric/twometric/internal/request"
)

// ReadProblem returns a call's problem, with its start fetched and its stored matrices still only named.
func ReadProblem(ctx context.Context, c Call) (*request.Request, error) {
	req, err := decodeProblem(ctx, c)
	if err != nil {
		return nil, err
	}
	size := sizeOf(req.Matrices()...) + sizeOfNames(req.FeatureNames, req.BatchNames)
	if req.Encoding != nil {
		for _, term := range req.Encoding.Columns {
			size += memory.SizeOf[float64](len(term.ByGroup))
		}
	}
	if err := c.Memory.Resize(size + EntryBytes*int64(len(req.Problem.B))); err != nil || req.StartJob == "" {
		return req, err
	}
	req.Problem.X0, err = pointOf(ctx, c, req.StartJob)
	req.StartJob = ""
	return req, err
}

// decodeProblem goes on without a stored matrix that is missing, since a job that was accepted
// before the matrix was deleted can still be found by its idempotency key.
func decodeProblem(ctx context.Context, c Call) (*request.Request, error) {
	var missing error
	load := func(field, id string) (*request.Matrix, error) {
		m, err := c.Store.Matrix(ctx, field, id)
		if _, isMissing := errors.AsType[*MissingMatrixError](err); isMissing {
			missing, err = err, nil
		}
		return m, err
	}
	req, err := read(c, func(body io.Reader, contentType string, limits request.Limits) (*request.Request, error) {
		return request.Decode(body, contentType, limits, load)
	})
	if err != nil {
		return nil, cmp.Or(missing, err)
	}
	return req, nil
}

// pointOf returns the x of a job's result, as a start for another problem.
func pointOf(ctx context.Context, c Call, id string) ([]float64, error) {
	answer, err := c.Store.Result(ctx, "x0.job", id)
	if err != nil {
		return nil, err
	}
	if len(answer.Result.Solutions) == 1 {
		answer.Result = &answer.Result.Solutions[0]
	}
	if classes := answer.Result.ByClass; classes != nil && classes[0].SparseX != nil {
		// The result's own claim does not cover the zeros of each class.
		if err := c.Memory.Resize(c.Memory.Held() + EntryBytes*int64(len(classes))*int64(classes[0].SparseX.Size)); err != nil {
			return nil, err
		}
	}
	x := answer.X()
	if x == nil {
		return nil, fault.Within("x0.job", fault.Invalidf(
			"found a path or batch of %d solutions, expected a job with a single x; send the x of one of them as x0", len(answer.Result.Solutions)))
	}
	return x, nil
}

// Complete returns a copy of req with its stored matrices. It checks the whole, so that
// bad input never takes a slot or reaches the queue.
func (a *App) Complete(ctx context.Context, c Call, req *request.Request) (*request.Request, error) {
	if err := a.time.check(req.Options); err != nil {
		return nil, err
	}
	whole, err := req.Resolve(func(field, id string) (*request.Matrix, error) { return c.Store.Matrix(ctx, field, id) })
	if err != nil {
		return nil, err
	}
	if err := whole.Validate(); err != nil {
		return nil, err
	}
	return whole, whole.CheckResultSize(int64(c.Limits.ResultEntries))
}
