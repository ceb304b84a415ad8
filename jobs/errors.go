package jobs

import (
	"errors"
	"fmt"
)

// Errors to test for with [errors.Is].
var (
	// ErrNotFound means that the job is unknown, deleted or someone else's.
	ErrNotFound = errors.New("no such job")
	// ErrNoInput means that the input is unknown, deleted or someone else's.
	ErrNoInput = errors.New("no such input")
	// ErrNoResult means that the job has not ended, or ended without a result.
	ErrNoResult = errors.New("the job has no result")
	// ErrKeyReused means that an idempotency key came with a different request.
	ErrKeyReused = errors.New("the idempotency key was already used for a different request")
	// ErrInvalid means that an argument, such as a cursor or state, is malformed.
	ErrInvalid = errors.New("invalid argument")
	// ErrFull means that too much work is waiting; a later try may succeed.
	ErrFull = errors.New("too much work is waiting")
	// ErrUnavailable means that storage failed or the queue is closed. A write
	// that returns it may or may not have taken effect.
	ErrUnavailable = errors.New("job storage is unavailable")
)

var errClosed = fmt.Errorf("%w: the queue is closed", ErrUnavailable)
