package jobs

import (
	"context"
	"errors"
	"math"
)

// CheckRoom returns the ErrFull that Submit would return now, so that a caller
// can refuse a job before it reads the payload. It keeps no place. A key that
// names a job needs no room.
func (q *Queue) CheckRoom(ctx context.Context, owner, idempotencyKey string) error {
	leave, err := q.admitFairly(ctx, Submission{Owner: owner, IdempotencyKey: idempotencyKey})
	if err == nil {
		leave()
	}
	return err
}

// admitFairly is admit with one spare place for each owner who has no waiting
// job, or else an owner who filled the queue would shut the others out.
func (q *Queue) admitFairly(ctx context.Context, s Submission) (leave func(), err error) {
	leave, err = q.admit(ctx, s)
	if !errors.Is(err, ErrQueueFull) || !q.onlyOthersWait(s.Owner) {
		return leave, err
	}
	if _, taken := q.sparePlaces.LoadOrStore(s.Owner, true); taken {
		return nil, err
	}
	return func() { q.sparePlaces.Delete(s.Owner) }, nil
}

func (q *Queue) onlyOthersWait(owner string) bool {
	anyWait := q.Stats().Queued > 0
	own, _ := q.index.page(entry{owner, listing(Queued), position{created: math.MaxInt64}}, 1)
	return anyWait && len(own) == 0
}
