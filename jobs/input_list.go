package jobs

import (
	"context"
	"slices"

	"github.com/google/uuid"
)

// InputPage is one page of an owner's inputs.
type InputPage struct {
	Inputs []Input
	// Next is the cursor of the following page, or empty after the last.
	Next string
}

// ListInputs is as [Queue.List], for inputs. It does not count as a use of them.
func (q *Queue) ListInputs(ctx context.Context, owner, cursor string, limit int) (InputPage, error) {
	records, next, err := q.listInputs(ctx, owner, allInputs, cursor, limit)
	page := InputPage{Next: next}
	for _, r := range records {
		page.Inputs = append(page.Inputs, q.store.input(r))
	}
	return page, err
}

// listInputs leaves out those that have been deleted since the index saw them.
func (q *Queue) listInputs(ctx context.Context, owner string, list listing, cursor string, limit int) ([]*inputRecord, string, error) {
	positions, next, err := q.turnPage(ctx, owner, list, cursor, limit)
	if err != nil {
		return nil, "", err
	}
	records, err := readEach(ctx, positions, q.store.readInput)
	if err != nil {
		return nil, "", err
	}
	return slices.DeleteFunc(records, func(r *inputRecord) bool { return r == nil || r.Deleted }), next, nil
}

// entries returns r's places in the listings.
func (r *inputRecord) entries() []entry {
	id, err := uuid.Parse(r.ID)
	if err != nil || r.Deleted {
		return nil
	}
	p := position{r.Created.UnixNano(), id}
	entries := []entry{{r.Owner, allInputs, p}}
	if r.Key != "" {
		entries = append(entries, entry{r.Owner, inputsUnder(r.Key), p})
	}
	return entries
}
