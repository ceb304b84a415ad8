package jobs

import (
	"context"
	"errors"
	"time"

	"github.com/nats-io/nats.go/jetstream"
)

// renewalsPerRetention bounds the writes that using an input causes.
const renewalsPerRetention = 10

// expire removes what is past its retention, until the queue closes.
func (q *Queue) expire() {
	for pause(q.open, q.cfg.Lease/3) {
		now := time.Now()
		if err := errors.Join(q.expireJobs(q.open, now), q.expireInputs(q.open, now)); err != nil && q.open.Err() == nil {
			q.log.Warn("cannot remove expired data", "error", err)
		}
	}
}

func (q *Queue) expireJobs(ctx context.Context, now time.Time) error {
	if q.cfg.JobRetention == 0 {
		return nil
	}
	cutoff := now.Add(-q.cfg.JobRetention)
	for _, id := range q.index.endedBefore(cutoff) {
		r, err := q.store.read(ctx, id)
		if err == nil && r.State.Ended() && r.Finished.Before(cutoff) {
			err = q.remove(ctx, r)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// expireInputs marks unused inputs as deleted, which the sweep then collects.
func (q *Queue) expireInputs(ctx context.Context, now time.Time) error {
	if q.cfg.InputRetention == 0 {
		return nil
	}
	cutoff := now.Add(-q.cfg.InputRetention).Add(-q.cfg.InputRetention / renewalsPerRetention)
	for _, id := range q.index.unusedSince(cutoff) {
		if err := q.store.expireInput(ctx, id, cutoff); err != nil && !isConflict(err) {
			return err
		}
	}
	return nil
}

// expireInput renews an input instead if a job holds it. A conflict means that
// it has just been used or deleted.
func (s *store) expireInput(ctx context.Context, id string, cutoff time.Time) error {
	r, err := s.readInput(ctx, id)
	if r == nil || r.Deleted || !r.lastUse().Before(cutoff) {
		return err
	}
	holds, err := s.state(ctx, s.holds, jetstream.WithSubjectFilter(holdPrefix+id+".>"))
	if err != nil {
		return err
	}
	if r.Deleted = len(holds.Subjects) == 0; !r.Deleted {
		r.Used = time.Now().UTC()
	}
	return s.writeInput(ctx, r)
}

// useInput finds an input and puts off its expiry. Reading works even if that fails.
func (q *Queue) useInput(ctx context.Context, owner, id string) (*inputRecord, error) {
	r, err := q.store.findInput(ctx, owner, id)
	if err != nil || q.cfg.InputRetention == 0 || time.Since(r.lastUse()) < q.cfg.InputRetention/renewalsPerRetention {
		return r, err
	}
	if err := q.store.updateInput(ctx, r, func(r *inputRecord) { r.Used = time.Now().UTC() }); err != nil {
		q.log.Warn("cannot record the use of an input", "input", r.ID, "error", err)
	}
	return q.store.findInput(ctx, owner, id) // It may have expired first.
}

func (x *index) endedBefore(cutoff time.Time) (ids []string) {
	x.mu.Lock()
	defer x.mu.Unlock()
	x.ended.Scan(func(p position) bool {
		due := time.Unix(0, p.created).Before(cutoff)
		if due {
			ids = append(ids, p.id.String())
		}
		return due
	})
	return ids
}

func (x *index) unusedSince(cutoff time.Time) (ids []string) {
	x.mu.Lock()
	defer x.mu.Unlock()
	for id, input := range x.inputs {
		if !input.deleted && input.used.Before(cutoff) {
			ids = append(ids, id)
		}
	}
	return ids
}
