package jobs

import (
	"context"
	"strings"

	"github.com/nats-io/nats.go/jetstream"
)

// A hold is an empty message whose subject ties an input to one submission.
//
// Submit writes its holds, then checks that the inputs are not deleted, then
// creates the job by compare-and-set. A collector works the other way round: it
// sees the input deleted, then reads the holds. So one of the two always sees
// the other, whatever the clocks say.
func holdSubject(input string, job *record) string {
	return holdPrefix + input + "." + job.ID + "." + job.Nonce
}

func (s *store) hold(ctx context.Context, job *record) error {
	for _, input := range job.Inputs {
		err := s.retry(ctx, func(ctx context.Context) error {
			_, err := s.js.Publish(ctx, holdSubject(input, job), nil)
			return err
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// release gives up the payload and the holds of a job that will not run again.
// A hold left behind goes when its input does.
func (s *store) release(ctx context.Context, job *record) {
	s.discard(ctx, &job.Payload)
	for _, input := range job.Inputs {
		if err := s.purge(context.WithoutCancel(ctx), s.holds, holdSubject(input, job)); err != nil {
			s.log.Warn("cannot remove a hold", "job", job.ID, "input", input, "error", err)
		}
	}
}

// collect removes a deleted input, unless a job still needs it. The record goes
// last, so a collection that is cut short is done again.
func (s *store) collect(ctx context.Context, id string) error {
	r, err := s.readInput(ctx, id)
	if r == nil || !r.Deleted {
		return err
	}
	prefix := holdPrefix + id + "."
	state, err := s.state(ctx, s.holds, jetstream.WithSubjectFilter(prefix+">"))
	if err != nil {
		return err
	}
	for subject := range state.Subjects {
		job, nonce, _ := strings.Cut(strings.TrimPrefix(subject, prefix), ".")
		if over, err := s.isOver(ctx, job, nonce); !over {
			return err
		}
	}
	if err := s.purge(ctx, s.holds, prefix+">"); err != nil {
		return err
	}
	if err := s.remove(ctx, &r.Data); err != nil {
		return err
	}
	if _, err = s.put(ctx, inputPrefix+id, r.revision, tombstone, nil); isConflict(err) {
		return nil // Another node collected it.
	}
	return err
}

// isOver reports whether a submission that holds a deleted input will never run.
// One without a record has crashed or is about to write it. A tombstone makes
// that write fail, and its next try finds the input deleted.
func (s *store) isOver(ctx context.Context, id, nonce string) (bool, error) {
	job, err := s.read(ctx, id)
	if err != nil {
		return false, err
	}
	if !job.absent {
		return job.Nonce != nonce || job.State.Ended(), nil
	}
	if err = s.write(ctx, job); isConflict(err) {
		return false, nil
	}
	return err == nil, err
}

// collectDeleted frees the deleted inputs whose jobs have ended since.
func (q *Queue) collectDeleted(ctx context.Context) {
	q.deletedInputs.Range(func(id, _ any) bool {
		if err := q.store.collect(ctx, id.(string)); err != nil && ctx.Err() == nil {
			q.log.Warn("cannot remove a deleted input", "input", id, "error", err)
		}
		return ctx.Err() == nil
	})
}

// followInput keeps the index and deletedInputs current.
func (q *Queue) followInput(id string, msg jetstream.Msg) {
	r, err := parseInput(id, msg.Headers())
	if err != nil {
		q.log.Error("cannot follow an input", "input", id, "error", err)
		return
	}
	q.index.applyInput(id, r)
	if r != nil && r.Deleted {
		q.deletedInputs.Store(id, true)
	} else {
		q.deletedInputs.Delete(id)
	}
}
