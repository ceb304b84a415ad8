package engine

import (
	"cmp"
	"context"
	"sync"
	"time"

	"github.com/twometric/twometric/engine/internal/constrained"
	"github.com/twometric/twometric/engine/internal/constraint"
	"github.com/twometric/twometric/engine/internal/design"
	"github.com/twometric/twometric/engine/internal/team"
)

// Solve minimises the problem. It returns an error, always an [*InputError],
// only for input that it cannot solve. When ctx ends, it returns its best point
// promptly, with the status Canceled or TimeLimit.
func Solve(ctx context.Context, problem Problem, options Options) (*Result, error) {
	return solveBy(ctx, problem, options, withFeatureScales((*call).solve))
}

// procedure solves a problem that has been restated.
type procedure func(*call, *team.Team, *Problem) (*Result, error)

func withFeatureScales(solve procedure) procedure {
	return func(c *call, t *team.Team, p *Problem) (*Result, error) {
		result, err := solve(c, t, p)
		if err == nil {
			result.FeatureScales = p.featureScales(t)
		}
		return result, err
	}
}

// solveBy prepares a call, and completes the result that solve gives.
func solveBy(ctx context.Context, problem Problem, options Options, solve procedure) (*Result, error) {
	start := time.Now()
	if err := Validate(problem, options); err != nil {
		return nil, err
	}
	if options.TimeLimit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, options.TimeLimit)
		defer cancel()
	}
	t := team.Join(ctx, options.Threads)
	defer t.Leave()

	options.fillDefaults(&problem)
	c := &call{ctx: ctx, start: start, options: options, progress: progress{report: options.Progress, total: 1}}
	need := problem.memoryNeed(&options, problem.matrix().Shape(), problem.batch().Shape())
	c.allowance = need.divide(options.MemoryBytes, options.mostThreads())
	if problem.By == nil { // Each group is a solve of its own.
		if err := c.prepare(t, &problem); err != nil {
			return nil, err
		}
	}
	result, err := solve(c, t, &problem)
	if err != nil {
		return nil, err
	}
	result.Classes, result.Settings = problem.classes(problem.B), problem.settings()
	result.Duration = time.Since(start)
	return result, nil
}

// manyRows are likely to be factorised with the Hessian.
const manyRows = 100

// prepare restates the problem, and finds what its fits share.
func (c *call) prepare(t *team.Team, p *Problem) error {
	*p = p.restated()
	c.source = sync.OnceValue(func() design.Source { return p.source(t, c.formsBytes) })
	c.categories = sync.OnceValue(p.findCategories)
	if c.prepareRows(t, p); c.rows != nil && c.rows.Count >= manyRows {
		p.compressMatrix()
	}
	if p.AutoLossScale && p.BBatch == nil {
		return c.newScaleEstimator(t, p).settle(t, p)
	}
	return nil
}

// settings has no scale while that is yet to be estimated.
func (p *Problem) settings() *Settings {
	s := &Settings{Intercept: p.Intercept, Standardize: p.Standardize, LossScale: p.LossScale}
	if p.family().Traits().Scaled && !p.AutoLossScale {
		s.LossScale = cmp.Or(p.LossScale, 1)
	}
	return s
}

// call is what the fits of one Solve share.
type call struct {
	ctx      context.Context
	start    time.Time
	options  Options
	progress progress
	// source returns A as the fits read it.
	source func() design.Source
	// categories returns those that A has every level of.
	categories func() []levels
	// rows and feasibility are nil unless the problem has rows.
	rows        *constraint.Rows
	feasibility *constrained.Feasibility
	allowance
}

// auxiliary returns a call for a fit to the same A that only serves the one asked for. It has the
// default options and no constraints, and reports no progress.
func (c *call) auxiliary(p *Problem) *call {
	const mostIterations = 100
	inner := &call{ctx: c.ctx, options: Options{MaxIterations: mostIterations}, source: c.source, allowance: c.allowance}
	inner.options.fillDefaults(p)
	return inner
}

func (c *call) solve(t *team.Team, p *Problem) (*Result, error) {
	if p.needsPlan() {
		work, err := c.newPlan(t, p)
		if err != nil {
			return nil, err
		}
		return c.runPlan(t, work)
	}
	f, err := c.newWholeFit(t, p, 1)
	if err != nil {
		return nil, err
	}
	result := new(Result)
	return result, f.solveAsked(result)
}
