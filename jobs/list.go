package jobs

import (
	"context"
	"encoding/base64"
	"encoding/binary"
	"fmt"
	"math"
	"slices"

	"github.com/google/uuid"
	"golang.org/x/sync/errgroup"
)

const (
	defaultPageSize = 50
	maxPageSize     = 1000
	parallelReads   = 8
)

// List returns a page of an owner's jobs, newest first, at a cost that follows
// the size of the page. It sees every change completed before the call.
//
// A cursor works on any node and outlives its job. A job that leaves the
// filter during the call is dropped, so only an empty Next marks the last
// page. A bad state or cursor gives ErrInvalid.
func (q *Queue) List(ctx context.Context, f Filter) (Page, error) {
	if f.State != anyState && !f.State.Valid() {
		return Page{}, fmt.Errorf("%w: state is %q, expected queued, running, succeeded, failed or canceled", ErrInvalid, f.State)
	}
	from, err := parseCursor(f.Cursor)
	if err != nil {
		return Page{}, err
	}
	if f.Limit <= 0 {
		f.Limit = defaultPageSize
	}
	if err := q.catchUp(ctx); err != nil {
		return Page{}, err
	}
	positions, more := q.index.page(entry{f.Owner, f.State, from}, min(f.Limit, maxPageSize))

	jobs := make([]Job, len(positions))
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(parallelReads)
	for i, p := range positions {
		group.Go(func() error {
			r, err := q.store.read(ctx, p.id.String())
			if err == nil && r.visibleTo(f.Owner) && (f.State == anyState || r.State == f.State) {
				jobs[i] = q.index.snapshot(r)
			}
			return err
		})
	}
	if err := group.Wait(); err != nil {
		return Page{}, err
	}
	page := Page{Jobs: slices.DeleteFunc(jobs, func(job Job) bool { return job.ID == "" })}
	if more {
		page.Next = positions[len(positions)-1].cursor()
	}
	return page, nil
}

func (p position) cursor() string {
	return base64.RawURLEncoding.EncodeToString(binary.BigEndian.AppendUint64(p.id[:], uint64(p.created)))
}

func parseCursor(cursor string) (position, error) {
	if cursor == "" {
		return position{created: math.MaxInt64}, nil
	}
	const idBytes = len(uuid.UUID{})
	data, err := base64.RawURLEncoding.DecodeString(cursor)
	if err != nil || len(data) != idBytes+8 {
		return position{}, fmt.Errorf("%w: cursor is not one that a listing returned", ErrInvalid)
	}
	return position{int64(binary.BigEndian.Uint64(data[idBytes:])), uuid.UUID(data[:idBytes])}, nil
}
