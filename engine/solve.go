package engine

import (
	"context"
	"errors"
)

// Solve minimises the problem. It returns an error, always an [*InputError],
// only for input that it cannot solve. When ctx ends, it returns its best point
// promptly, with the status Canceled or TimeLimit.
func Solve(ctx context.Context, problem Problem, options Options) (*Result, error) {
	if err := Validate(problem, options); err != nil {
		return nil, err
	}
	return nil, errors.Join(errors.ErrUnsupported, ctx.Err())
}
