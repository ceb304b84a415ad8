package client

import "time"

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
