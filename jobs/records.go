package jobs

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

const (
	// recordHeader holds the record and the body holds its inline data, so the
	// index can follow the bucket without receiving payloads and results.
	recordHeader    = "Twometric-Record"
	operationHeader = "KV-Operation"
	// tombstoneLife is how long a disconnected node has to learn of a delete.
	tombstoneLife = 24 * time.Hour
	maxConflicts  = 64
)

func parseRecord(id string, header nats.Header, body []byte, revision uint64) (*record, error) {
	if header.Get(operationHeader) != "" {
		return &record{ID: id, absent: true, revision: revision}, nil
	}
	r, err := decodeRecord(id, header.Get(recordHeader))
	if err != nil {
		return nil, err
	}
	r.inline, r.revision = body, revision
	return r, nil
}

// read asks the bucket's leader for a record, which may be absent.
func (s *store) read(ctx context.Context, id string) (*record, error) {
	var msg *jetstream.RawStreamMsg
	err := s.retry(ctx, func(ctx context.Context) (err error) {
		msg, err = s.records.GetLastMsgForSubject(ctx, recordPrefix+id)
		return err
	})
	if errors.Is(err, jetstream.ErrMsgNotFound) {
		return &record{ID: id, absent: true}, nil
	}
	if err != nil {
		return nil, err
	}
	return parseRecord(id, msg.Header, msg.Data, msg.Sequence)
}

// write stores r if the stored revision is still r's, and advances r's.
func (s *store) write(ctx context.Context, r *record) error {
	msg := nats.NewMsg(recordPrefix + r.ID)
	opts := []jetstream.PublishOpt{jetstream.WithExpectLastSequencePerSubject(r.revision)}
	if r.absent {
		msg.Header.Set(operationHeader, "DEL")
		opts = append(opts, jetstream.WithMsgTTL(tombstoneLife))
	} else {
		text, err := r.encode()
		if err != nil {
			return fmt.Errorf("encode job %s: %w", r.ID, err)
		}
		msg.Header.Set(recordHeader, text)
		msg.Data = r.inline
	}
	return s.retry(ctx, func(ctx context.Context) error {
		ack, err := s.js.PublishMsg(ctx, msg, opts...)
		if err == nil {
			r.revision = ack.Sequence
		}
		return err
	})
}

// update applies change by compare-and-set and returns the record as it then
// stands. change edits a copy and reports whether to store it.
//
// known is a guess at the stored record, which saves a read if it is right.
// After a conflict change is called on a fresh read. That may show change's
// own work, if only the acknowledgement of a write was lost.
func (s *store) update(ctx context.Context, known *record, change func(*record) bool) (*record, error) {
	for conflicts := range maxConflicts {
		next := *known
		if !change(&next) {
			return known, nil
		}
		next.revision = known.revision
		err := s.write(ctx, &next)
		if err == nil {
			return &next, nil
		}
		if !isConflict(err) {
			return nil, err
		}
		// On a cluster, the write that won may not be readable yet.
		pause(ctx, time.Duration(conflicts)*time.Millisecond)
		if known, err = s.read(ctx, known.ID); err != nil {
			return nil, err
		}
	}
	return nil, fmt.Errorf("%w: job %s changed %d times during one update", ErrUnavailable, known.ID, maxConflicts)
}
