// Package metric holds the positive definite matrices B whose inverses D turn a
// gradient into a step: the Hessian, factorised or applied, and its stand-ins.
//
// Vectors are indexed by coordinate, and a list "which" says where they count.
package metric

import (
	"math"
	"slices"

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
	// Free lists the coordinates that B couples.
	Free []int
	// Extra, if not nil, is added to B's diagonal.
	Extra []float64
	// Optimality is that of the current point, and Tol the one to reach. They
	// set how accurate an inexact solve must be.
	Optimality, Tol float64
	// Settled means that Free is probably final.
	Settled bool
	// MayLag allows the Hessian of a nearby earlier point, if that saves time.
	MayLag bool
}

// Metric is B at the function's current point.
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
	// Trusted reports whether the last Solve saw every direction: the shift
	// hides those in which the Hessian is nearly singular.
	Trusted() bool
	// Seconds is the estimated work of this step so far.
	Seconds() float64
}

// New returns a metric of f. It will serve about that many related solves,
// which makes a lasting factorisation worth more.
func New(kind Kind, t *team.Team, f *smooth.Function, solves int) Metric {
	switch kind {
	case Newton:
		return newFactored(t, f)
	case NewtonCG:
		return newConjugate(t, f, NewtonCG, &hessian{f: f})
	case LBFGS:
		return newConjugate(t, f, LBFGS, &secants{f: f})
	case Diagonal:
		return newConjugate(t, f, Diagonal, &diagonal{f: f})
	case Identity:
		return newConjugate(t, f, Identity, &diagonal{})
	}
	return newCheapest(t, f, solves)
}

// resize returns n entries with arbitrary contents, reusing s if it can.
func resize(s []float64, n int) []float64 { return slices.Grow(s[:0], n)[:n] }

// pack copies v at which to the front of dst.
func pack(dst, v []float64, which []int) []float64 {
	dst = resize(dst, len(which))
	for k, j := range which {
		dst[k] = v[j]
	}
	return dst
}

// irregular is entry k of a vector that no structure is orthogonal to.
func irregular(k int) float64 { return math.Sin(float64(k+1) * float64(k+2)) }

func at(v []float64, j int) float64 {
	if v == nil {
		return 0
	}
	return v[j]
}
