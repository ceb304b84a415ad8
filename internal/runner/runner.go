package runner

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"log/slog"
	"runtime/debug"

	"github.com/twometric/twometric/engine"
	"github.com/twometric/twometric/internal/metrics"
	"github.com/twometric/twometric/internal/payload"
	"github.com/twometric/twometric/internal/report"
	"github.com/twometric/twometric/internal/request"
	"github.com/twometric/twometric/jobs"
)

// Runner solves requests. It is safe for concurrent use.
type Runner struct {
	engine  func(context.Context, engine.Problem, engine.Options) (*engine.Result, error)
	metrics *metrics.Solver
	log     *slog.Logger
}

// New returns a Runner that records every solve in m, and panics in log.
func New(m *metrics.Solver, log *slog.Logger) *Runner {
	return &Runner{engine: engine.Solve, metrics: m, log: log}
}

// RunJob is a [jobs.Runner] for the jobs that a [Dispatcher] submits.
func (r *Runner) RunJob(ctx context.Context, _ jobs.Job, stored io.Reader, result io.Writer, progress func(jobs.Progress)) (json.RawMessage, error) {
	req, err := payload.ReadRequest(stored)
	if err != nil {
		return nil, fmt.Errorf("read the stored problem: %w", err)
	}
	req.Options.Progress = func(p engine.Progress) { progress(jobs.Progress(p)) }
	answer, err := r.solve(ctx, req)
	if err != nil {
		return nil, err
	}
	if err := payload.WriteResult(result, answer); err != nil {
		return nil, fmt.Errorf("store the result: %w", err)
	}
	return summarize(answer.Result)
}

func (r *Runner) solve(ctx context.Context, req *request.Request) (report.Report, error) {
	result, err := r.callEngine(ctx, req)
	if err != nil {
		r.metrics.Failed(req.Options.Method)
		return report.Report{}, err
	}
	r.metrics.Solved(result)
	return report.Report{Result: result, FeatureNames: req.FeatureNames, Notes: req.Notes}, nil
}

func (r *Runner) callEngine(ctx context.Context, req *request.Request) (result *engine.Result, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			r.log.ErrorContext(ctx, "the solver panicked", "panic", cause, "stack", string(debug.Stack()))
			result, err = nil, fmt.Errorf("internal error in the solver: %v", cause)
		}
	}()
	return r.engine(ctx, req.Problem, req.Options)
}

// summarize returns what a job shows of its result: the schema Summary of
// openapi.yaml.
func summarize(result *engine.Result) (json.RawMessage, error) {
	return json.Marshal(struct {
		Status       engine.Status `json:"status"`
		Iterations   int           `json:"iterations"`
		SolveSeconds float64       `json:"solve_seconds"`
	}{result.Status, result.Iterations, result.Duration.Seconds()})
}
