package engine

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/twometric/twometric/engine/internal/scratch"
	"github.com/twometric/twometric/engine/internal/solver"
	"github.com/twometric/twometric/internal/pages"
)

// run minimises from the current point, adding to trace unless it is nil.
func (f *fit) run(gamma float64, settings solver.Settings, trace *trace) (solver.Outcome, error) {
	f.setGamma(gamma)
	if f.ctx.Err() != nil {
		// Measuring thousands of unstarted solutions would delay the stop.
		return solver.Outcome{Status: solver.Stopped, Evidence: "before the first step", Objective: f.whole.Value(), Optimality: 1, Gap: math.Inf(1)}, nil
	}
	defer f.progress.finished()
	settings.ExactTrace, settings.HasNoMinimiser = trace != nil, f.isUnbounded
	settings.IsAtGammaMax = f.gammaMax != nil && f.penalty.Gamma >= *f.gammaMax && f.penalty.Gamma > 0
	settings.Observe = f.observer(trace, 0)
	lasso := f.startFromLasso(&settings, trace)
	outcome := f.solver.Run(settings)
	outcome.Backtracks += lasso.Backtracks
	if outcome.Status == solver.TooLarge {
		return outcome, invalid(f.problem.rowsField(), "%s needs a factorisation that is too large for this solve's memory; use fewer variables, or give the solve more memory", f.problem.rowsField())
	}
	fellBack, err := f.part.fallBack(f, outcome, settings)
	if err != nil {
		return outcome, err
	}
	// Far along a flat direction the proof may have failed for want of digits, so a recentred point gets another run.
	mayProve := !fellBack && f.recentre(outcome) && f.f.Convex && !(outcome.Gap <= promisedGap*math.Abs(outcome.Objective))
	if !fellBack && !mayProve {
		return outcome, nil
	}
	settings.Spent, settings.Observe = outcome.Iterations, f.observer(trace, outcome.Iterations+1)
	last := f.solver.Run(settings)
	last.Backtracks += outcome.Backtracks
	f.recentre(last)
	return last, nil
}

// startFromLasso starts a concave penalty from a rough lasso solution. From 0, the first coordinates to
// enter would at once escape shrinkage, and keep out better ones. The lasso's objective is an upper bound
// on the concave one.
func (f *fit) startFromLasso(settings *solver.Settings, trace *trace) (outcome solver.Outcome) {
	const roughTol = 1e-5
	if f.isCold && !f.penalty.Traits().IsConvex && f.options.Method == Auto {
		rough := *settings
		rough.RoughTol = max(roughTol, rough.Tol)
		f.f.SetPenalty(f.penalty.ConvexPart())
		outcome = f.solver.Run(rough)
		f.f.SetPenalty(f.penalty)
		settings.Spent, settings.Observe = outcome.Iterations, f.observer(trace, outcome.Iterations+1)
	}
	f.isCold = false
	return outcome
}

// setGamma also tells the screening rules to expect the next γ to fall by the same ratio as this one.
// After a long fall they are not told, since the last solution then says little about the next.
func (f *fit) setGamma(gamma float64) {
	const longFall = 0.7
	f.f.Lookahead = 1
	if ratio := gamma / f.penalty.Gamma; longFall < ratio && ratio < 1 && f.problem.isPath() {
		f.f.Lookahead = ratio
	}
	f.f.SetGamma(gamma)
	if gamma == 0 {
		f.part.atZeroGamma(f)
	}
}

// observer returns a callback that passes on the iterates from number first on. It is nil if neither a
// trace nor progress was asked for.
func (f *fit) observer(trace *trace, first int) func(solver.Iterate) {
	if trace == nil && f.options.Progress == nil {
		return nil
	}
	return func(at solver.Iterate) {
		if at.Iteration < first {
			return
		}
		if trace != nil {
			trace.add(at, time.Since(f.start))
		}
		f.progress.iterated(at)
	}
}

// solve is run, and writes the point and its evidence to result.
func (f *fit) solve(gamma float64, result *Result) error {
	began := time.Now()
	var steps *trace
	if f.options.Trace {
		steps = new(trace)
	}
	outcome, err := f.run(gamma, f.options.settings(), steps)
	if err != nil {
		return err
	}
	unaudited := outcome.Objective
	outcome = f.part.audit(f, outcome)
	if !isFinite(outcome.Objective) {
		return invalid("gamma", "the objective is %v with gamma = %v; expected a finite number, so rescale the data", outcome.Objective, gamma)
	}
	*result = Result{
		Status: f.status(outcome.Status), Objective: outcome.Objective, Optimality: outcome.Optimality, Tol: f.options.Tol,
		Gamma: gamma, GammaMax: f.gammaMax, Method: f.options.Method,
		Iterations: outcome.Iterations, Backtracks: outcome.Backtracks, Trace: steps.entries(),
	}
	if result.IsUnsolved() {
		result.Optimality = 1
	}
	result.Message = f.message(result.Status, outcome)
	if isFinite(outcome.Gap) {
		result.DualityGap = new(outcome.Gap)
	}
	if !f.options.Method.isBaseline() {
		result.Metric = Metric(outcome.Metric)
	}
	if f.problem.AutoLossScale {
		result.Settings = f.problem.settings()
	}
	f.describeRows(result)
	f.part.describe(f, result, outcome)
	f.warnOfGap(result, outcome)
	if !f.isStopping() {
		result.Scores = f.part.scores(f, outcome.Objective-unaudited)
	}
	result.Duration = time.Since(began)
	return nil
}

