package client

import "time"

// Problem is what to minimise:
//
//	Σᵢ wᵢ loss(aᵢ·x + c, bᵢ) + γ Σⱼ pⱼ|xⱼ| + (ridge/2)‖x‖²,  lower ≤ x ≤ upper
//
// Give A with B or BBatch, or give Data or Quadratic.
type Problem struct {
	// A is the m × n matrix whose rows are the samples aᵢ.
	A *Matrix
	// B holds m targets: for Logistic two values, the larger the positive class.
	B []float64
	// BBatch is an m × k matrix in place of B: k separate problems.
	BBatch *Matrix
	// Data is a table in place of A and B.
	Data *Table
	// Quadratic is a smooth part in place of A and B.
	Quadratic *Quadratic

	// Loss is Squares if empty.
	Loss Loss
	// LossScale is s in Huber and Cauchy; 0 means 1.
	LossScale float64
	// SampleWeights is w; nil means ones.
	SampleWeights []float64
	// Offset, if not nil, is added to each row's prediction.
	Offset []float64
	// Exposure, if not nil, holds m positive numbers whose logarithms add to Offset.
	Exposure []float64
	// Intercept adds c, which is never penalised or bounded.
	Intercept bool

	// Gamma is γ.
	Gamma float64
	// Gammas in place of Gamma asks for one solution for each.
	Gammas []float64
	// GammaIsRatio reads Gamma or Gammas as shares of [Result.GammaMax].
	GammaIsRatio bool
	// Path in place of Gamma asks for a grid of solutions.
	Path *Path
	// CV chooses among Gammas or Path, by default the zero Path.
	CV *CV
	// PenaltyWeights is p; nil means ones.
	PenaltyWeights []float64
	// Ridge weighs ‖x‖²/2.
	Ridge float64
	// Standardize penalises as if every column had a standard deviation of 1.
	Standardize bool

	// Lower and Upper hold no entry, one for all of x, or n. An infinite entry
	// is no bound.
	Lower, Upper []float64
	// X0 is the start, clipped to the bounds; nil means zeros.
	X0 []float64
	// X0Job in place of X0 is the id of a job whose x is the start.
	X0Job string
}

// Quadratic is xᵀQx/2 + Cᵀx. Q may be indefinite, and a nil C means zeros.
type Quadratic struct {
	Q *Matrix
	C []float64
}

// Path is a geometric grid of γ, down from [Result.GammaMax].
type Path struct {
	// Count is the number of values; 0 means 100.
	Count int
	// MinRatio is the last value over the first; 0 means 0.01.
	MinRatio float64
}

// CV is a cross-validation.
type CV struct {
	// Folds is the number of random folds; 0 means 5.
	Folds int
	// Seed fixes the random folds.
	Seed int64
	// FoldIDs in place of Folds labels each row with its fold.
	FoldIDs []int
	// Ordered makes each fold a block of rows, predicted from the rows before it.
	Ordered bool
	// Measure chooses γ; empty means MeasureLoss.
	Measure Measure
}

// Measure is what a cross-validation chooses γ by.
type Measure string

// The measures. All but MeasureLoss need classes.
const (
	MeasureLoss     Measure = "loss"
	MeasureAUC      Measure = "auc"
	MeasureAccuracy Measure = "accuracy"
)

// Loss is the cost of predicting z for the target b. Below, r = z − b.
type Loss string

// The losses. All but Cauchy are convex.
const (
	Squares  Loss = "squares"  // r²/2
	Logistic Loss = "logistic" // log(1 + exp(−yz)), y = ±1
	Poisson  Loss = "poisson"  // exp(z) − bz
	Huber    Loss = "huber"    // r²/2 up to s, then s(|r| − s/2)
	Cauchy   Loss = "cauchy"   // (s²/2) log(1 + r²/s²)
)

// Options say how to solve. A zero field takes the server's default.
type Options struct {
	Method Method
	Metric Metric
	// Tol is the [Result.Optimality] to reach.
	Tol float64
	// MaxIterations bounds each solution's iterations.
	MaxIterations int
	// TimeLimit bounds the whole solve.
	TimeLimit time.Duration
	// Trace fills [Result.Trace].
	Trace bool
	// SparseX returns each x as [Result.SparseX].
	SparseX bool
	// Epsilon, Sigma, Beta, Eta and Gamma0 are Wu and Xie's ε, σ, β, η and γ₀.
	Epsilon, Sigma, Beta, Eta, Gamma0 float64
}

// Method is an algorithm.
type Method string

// The methods.
const (
	Auto             Method = "auto"              // bounds and ℓ1
	TwoMetric        Method = "two-metric"        // bounds only
	ScaledTwoMetric  Method = "scaled-two-metric" // bounds only
	Adaptive         Method = "adaptive"          // ℓ1 only
	FISTA            Method = "fista"             // bounds and ℓ1
	ProximalGradient Method = "proximal-gradient" // bounds and ℓ1
)

// Metric is the matrix that turns a gradient into a step.
type Metric string

// The metrics.
const (
	Newton   Metric = "newton"
	NewtonCG Metric = "newton-cg"
	LBFGS    Metric = "lbfgs"
	Diagonal Metric = "diagonal"
	Identity Metric = "identity"
)
