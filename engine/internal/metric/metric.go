// Package metric holds the positive definite matrices B whose inverses D turn a
// gradient into a step: the Hessian, factorised or applied, and its stand-ins.
//
// Vectors are indexed by coordinate, and a list "which" says where they count.
package metric

import (
	"github.com/twometric/twometric/engine/internal/objective"
	"github.com/twometric/twometric/engine/internal/smooth"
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
	// Overshoots, if not nil, reports whether a packed step −x would cross a break. A long inexact solve asks
	// now and then, and ends there if so: the rest would be spent on a direction that cannot be followed.
	Overshoots func(which []int, x []float64) bool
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
	// Proof, if not nil, makes it no step of a method's but separate solves, such
	// as a certificate's. Only Free, Extra and Damping then count beside it.
	Proof *ProofNeeds
}

// ProofNeeds say how near to the Hessian a certificate needs B.
type ProofNeeds struct {
	// Forcing is the relative residual that each solve should reach.
	Forcing float64
	// MostExcess, above 1, allows an earlier Hessian that is at most so many times the present one.
	MostExcess float64
	// FactorSeconds, above 0, asks for a factor if that takes at most so long. Its
	// Solve fails unless B is positive definite but for rounding.
	FactorSeconds float64
}

// testsDefiniteness reports whether the plan asks for such a factor.
func (p *Plan) testsDefiniteness() bool { return p.Proof != nil && p.Proof.FactorSeconds > 0 }

// mostShift is what a factorisation may add to make B positive definite.
func (p *Plan) mostShift() float64 {
	if p.testsDefiniteness() {
		return leastShift
	}
	return 1e30
}

// leastExcess is the least bound claimed for an earlier Hessian over the present one, since the earlier
// one may also be too small.
const leastExcess = 2

// keeps reports whether a Hessian that has been updated before will do, and its excess.
func (p *ProofNeeds) keeps(h smooth.Hessian, damping float64) (excess float64, kept bool) {
	aging, ok := h.(smooth.Aging)
	if !ok || p.MostExcess < leastExcess {
		return 1, false
	}
	if excess = max(aging.Excess(damping), leastExcess); excess <= p.MostExcess {
		return excess, true
	}
	return 1, false
}

// Ranked is a metric that finds the Hessian's rank as it factorises.
type Ranked interface {
	// Dependent lists those of the last Solve's coordinates whose columns depend on
	// each other but for rounding, and reports whether it saw every other direction.
	Dependent() (columns []int, seesRest bool)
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
	// Excess bounds B over the Hessian in a Proof's step, apart from the shift. It
	// is 1 where they are the same.
	Excess() float64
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

// extraAt reads a Plan's Extra.
func extraAt(extra []float64, j int) float64 {
	if extra == nil {
		return 0
	}
	return extra[j]
}
