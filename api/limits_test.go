package api

import (
	"context"
	"fmt"
	"io"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/twometric/twometric/engine"
	"github.com/twometric/twometric/internal/report"
	"github.com/twometric/twometric/internal/request"
)

func TestBodyLimit(t *testing.T) {
	s := start(t, hooks{configure: func(c *Config) { c.Limits.BodyBytes = int64(len(small)) }})
	limit := fmt.Sprint(len(small))
	s.call(202, "POST /v1/jobs", small)
	s.call(413, "POST /v1/jobs", small+" ").mentions(limit)

	chunked := s.request("POST /v1/jobs", small+" ")
	chunked.ContentLength = -1
	s.send(413, chunked).mentions(limit)
}

func withStallTimeout(c *Config) { c.StallTimeout = 250 * time.Millisecond }

func TestAStalledUploadTimesOut(t *testing.T) {
	s := start(t, hooks{configure: withStallTimeout})
	body, sender := io.Pipe()
	defer sender.Close()
	go func() { _, _ = io.WriteString(sender, `{"A": [[1,`) }()
	r := s.request("POST /v1/solve", "")
	r.Body, r.ContentLength = body, 1000
	s.send(408, r)
}

// metered gives a stride of spaces at each tick.
type metered struct {
	ticks   <-chan time.Time
	strides int
	current strings.Reader
}

func (m *metered) Read(p []byte) (int, error) {
	if m.current.Len() == 0 && m.strides > 0 {
		<-m.ticks
		m.strides--
		m.current.Reset(strings.Repeat(" ", stride))
	}
	return m.current.Read(p)
}

func TestASteadyUploadAndALongSolveOutlastTheStallTimeout(t *testing.T) {
	s := start(t, hooks{
		configure: func(c *Config) { c.StallTimeout = time.Second },
		beforeSolve: func(ctx context.Context) error {
			select {
			case <-ctx.Done():
				return ctx.Err()
			case <-time.After(1200 * time.Millisecond):
				return nil
			}
		},
	})
	r := s.request("POST /v1/solve", small)
	r.Body = io.NopCloser(io.MultiReader(&metered{ticks: time.Tick(20 * time.Millisecond), strides: 60}, strings.NewReader(small)))
	r.ContentLength = -1
	checkSmallSolution(s.send(200, r))
}

// hugeSolver answers with more than a connection's buffers hold.
type hugeSolver struct{ Solver }

func (hugeSolver) Solve(context.Context, *request.Request) (report.Report, error) {
	return report.Report{Result: &engine.Result{Status: engine.Converged, X: make([]float64, 16<<20)}}, nil
}

func TestAClientThatStopsReadingIsDropped(t *testing.T) {
	s := start(t, hooks{configure: func(c *Config) {
		withStallTimeout(c)
		c.Solver = hugeSolver{c.Solver}
	}})
	response, err := s.Client().Do(s.request("POST /v1/solve", small))
	must(t, err)
	defer response.Body.Close()
	s.Close() // Returns once the handler has.
	if _, err := io.Copy(io.Discard, response.Body); response.StatusCode != http.StatusOK || err == nil {
		t.Errorf("status %d, and a part of the answer passed for the whole", response.StatusCode)
	}
}
