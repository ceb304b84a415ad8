package jobs

import (
	"context"
	"io"
	"iter"
	"time"
)

// Queue stores and runs jobs. It is safe for concurrent use. Methods that take
// an owner return ErrNotFound for a malformed id or another owner's job.
type Queue struct{}

// Open connects to storage and starts the workers. ctx bounds only the opening.
func Open(ctx context.Context, cfg Config) (*Queue, error) {
	_, err := cfg.withDefaults()
	if err == nil {
		err = errClosed
	}
	return nil, err
}

// Close hands running jobs back, ends waits and watches, and releases storage.
func (q *Queue) Close(ctx context.Context) error { return errClosed }

// Ready returns nil if storage answers.
func (q *Queue) Ready(ctx context.Context) error { return errClosed }

// Stats returns the counts from memory, without I/O.
func (q *Queue) Stats() Stats { return Stats{} }

// Acquire waits for a slot for work done outside the queue; ErrFull if too many wait.
func (q *Queue) Acquire(ctx context.Context) (release func(), err error) { return nil, errClosed }

// Submit returns once the job is on disk. A repeat under an idempotency key returns the first job.
func (q *Queue) Submit(ctx context.Context, s Submission) (Job, error) { return Job{}, errClosed }

// Get returns the job as it is now.
func (q *Queue) Get(ctx context.Context, owner, id string) (Job, error) { return Job{}, errClosed }

// Wait returns the job once it has ended, or as it then is (with a nil error)
// when timeout passes or the queue closes.
func (q *Queue) Wait(ctx context.Context, owner, id string, timeout time.Duration) (Job, error) {
	return Job{}, errClosed
}

// Watch yields the job now and after each change, until it has ended. An error is the last item.
func (q *Queue) Watch(ctx context.Context, owner, id string) iter.Seq2[Job, error] { return nil }

// Result streams the result; ctx governs the reads, and there is nothing to
// close. With ErrNoResult the job is still returned.
func (q *Queue) Result(ctx context.Context, owner, id string) (Job, io.Reader, error) {
	return Job{}, nil, errClosed
}

// Cancel ends a queued job, asks a running one to stop, and leaves an ended one as it is.
func (q *Queue) Cancel(ctx context.Context, owner, id string) (Job, error) { return Job{}, errClosed }

// Delete stops the job if need be and removes it.
func (q *Queue) Delete(ctx context.Context, owner, id string) error { return errClosed }

// List returns a page of jobs, newest first; ErrInvalid for a bad state or cursor.
func (q *Queue) List(ctx context.Context, f Filter) (Page, error) { return Page{}, errClosed }
