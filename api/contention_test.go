package api

import (
	"context"
	"fmt"
	"net/http"
	"testing"
	"time"

	"golang.org/x/sync/errgroup"
)

func TestRacingSubmissionsUnderOneKeyMakeOneJob(t *testing.T) {
	s := start(t, hooks{})
	bodies := []string{small, smallWith(t, `"ridge": 1`)}
	statuses, locations := make([]int, 16), make([]string, 16)
	var group errgroup.Group
	for i := range statuses {
		r := s.request("POST /v1/jobs", bodies[i%2], "Idempotency-Key", "race")
		group.Go(func() error {
			answer, err := s.Client().Do(r)
			if err != nil {
				return fmt.Errorf("submission %d: %w", i, err)
			}
			statuses[i], locations[i] = answer.StatusCode, answer.Header.Get("Location")
			return answer.Body.Close()
		})
	}
	must(t, group.Wait())
	if statuses[0]+statuses[1] != http.StatusAccepted+http.StatusUnprocessableEntity {
		t.Fatalf("the two bodies got %v, want a 202 and a 422", statuses[:2])
	}
	for i := range statuses {
		if statuses[i] != statuses[i%2] || locations[i] != locations[i%2] {
			t.Fatalf("equal bodies got different answers: %v, %v", statuses, locations)
		}
	}
	if page := decoded[struct{ Jobs []jobView }](s.call(200, "GET /v1/jobs", "")); len(page.Jobs) != 1 {
		t.Errorf("there are %d jobs, want 1", len(page.Jobs))
	}
}

func TestLongJobsStarveNothing(t *testing.T) {
	g := newGate()
	s := start(t, hooks{beforeJob: g.hold})
	job := s.submit(small)
	<-g.running
	s.submit(small)
	s.state("running", "GET "+job)
	s.call(200, "GET /metrics", "")
	ctx, cancel := context.WithTimeout(t.Context(), 10*time.Second)
	defer cancel()
	s.send(200, s.request("POST /v1/solve", small).WithContext(ctx))
}