// isStopping is true of an interrupted path or batch. Auditing or scoring its thousands of unstarted solutions would delay the stop.
func (f *fit) isStopping() bool { return f.solutions > 1 && f.ctx.Err() != nil }

func (f *fit) copyX(result *Result) {
	x := f.own.Point().X[:f.size]
	if !f.options.SparseX {
		result.X = f.newPoint()
		for _, j := range f.own.Point().Support {
			if j < len(x) {
				result.X[j] = x[j]
			}
		}
		return
	}
	result.SparseX = f.sparsePoint()
}

func (f *fit) sparsePoint() *SparseVector {
	indices := slices.DeleteFunc(append([]int{}, f.own.Point().Support...), func(j int) bool { return j >= f.size })
	slices.Sort(indices)
	return &SparseVector{Size: f.size, Indices: indices, Values: scratch.Pack([]float64{}, f.own.Point().X, indices)}
}

func (v *SparseVector) dense() []float64 { return v.fill(make([]float64, v.Size)) }

// fill writes the entries to a vector of zeros.
func (v *SparseVector) fill(x []float64) []float64 {
	scratch.Unpack(x, v.Values, v.Indices)
	return x
}

// newPoint returns zeros for one x. The many of a path or a batch are cut from
// large blocks, whose pages fault in far faster.
func (f *fit) newPoint() []float64 {
	const mostEntries = 1 << 20
	n := f.problem.dimension()
	if len(f.points) < n {
		count := max(1, min(f.solutionsLeft, mostEntries/n))
		f.points, f.solutionsLeft = pages.Make[float64](count*n), f.solutionsLeft-count
	}
	point := f.points[:n:n]
	f.points = f.points[n:]
	return point
}

func (c *call) status(status solver.Status) Status {
	switch status {
	case solver.Converged:
		return Converged
	case solver.Stalled:
		return Stalled
	case solver.IterationLimit:
		return IterationLimit
	case solver.Unbounded:
		return Unbounded
	case solver.Infeasible:
		return Infeasible
	}
	return c.interruption()
}

// interruption is the status for a context that has ended.
func (c *call) interruption() Status {
	if errors.Is(c.ctx.Err(), context.DeadlineExceeded) {
		return TimeLimit
	}
	return Canceled
}

func (f *fit) message(status Status, outcome solver.Outcome) string {
	switch {
	case status == Converged && (f.f.Convex || f.part.caveat() != ""):
		return fmt.Sprintf("Converged to the optimum%s (%s).", f.part.caveat(), outcome.Evidence)
	case status == Converged:
		return fmt.Sprintf("Converged to a stationary point (%s). The problem is not known to be convex, so a better point may exist.", outcome.Evidence)
	case status == Stalled:
		return fmt.Sprintf("Rounding error prevents further progress (%s). The tolerance may be tighter than float64 allows here, or columns may be nearly dependent.", outcome.Evidence)
	case status == Infeasible:
		return f.problem.nameConflict(f.feasibility.Conflict())
	case status == IterationLimit:
		return fmt.Sprintf("Stopped at the limit of %d iterations (%s).", outcome.Iterations, outcome.Evidence)
	case status == TimeLimit:
		return fmt.Sprintf("Stopped at the time limit (%s).", outcome.Evidence)
	case status == Canceled:
		return fmt.Sprintf("Canceled (%s).", outcome.Evidence)
	}
	along := f.problem.nameColumns(f.recedingColumns())
	if loss, ok := f.problem.family().(interface{ Cause() string }); ok {
		remedy := "Add a gamma, a ridge or bounds."
		if !f.penalty.Traits().IsConvex {
			remedy = fmt.Sprintf("The %s penalty stops growing, so raise gamma, or add a ridge, an l1_ratio below 1 or bounds.", f.problem.Penalty)
		}
		return fmt.Sprintf("%s by %s, so the loss falls for ever as x grows. %s", loss.Cause(), along, remedy)
	}
	return fmt.Sprintf("The objective is unbounded below, along %s. Add bounds or a larger ridge.", along)
}

// recedingColumns lists the columns of the last ray along which the objective fell for ever. The intercept
// is listed only if it is alone.
func (f *fit) recedingColumns() []int {
	n := f.problem.dimension()
	which := slices.DeleteFunc(f.featuresOf(f.solver.Receding()), func(j int) bool { return j == n })
	if len(which) == 0 {
		return []int{n}
	}
	return which
}
