package app

import (
	"cmp"
	"context"
	"fmt"
	"log/slog"
	"runtime/debug"
	"slices"
	"time"

	"github.com/twometric/twometric/engine"
	"github.com/twometric/twometric/internal/report"
	"github.com/twometric/twometric/internal/request"
	"github.com/twometric/twometric/internal/span"
)

// Observer is told how each solve ended.
type Observer interface {
	Solved(*engine.Result)
	Failed(engine.Method)
}

// Config sets up an App. Its zero value is valid.
type Config struct {
	// Solve, if set, takes the place of the engine.
	Solve func(context.Context, engine.Problem, engine.Options) (*engine.Result, error)
	// Observer may be nil. Logger records every panic, and is slog.Default by default.
	Observer Observer
	Logger   *slog.Logger
	// ResultEntries bounds the numbers in a result. The default is that of [request.DefaultLimits].
	ResultEntries int64
	// DefaultTimeLimit is for a request that sets none, and MaxTimeLimit is the
	// most that one may set. Zero is no limit.
	DefaultTimeLimit, MaxTimeLimit time.Duration
}

// App is the one caller of the engine, so all fits share their limits, their metrics and their
// handling of panics. It is safe for concurrent use.
type App struct {
	solve         func(context.Context, engine.Problem, engine.Options) (*engine.Result, error)
	observer      Observer
	log           *slog.Logger
	resultEntries int64
	time          timeLimits
}

// New returns an App.
func New(cfg Config) *App {
	return &App{
		solve: cfg.Solve, observer: cmp.Or[Observer](cfg.Observer, unobserved{}), log: cmp.Or(cfg.Logger, slog.Default()),
		resultEntries: cmp.Or(cfg.ResultEntries, int64(request.DefaultLimits().ResultEntries)),
		time:          timeLimits{usual: cfg.DefaultTimeLimit, most: cfg.MaxTimeLimit},
	}
}

type unobserved struct{}

func (unobserved) Solved(*engine.Result) {}
func (unobserved) Failed(engine.Method)  {}

// Fit solves a complete request. If ctx ends during the solve, it returns the best point so far.
func (a *App) Fit(ctx context.Context, req *request.Request) (report.Report, error) {
	return a.Lead(ctx, req, nil, 0)
}

// Help runs the tasks that a driver chooses, of a fit that another process leads. It returns the driver's error.
func (a *App) Help(ctx context.Context, req *request.Request, driver *span.Driver) error {
	_, err := a.callEngine(ctx, req, driver, 0)
	return err
}

// Lead is Fit with a driver, which may be nil, that has some tasks run elsewhere. The time that
// earlier attempts have spent counts against the limit, and in the result.
func (a *App) Lead(ctx context.Context, req *request.Request, driver *span.Driver, spent time.Duration) (report.Report, error) {
	result, err := a.callEngine(ctx, req, driver, spent)
	if err != nil {
		a.observer.Failed(req.Options.Method)
		return report.Report{}, err
	}
	result.Duration += spent
	a.observer.Solved(result)
	if err := req.CheckResult(result, a.resultEntries); err != nil {
		return report.Report{}, err
	}
	result.Warnings = slices.Concat(req.Warnings, result.Warnings)
	p := &req.Problem
	return report.Report{
		Result: result, FeatureNames: req.FeatureNames, Notes: req.Notes,
		HasIntercept: p.Intercept, IsBatch: request.BatchOf(p) != nil || p.By != nil, Lower: p.Lower, Upper: p.Upper,
		Loss: LossOf(p), LossScale: p.LossScale, LossPower: p.LossPower, Quantile: p.Quantile, Ties: p.Ties,
		HasOffset: p.Offset != nil, HasExposure: p.Exposure != nil, Encoding: req.Encoding,
	}, nil
}

func (a *App) callEngine(ctx context.Context, req *request.Request, driver *span.Driver, spent time.Duration) (result *engine.Result, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			a.log.ErrorContext(ctx, "the solver panicked", "panic", cause, "stack", string(debug.Stack()))
			result, err = nil, fmt.Errorf("internal error in the solver: %v", cause)
		}
	}()
	problem := req.Problem
	problem.FeatureNames, problem.BatchNames = req.FeatureNames, req.BatchNames
	options := a.time.apply(req.Options)
	if options.TimeLimit > 0 {
		options.TimeLimit = max(options.TimeLimit-spent, time.Nanosecond)
	}
	switch {
	case a.solve != nil:
		return a.solve(ctx, problem, options)
	case driver != nil:
		return engine.SolveDriven(ctx, problem, options, *driver)
	}
	return engine.Solve(ctx, problem, options)
}

// LossOf is empty for a quadratic.
func LossOf(p *engine.Problem) engine.Loss {
	if p.Quadratic != nil {
		return ""
	}
	return cmp.Or(p.Loss, engine.Squares)
}
