// Package metric holds the positive definite matrices B whose inverses D turn a
// gradient into a step: the Hessian, factorised or applied, and its stand-ins.
//
// Vectors are indexed by coordinate, and a list "which" says where they count.
package metric

import (
	"math"

	"github.com/twometric/twometric/engine/internal/objective"
	"github.com/twometric/twometric/engine/internal/team"
)

// Kind names a metric.
type Kind string

// The kinds. Cheapest is Newton or NewtonCG, chosen at each step by cost.
const (
	Cheapest Kind = ""
	Newton   Kind = "newton"
	NewtonCG Kind = "newton-cg"
	LBFGS    Kind = "lbfgs"
	Diagonal Kind = "diagonal"
	Identity Kind = "identity"
)

// IsNewton reports whether the metric is the Hessian.
func (k Kind) IsNewton() bool { return k == Cheapest || k == Newton || k == NewtonCG }

// leastShift, times the diagonal, is added to a nearly singular Hessian. It is a
// little more than the rounding error of forming and factorising one.
const leastShift = 1e-13

// Plan describes one step.
type Plan struct {
	// Free lists the coordinates that B couples. It must not change during the step.
	Free []int
	// Extra, if not nil, is added to B's diagonal, beside the penalty's curvature.
	Extra []float64
	// AffineScaling, if not nil, is each slope over the distance to the break that it
	// leads to (Coleman and Li). An inexact metric adds a share of it to B's diagonal,
	// so that flat directions do not send a step far past the breaks.
	AffineScaling []float64
	// Damping is for the Hessian's Update.
	Damping float64
	// Optimality is that of the current point, and Tol the one to reach. They
	// set how accurate an inexact solve must be.
	Optimality, Tol float64
	// Settled means that Free is probably final.
	Settled bool
	// MayLag allows the Hessian of a nearby earlier point, if that saves time.
	MayLag bool
	// Gradient, if not nil, is f's on Free. It allows the Hessian to lag further,
	// with no bound on its error, and to be corrected by the steps since.
	Gradient []float64
}

// Metric is B at the objective's current point.
type Metric interface {
	// Begin starts a step. The other methods take subsets of its Free, and the
	// first Solve takes all of it.
	Begin(Plan)
	// Kind is what the step uses; never Cheapest.
	Kind() Kind
	// Solve sets d = −B⁻¹q and bd = B·d, with B restricted to which. It returns
	// false if it was stopped or B is not finite.
	Solve(which []int, q, d, bd []float64) bool
	// Curvature is vᵀBv, for a v that is 0 outside which.
	Curvature(which []int, v []float64) float64
	// AddProduct adds B·v to out at rows, for a v that is 0 outside cols. An
	// inexact metric needs rows to include cols.
	AddProduct(rows, cols []int, v, out []float64)
	// ProbeFlatness looks for a direction of Free so flat that a Solve would miss
	// it, and reports whether it finds one. It costs about as much as a Solve.
	ProbeFlatness() bool
	// Seconds is the estimated work of this step so far.
	Seconds() float64
}

// Setup is what the metrics of one fit share.
type Setup struct {
	Team *team.Team
	F    *objective.Objective
	// Solves is about how many related runs they will serve, which makes a
	// lasting factorisation worth more.
	Solves int
	Budget *Budget
}

// New returns a metric of the objective.
func New(kind Kind, s Setup) Metric {
	switch kind {
	case Newton:
		return newFactored(s)
	case NewtonCG:
		return newNewtonCG(s)
	case LBFGS:
		return newConjugate(s, LBFGS, &secants{f: s.F})
	case Diagonal:
		return newConjugate(s, Diagonal, &diagonal{of: NewDiagonals(s.F)})
	case Identity:
		return newConjugate(s, Identity, &diagonal{})
	}
	return newCheapest(s)
}

// irregular is entry k of a vector that no structure is orthogonal to.
func irregular(k int) float64 { return math.Sin(float64(k+1) * float64(k+2)) }

// extraAt reads a Plan's Extra.
func extraAt(extra []float64, j int) float64 {
	if extra == nil {
		return 0
	}
	return extra[j]
}
