package engine

import "time"

// Result is a point within the bounds, and the evidence for it.
// For a path, a batch or groups of rows the points are in Solutions, and the top level has no x. It has the worst
// Status, Optimality and ConstraintViolation, and the sums of Objective, DualityGap and the counts.
// After cross-validation the top level is the fit to all rows at [CVResult.GammaMin], with its own
// Status and the total counts. One that was cut short has chosen nothing: it has no CV, and the path's last point.
//
// Every number is finite. The short fields come first, for a reader of its JSON at a terminal.
type Result struct {
	// Name is that of a group of rows, or of a batch's column if the columns have names.
	Name   string `api:",omitempty"`
	Status Status
	// Message says in a sentence why the solve stopped.
	Message string
	// Warnings are sentences about things that a person should look at. The top
	// level of a path or a batch gathers those of its solutions.
	Warnings []string `api:",omitempty"`
	// Settings are at the top level, and under an automatic loss scale in each solution too.
	// A result that an earlier release stored has none.
	Settings *Settings `api:",omitempty"`
	// Scores are those of x on the problem's own rows. They are nil without A, and
	// for a solution of a path or a batch that was cut short.
	Scores *Scores `api:",omitempty"`
	// Classes are the values of b, with any positive one last, for a loss with classes. They
	// are at the top level, but for a batch in each solution.
	Classes []float64 `api:",omitempty" as:"Classes"`

	// Objective is recomputed from x and the data as given.
	Objective float64
	// Optimality is the largest entry of the least subgradient, relative to the
	// size of the terms that make it up. It does not depend on units, and is at most 1.
	// A solution that was stopped before its first step has 1, no iterations and no model.
	Optimality float64
	// Tol is the threshold that Optimality was compared with.
	Tol float64
	// DualityGap is at least Objective minus the optimum. It is nil where no bound is known.
	DualityGap *float64
	// ConstraintViolation is the worst excess over a row, relative to the size of its terms. It is
	// nil without constraints, and at most 1e-9 with the status Converged.
	ConstraintViolation *float64 `api:",omitempty" range:"[0,)"`

	// Gamma is the γ used. It is 0 at the top of a path, and of a batch whose γ is a ratio.
	Gamma float64
	// GammaMax is the least γ that holds every penalised entry at the point of its interval
	// nearest 0, or nearest its centre. It is nil if the unpenalised variables alone have no finite fit, if the solve stopped
	// before finding it, at the top of a batch, and under constraints, a penalty matrix or the quantile loss
	// unless a ratio or a path needs it.
	GammaMax *float64

	// Method is the one used.
	Method Method
	// Metric is the one used. The baselines have none.
	Metric     Metric `api:",omitempty"`
	Iterations int    `range:"[0,)"`
	// Backtracks is how often the line search shortened a step.
	Backtracks int `range:"[0,)"`
	// Duration runs from the decoded input to the certified answer, with any copy, scaling or factorisation.
	Duration time.Duration `api:"solve_seconds" range:"[0,)" stored:"duration_ns"`

	// Intercept is c, or 0 if none was asked for.
	Intercept float64 `api:",omitempty" beside:"x"`
	// X is exactly within the bounds: zeros are 0, and an entry at a bound equals it.
	X []float64 `api:",omitempty" as:"Point"`
	// SparseX stands in place of X under [Options.SparseX].
	SparseX *SparseVector `under:"x"`
	// ByClass stands in place of x and Intercept for Multinomial, in the order of Classes.
	ByClass []ClassFit `api:",omitempty"`
	// MeanPredictor is for Cox: the weighted mean of the rows' linear predictors, with their
	// offsets. A predicted risk is relative to that of this mean.
	MeanPredictor *float64 `api:",omitempty"`
	// Multipliers has one for each row of the constraints, [Problem.Sum] first, and for Multinomial those of
	// each class in turn. The objective's gradient plus Aᵀ·Multipliers is stationary within the bounds.
	Multipliers []float64 `api:",omitempty"`

	CV *CVResult `api:",omitempty"`
	// Trace starts with the first point. A long one is thinned to about 2,000
	// entries, keeping both ends.
	Trace []TraceEntry `api:",omitempty"`
	// Solutions has one result for each γ, column of a batch or group of rows, in the order asked.
	Solutions []Result `api:",omitempty"`
	// FeatureScales has each column's weighted population standard deviation. It is at
	// the top level of a problem whose features have names, unless that was cut short.
	FeatureScales []float64 `api:",omitempty"`
}

