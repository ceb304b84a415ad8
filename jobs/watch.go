package jobs

import (
	"context"
	"errors"
	"iter"
	"sync/atomic"
	"time"
)

// recheckInterval is how often a watcher reads its record for itself, in case
// the index has been cut off from the bucket.
const recheckInterval = 2 * time.Second

// watcher receives the changes of one job. A slow one skips to the latest.
type watcher struct {
	wake       chan struct{}
	latest     atomic.Pointer[record]
	progressed atomic.Bool
	recheck    *time.Ticker
}

func (w *watcher) notify() {
	select {
	case w.wake <- struct{}{}:
	default:
	}
}

// watch must come before the read that it is to keep current.
func (x *index) watch(id string) (w *watcher, stop func()) {
	w = &watcher{wake: make(chan struct{}, 1), recheck: time.NewTicker(recheckInterval)}
	x.mu.Lock()
	defer x.mu.Unlock()
	if x.watchers[id] == nil {
		x.watchers[id] = map[*watcher]struct{}{}
	}
	x.watchers[id][w] = struct{}{}
	return w, func() {
		w.recheck.Stop()
		x.mu.Lock()
		defer x.mu.Unlock()
		if delete(x.watchers[id], w); len(x.watchers[id]) == 0 {
			delete(x.watchers, id)
		}
	}
}

// next waits for a later revision than known, or for progress, and returns the
// latest record. It fails only if ctx ends or the queue closes.
func (q *Queue) next(ctx context.Context, w *watcher, known *record) (*record, error) {
	for {
		select {
		case <-w.wake:
			if r := w.latest.Load(); r != nil && r.revision > known.revision {
				return r, nil
			}
			if w.progressed.Swap(false) {
				return known, nil
			}
		case <-w.recheck.C:
			if r, err := q.store.read(ctx, known.ID); err == nil && r.revision > known.revision {
				return r, nil
			}
		case <-ctx.Done():
			return nil, ctx.Err()
		case <-q.open.Done():
			return nil, errClosed
		}
	}
}

// awaitReadable waits a little for the leader to show r. The replica that the
// index follows may store a write first, and a caller told of a job's end would
// then find it still running.
func (q *Queue) awaitReadable(ctx context.Context, r *record) {
	if q.cfg.DataDir != "" {
		return
	}
	ctx, cancel := context.WithTimeout(ctx, requestTimeout)
	defer cancel()
	for wait := time.Millisecond; ; wait = min(2*wait, retryPause) {
		stored, err := q.store.read(ctx, r.ID)
		if err != nil || stored.absent || stored.revision >= r.revision || !pause(ctx, wait) {
			return
		}
	}
}

// Watch yields the job as it is now and after each change of state or
// progress, until it has ended. Snapshots never go back in time, but one that
// is overtaken before it is consumed is skipped.
//
// An error is the last item: ErrNotFound, also if the job is deleted
// meanwhile; ctx's error; or ErrUnavailable, also when the queue closes.
func (q *Queue) Watch(ctx context.Context, owner, id string) iter.Seq2[Job, error] {
	return func(yield func(Job, error) bool) {
		w, stop := q.index.watch(canonicalID(id))
		defer stop()
		first, err := q.find(ctx, owner, id)
		for r := first; err == nil; r, err = q.next(ctx, w, r) {
			if r.Nonce != first.Nonce {
				err = ErrNotFound
				break
			}
			if r != first && r.State.Ended() {
				q.awaitReadable(ctx, r)
			}
			if !yield(q.index.snapshot(r), nil) || r.State.Ended() {
				return
			}
		}
		yield(Job{}, err)
	}
}

// Wait returns the job once it has ended. If timeout passes or the queue
// closes first, it returns the job as it then is, with a nil error.
func (q *Queue) Wait(ctx context.Context, owner, id string, timeout time.Duration) (Job, error) {
	limited, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	var last Job
	for job, err := range q.Watch(limited, owner, id) {
		timedOut := errors.Is(err, context.DeadlineExceeded) && ctx.Err() == nil
		switch {
		case err == nil:
			last = job
		case timedOut && last.ID == "":
			return q.Get(ctx, owner, id)
		case last.ID == "" || !timedOut && !errors.Is(err, errClosed):
			return Job{}, err
		}
	}
	return last, nil
}
