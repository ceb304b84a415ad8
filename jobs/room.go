package jobs

import (
	"context"
	"errors"
	"fmt"
	"math"
	"sync"
	"time"

	"github.com/nats-io/nats.go/jetstream"
)

const (
	// A reading of an external server serves for readingLife, or until this node
	// has written one part in readingParts of the limit.
	readingLife    = time.Second
	readingParts   = 256
	readingTimeout = time.Second
	// maxRoomWait is how long a result waits for deletes or expiry to make room.
	maxRoomWait = maxWritePause / 2
	roomPause   = 500 * time.Millisecond
)

var (
	errNoRoom       = fmt.Errorf("%w: storage is nearly full; delete jobs or matrices, or give it more space", ErrStorageFull)
	errWaitCanceled = errors.New("the job was canceled while its result waited for room")
)

// room is how many more bytes storage takes. It ends well short of the real
// limit, at which NATS refuses every write, and so every delete.
type room struct {
	uploads, results int64
	largest          int64 // No result beyond this size will ever fit.
}

var unlimited = room{math.MaxInt64, math.MaxInt64, math.MaxInt64}

// within narrows r to a NATS limit, if there is one. New work may fill half of
// it and results three quarters. The rest is for records and writes in flight.
func (r room) within(limit, used int64) room {
	if limit <= 0 {
		return r
	}
	ceiling := limit - limit/4
	return room{min(r.uploads, limit/2-used), min(r.results, ceiling-used), min(r.largest, ceiling)}
}

// meter is the last reading of an external server.
type meter struct {
	mu      sync.Mutex
	room    room
	read    time.Time
	written int64 // By this node, since the reading.
}

// roomFor returns the room as it is before a write of size bytes, which it counts.
func (s *store) roomFor(ctx context.Context, size int64) room {
	if s.dataDir != "" {
		return s.diskRoom()
	}
	asked, m := time.Now(), &s.meter
	m.mu.Lock()
	defer m.mu.Unlock()
	// Nothing is refused on an old reading, so a delete makes room at once.
	doubtful := asked.Sub(m.read) > readingLife || m.written > m.room.largest/readingParts || m.written+size >= m.room.uploads
	if doubtful && m.read.Before(asked) {
		// If storage is silent the last reading stands, and the write tells of it.
		if r, err := s.streamRoom(ctx); err == nil {
			m.room, m.written = r, 0
		}
		m.read = time.Now()
	}
	left := room{m.room.uploads - m.written, m.room.results - m.written, m.room.largest}
	m.written += size
	return left
}

// streamRoom reads the two streams that hold data. Unlike the index, they show
// uploads under way and orphans.
func (s *store) streamRoom(ctx context.Context) (room, error) {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), readingTimeout)
	defer cancel()
	r := unlimited
	var used, reserved int64
	for _, name := range []string{recordStream, objectStream} {
		var info *jetstream.StreamInfo
		err := s.once(ctx, func(ctx context.Context) (err error) {
			info, err = infoOf(s.js.Stream(ctx, name))
			return err
		})
		if err != nil {
			return r, err
		}
		r = r.within(info.Config.MaxBytes, int64(info.State.Bytes))
		used += int64(info.State.Bytes)
		reserved += max(0, info.Config.MaxBytes)
	}
	if unreserved := s.unreserved.Load(); unreserved > 0 {
		r = r.within(unreserved+reserved, used)
	}
	return r, nil
}

// checkRoom refuses size more bytes of new work if they do not fit.
func (s *store) checkRoom(ctx context.Context, size int64) error {
	if s.roomFor(ctx, size).uploads <= size {
		return errNoRoom
	}
	if err := s.checkWritable(); err != nil {
		return fmt.Errorf("%w: %w", ErrUnavailable, err)
	}
	return nil
}

// awaitRoom waits until size more bytes of a result fit, which make total so far.
// Its refusal is storage's fault, so the job is tried again.
func (s *store) awaitRoom(ctx context.Context, canceled <-chan struct{}, size, total int64) error {
	for deadline := time.Now().Add(maxRoomWait); ; {
		r := s.roomFor(ctx, size)
		switch {
		case size <= r.results:
			return nil
		case total > r.largest || time.Now().After(deadline):
			return fmt.Errorf("%w: there is no room for a result of %d bytes or more", ErrUnavailable, total)
		}
		select {
		case <-time.After(roomPause):
		case <-canceled:
			return errWaitCanceled
		case <-ctx.Done():
			return ctx.Err()
		}
	}
}

// StorageBudget returns the StoredBytes at which new jobs and inputs are refused:
// Config.MaxStoredBytes, or less if the disk or the limits of NATS leave less room.
// It may ask storage, for a second at most.
func (q *Queue) StorageBudget() int64 {
	stored := q.StoredBytes()
	budget := stored + min(q.store.roomFor(q.open, 0).uploads, math.MaxInt64-stored)
	if limit := q.cfg.MaxStoredBytes; limit > 0 {
		budget = min(budget, limit)
	}
	return max(0, budget)
}