// Settings are those that a fit used, whether they were given or not.
type Settings struct {
	Intercept, Standardize bool
	// LossScale is for Huber and Cauchy. The top of a batch whose columns each have their own has none.
	LossScale float64 `api:",omitempty"`
}

// ClassFit is one class's part of a Multinomial fit. The intercepts sum to 0 over the classes. So do
// the entries of a feature that has no penalty and no constraint, as nearly as its bounds allow.
type ClassFit struct {
	// Class is its value of b.
	Class     float64 `as:"Class"`
	Intercept float64
	X         []float64     `api:",omitempty,required" as:"Point"`
	SparseX   *SparseVector `under:"x"`
}

// Status is why a solve stopped. Each comes with a point within the bounds, except for a group of rows that has no fit.
type Status string

// The statuses, from best to worst.
const (
	Converged      Status = "converged"       // optimal for a convex problem, and stationary otherwise
	Stalled        Status = "stalled"         // rounding error prevents further progress
	IterationLimit Status = "iteration_limit" // [Options.MaxIterations] is spent
	Unbounded      Status = "unbounded"       // the objective falls for ever along some direction
	Infeasible     Status = "infeasible"      // no point meets the bounds and the constraints; the message names the rows
	Refused        Status = "refused"         // a group of rows cannot be fitted, and has no point; the message says why
	TimeLimit      Status = "time_limit"      // [Options.TimeLimit] or the caller's deadline has passed
	Canceled       Status = "canceled"        // the caller stopped the solve
)

// SparseVector is a vector of Size entries, zero but at the ascending Indices, which count from 0.
type SparseVector struct {
	Size    int `range:"[1,)"`
	Indices []int
	Values  []float64
}

// TraceEntry describes one iterate, and the step that led to it.
type TraceEntry struct {
	Iteration             int     `range:"[0,)"`
	Objective, Optimality float64 `api:",nullable"`
	// Step is the accepted step length α.
	Step       float64
	Backtracks int `range:"[0,)"`
	// Free is the number of coordinates that the metric coupled.
	Free int `range:"[0,)"`
	// Gamma is the γ of this step and of Objective, which continuation lowers.
	Gamma float64
	// Elapsed is the time since the solve began.
	Elapsed time.Duration `api:"seconds" range:"[0,)" stored:"elapsed_ns"`
}

// CVResult is a cross-validation curve. A run that is canceled or out of time has none.
type CVResult struct {
	Gammas []float64
	// MeanLoss is the held-out loss per unit of sample weight, for each γ.
	MeanLoss []float64 `api:",nullable"`
	// StandardError is that of MeanLoss over the folds.
	StandardError []float64 `api:",nullable"`
	Measure       Measure   `api:",omitempty"`
	// Scores is the held-out Measure for each γ, averaged over the folds by their weight.
	Scores []float64 `api:",omitempty"`
	// ScoreStandardError is that of Scores over the folds.
	ScoreStandardError []float64 `api:",omitempty"`
	// GammaMin has the best of Scores.
	GammaMin float64
	// Gamma1SE is the largest γ within one standard error of that.
	Gamma1SE float64 `api:"gamma_1se"`
	// HeldOut are the scores at GammaMin of rows that each fold left out.
	HeldOut *Scores `api:",omitempty"`
}
