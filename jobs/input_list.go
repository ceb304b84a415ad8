package jobs

import (
	"context"
	"slices"

	"github.com/google/uuid"
	"golang.org/x/sync/errgroup"
)

// InputPage is one page of an owner's inputs.
type InputPage struct {
	Inputs []Input
	// Next is the cursor of the following page, or empty after the last.
	Next string
}

// ListInputs is as [Queue.List], for inputs. It does not count as a use of them.
func (q *Queue) ListInputs(ctx context.Context, owner, cursor string, limit int) (InputPage, error) {
	from, err := parseCursor(cursor)
	if err != nil {
		return InputPage{}, err
	}
	if limit <= 0 {
		limit = defaultPageSize
	}
	if err := q.catchUp(ctx); err != nil {
		return InputPage{}, err
	}
	var page InputPage
	positions := q.index.findInputs(owner, func(p position, _ string) bool { return positionLess(p, from) })
	if limit = min(limit, maxPageSize); len(positions) > limit {
		positions, page.Next = positions[:limit], positions[limit-1].cursor()
	}
	records, err := q.store.readInputs(ctx, positions)
	for _, r := range records {
		page.Inputs = append(page.Inputs, q.store.input(r))
	}
	return page, err
}

// findInputs returns an owner's inputs that pass a test of their position and key, newest first.
func (x *index) findInputs(owner string, test func(p position, key string) bool) (found []position) {
	x.mu.Lock()
	for id, in := range x.inputs {
		if in.owner != owner || in.deleted {
			continue
		}
		if parsed, err := uuid.Parse(id); err == nil && test(position{in.created, parsed}, in.key) {
			found = append(found, position{in.created, parsed})
		}
	}
	x.mu.Unlock()
	slices.SortFunc(found, func(a, b position) int { return comparePositions(b, a) })
	return found
}

// readInputs leaves out those that have been deleted since the index saw them.
func (s *store) readInputs(ctx context.Context, positions []position) ([]*inputRecord, error) {
	records := make([]*inputRecord, len(positions))
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(parallelReads)
	for i, p := range positions {
		group.Go(func() (err error) {
			records[i], err = s.readInput(ctx, p.id.String())
			return err
		})
	}
	if err := group.Wait(); err != nil {
		return nil, err
	}
	return slices.DeleteFunc(records, func(r *inputRecord) bool { return r == nil || r.Deleted }), nil
}
