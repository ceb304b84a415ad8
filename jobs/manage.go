package jobs

import (
	"context"
	"io"

	"github.com/google/uuid"
)

// canonicalID returns the stored spelling of a UUID, or "" for anything else,
// which must never reach a subject, where "*" and ">" match other jobs.
func canonicalID(id string) string {
	parsed, err := uuid.Parse(id)
	if err != nil {
		return ""
	}
	return parsed.String()
}

func (q *Queue) find(ctx context.Context, owner, id string) (*record, error) {
	if id = canonicalID(id); id == "" {
		return nil, ErrNotFound
	}
	r, err := q.store.read(ctx, id)
	if err == nil && !r.visibleTo(owner) {
		return nil, ErrNotFound
	}
	return r, err
}

// Get returns the job, with every change completed before the call on any
// node. Only its progress may be a moment old.
func (q *Queue) Get(ctx context.Context, owner, id string) (Job, error) {
	r, err := q.find(ctx, owner, id)
	if err != nil {
		return Job{}, err
	}
	return q.index.snapshot(r), nil
}

// Result streams the job's result. ctx governs the reads, and there is nothing
// to close. Deleting the job meanwhile makes a read fail, never end early.
// With ErrNoResult the job is still returned.
func (q *Queue) Result(ctx context.Context, owner, id string) (Job, io.Reader, error) {
	r, err := q.find(ctx, owner, id)
	if err != nil {
		return Job{}, nil, err
	}
	if r.Result == nil {
		return q.index.snapshot(r), nil, ErrNoResult
	}
	return r.job(), q.store.newBlobReader(ctx, *r.Result, r.inline), nil
}

// Cancel ends a queued job at once and leaves an ended one as it is. A running
// job is told to stop, and ends as canceled when its Runner returns; Cancel
// does not wait for that. It has no result if storage has no room for one.
func (q *Queue) Cancel(ctx context.Context, owner, id string) (Job, error) {
	found, err := q.find(ctx, owner, id)
	if err != nil {
		return Job{}, err
	}
	r, err := q.store.update(ctx, found, func(r *record) bool {
		if r.Nonce != found.Nonce || r.State.Ended() || r.CancelRequested {
			return false
		}
		r.CancelRequested = true
		if r.State == Queued {
			r.end(Canceled)
		}
		return true
	})
	switch {
	case err != nil:
		return Job{}, err
	case r.Nonce != found.Nonce:
		return Job{}, ErrNotFound
	case r.State.Ended():
		q.store.release(ctx, r)
	}
	return q.index.snapshot(r), nil
}

// Delete removes the job with its payload and result, and frees its
// idempotency key. A Runner at work on it is told to stop, and not waited for.
func (q *Queue) Delete(ctx context.Context, owner, id string) error {
	last, err := q.find(ctx, owner, id)
	if err != nil {
		return err
	}
	return q.remove(ctx, last)
}

// remove deletes the submission of which last is a record.
func (q *Queue) remove(ctx context.Context, last *record) error {
	_, err := q.store.update(ctx, last, func(r *record) bool {
		if r.Nonce != last.Nonce {
			return false
		}
		removed := *r
		last, *r = &removed, record{ID: r.ID, absent: true}
		return true
	})
	if err != nil {
		return err
	}
	q.store.release(ctx, last)
	q.store.discard(ctx, last.Result)
	return nil
}
