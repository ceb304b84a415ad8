package jobs

import (
	"cmp"
	"context"
	"crypto/rand"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"io"
	"time"
	"unicode/utf8"

	"github.com/google/uuid"
)

// keySpace is the namespace of the ids derived from idempotency keys.
var keySpace = uuid.MustParse("6f1d3c52-8b0e-4a57-9d41-2c7e5b90a3f8")

// Submit returns once the job is on disk, from when it is certain to end.
//
// A repeat under an idempotency key returns the first job as it is now, or
// ErrKeyReused if the digests differ; of racing submissions exactly one
// creates the job. An error from reading the payload is returned wrapped.
func (q *Queue) Submit(ctx context.Context, s Submission) (Job, error) {
	if err := s.validate(); err != nil {
		return Job{}, err
	}
	fresh, err := q.stage(ctx, s)
	if err != nil {
		return Job{}, err
	}
	r, err := q.store.update(ctx, &record{ID: fresh.ID, absent: true}, func(r *record) bool {
		if !r.absent {
			return false
		}
		*r = *fresh
		return true
	})
	if err != nil {
		return Job{}, err // The record may have been written, so its payload stays.
	}
	if r.Nonce != fresh.Nonce {
		q.store.discard(ctx, &fresh.Payload)
		if r.Digest != fresh.Digest || r.Owner != fresh.Owner {
			return Job{}, ErrKeyReused
		}
	} else if err := q.store.issue(context.WithoutCancel(ctx), ticketSubject(r)); err != nil {
		q.log.Warn("an accepted job waits for the next sweep", "job", r.ID, "error", err)
	}
	return q.index.snapshot(r), nil
}

func (s Submission) validate() error {
	switch {
	case s.Payload == nil:
		return fmt.Errorf("%w: the payload is nil", ErrInvalid)
	case len(s.Owner) > maxOwnerBytes || !utf8.ValidString(s.Owner):
		return fmt.Errorf("%w: the owner must be at most %d bytes of UTF-8", ErrInvalid, maxOwnerBytes)
	}
	return checkJSON("description", s.Description)
}

// id derives from the idempotency key, so the one write that creates the job
// also takes the key, and no crash or race can part the two.
func (s Submission) id() string {
	if s.IdempotencyKey == "" {
		return uuid.NewString()
	}
	name := fmt.Appendf(nil, "%d:%s%s", len(s.Owner), s.Owner, s.IdempotencyKey)
	return uuid.NewSHA1(keySpace, name).String()
}

// stage stores the payload and returns the record that would refer to it.
func (q *Queue) stage(ctx context.Context, s Submission) (*record, error) {
	r := &record{
		Version: formatVersion, ID: s.id(), Owner: s.Owner, State: Queued, Nonce: rand.Text(),
		Description: s.Description, MemoryBytes: s.MemoryBytes,
	}
	w := q.store.newBlobWriter(ctx, r.ID)
	_, err := io.Copy(w, s.Payload)
	if err == nil {
		r.inline, err = w.finish()
	}
	if err != nil {
		q.store.discard(ctx, &w.blob)
		return nil, fmt.Errorf("store the payload: %w", err)
	}
	if s.IdempotencyKey != "" {
		sum := sha256.Sum256([]byte(cmp.Or(s.Digest, string(w.hash.Sum(nil)))))
		r.Digest = hex.EncodeToString(sum[:])
	}
	r.Payload, r.Created = w.blob, time.Now().UTC()
	return r, nil
}
