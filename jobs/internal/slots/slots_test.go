package slots

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"testing"
	"testing/synctest"
)

type request struct {
	class   Class
	cancel  func()
	release func()
	err     error
}

// Random arrivals, departures and releases must match a plain model of the rule.
func TestBudgetMatchesItsRule(t *testing.T) {
	const maxWaiting = 4
	for seed := range uint64(30) {
		synctest.Test(t, func(t *testing.T) {
			random := rand.New(rand.NewPCG(seed, 0))
			size := 1 + random.IntN(4)
			budget := New(size, maxWaiting, 0)
			var holders, line []*request
			count := func(requests []*request, c Class) int {
				return len(slices.DeleteFunc(slices.Clone(requests), func(r *request) bool { return r.class != c }))
			}
			for range 200 {
				switch action := random.IntN(5); {
				case action == 0 && len(line) > 0:
					i := random.IntN(len(line))
					line[i].cancel()
					line = slices.Delete(line, i, i+1)
				case action <= 2 && len(holders) > 0:
					i := random.IntN(len(holders))
					holders[i].release()
					holders[i].release()
					holders = slices.Delete(holders, i, i+1)
				default:
					ctx, cancel := context.WithCancel(t.Context())
					r := &request{class: Class(random.IntN(2)), cancel: cancel}
					go func() { r.release, r.err = budget.Acquire(ctx, Demand{Class: r.class}) }()
					synctest.Wait()
					if count(line, r.class) < maxWaiting {
						line = append(line, r)
					} else if !errors.Is(r.err, ErrTooManyWaiting) {
						t.Fatalf("seed %d: a full line gave %v", seed, r.err)
					}
				}
				synctest.Wait()
				line = slices.DeleteFunc(line, func(r *request) bool {
					due := len(holders) < size || count(holders, r.class) == 0
					if due != (r.release != nil) || r.err != nil {
						t.Fatalf("seed %d: due = %v, but the request is %+v", seed, due, r)
					}
					if due {
						holders = append(holders, r)
					}
					return due
				})
				if len(holders) > size+1 {
					t.Fatalf("seed %d: %d hold a budget of %d", seed, len(holders), size)
				}
			}
		})
	}
}
