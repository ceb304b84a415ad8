// Package smooth is the differentiable part f of an objective, held at a
// current point: a linear model, a quadratic or a caller's function, plus a ridge.
//
// Vectors are indexed by coordinate, and a list "which" says where they count.
// Only a Block takes packed vectors.
package smooth

import (
	"math"
	"slices"

	"github.com/twometric/twometric/engine/internal/team"
)

// epsilon is the spacing of float64 near 1.
const epsilon = 0x1p-52

// A term is f without its ridge.
type term interface {
	traits() Traits
	moveTo(x []float64)
	value() float64
	// gradient sets g at which, or everywhere if which is nil.
	gradient(which []int, g []float64)
	// scales sets the size of what each entry of the gradient is summed from.
	scales(x []float64, which []int, scale []float64)
	// try returns the change that a packed step from x to the point "to" makes.
	try(which []int, step, to []float64) float64
	// accept moves to x, the point last tried.
	accept(x []float64)
	hessian(x []float64, which []int) Block
	// recession examines a packed ray from x, to whose slope and curvature the
	// penalty and the ridge add the given amounts.
	recession(x []float64, which []int, ray []float64, slope, curvature float64) Recession
	// resolution is the least change of value that is more than rounding error.
	resolution() float64
	// typicalCurvature is a positive number with the units of ∂²f/∂xⱼ².
	typicalCurvature(j int) float64
}

// Traits are the properties of a function that change how it is solved.
type Traits struct {
	Convex          bool
	ConstantHessian bool
	// MayRecede means that the infimum may lie at infinity.
	MayRecede bool
	// OnlyWithinBounds means that f may be undefined elsewhere.
	OnlyWithinBounds bool
	// Entries is how many numbers the matrix holds, if there is one.
	Entries int
	// PassSeconds estimates the time of a full gradient. It is 0 where a
	// partial one costs as much.
	PassSeconds float64
	// StepSeconds estimates the time of a step beyond its products.
	StepSeconds float64
}

// A Block is the Hessian, without the ridge, on a list of coordinates. It holds
// until the function moves or gives out another.
type Block interface {
	Diagonal(out []float64)
	Product(v, out []float64)
	// Curvature is vᵀHv.
	Curvature(v []float64) float64
	// Rows writes the lower triangle from one row on.
	Rows(from int, dst [][]float64)
	// ProductSeconds and RowsSeconds estimate the times of Product and Rows.
	ProductSeconds() float64
	RowsSeconds(from int) float64
}

// Recession is what a ray shows about the infimum.
type Recession int

// The findings, from least to most.
const (
	// NoRecession means that the ray is no sign of an infimum at infinity.
	NoRecession Recession = iota
	// Drifting means that the ray is long, though it proves nothing.
	Drifting
	// Receding means that the objective falls along it for ever.
	Receding
)

// Function is f(x) = term(x) + Σⱼ Ridgeⱼ·xⱼ²/2 at the point X.
type Function struct {
	Traits
	// X is the current point. Only MoveTo and Accept change it.
	X []float64
	// Ridge is nil if there is none.
	Ridge []float64
	// All lists every coordinate.
	All []int

	term     term
	g, scale []float64
	known    bool // g holds the whole gradient at X

	moved      []int
	step, next []float64
}

// newFunction returns a term of n coordinates, at 0.
func newFunction(t *team.Team, part term, n int) *Function {
	vector := func() []float64 { return team.Make[float64](t, n) }
	f := &Function{Traits: part.traits(), X: vector(), All: team.Make[int](t, n), term: part, g: vector(), scale: vector()}
	f.moved, f.step, f.next = team.List[int](t, n), team.List[float64](t, n), team.List[float64](t, n)
	for j := range f.All {
		f.All[j] = j
	}
	return f
}

// Support lists, among others, every coordinate at which X is not 0.
func (f *Function) Support() []int {
	if l := f.Linear(); l != nil {
		return l.support
	}
	return f.All
}

// SetRidge adds a ridge to a function that has none.
func (f *Function) SetRidge(ridge []float64) {
	f.Ridge = ridge
	if f.known {
		f.addRidgeGradient(f.Support())
	}
}

// RidgeAt is the ridge of coordinate j.
func (f *Function) RidgeAt(j int) float64 {
	if f.Ridge == nil {
		return 0
	}
	return f.Ridge[j]
}

// MoveTo goes to a copy of x.
func (f *Function) MoveTo(x []float64) {
	if !slices.Equal(x, f.X) {
		copy(f.X, x)
		f.term.moveTo(f.X)
		f.known = false
	}
}

// Value is f(X).
func (f *Function) Value() float64 {
	value := f.term.value()
	if f.Ridge != nil {
		for _, j := range f.Support() {
			value += f.Ridge[j] * f.X[j] * f.X[j] / 2
		}
	}
	return value
}

// Gradient returns ∇f(X), in a vector that the function keeps.
func (f *Function) Gradient() []float64 {
	if !f.known {
		f.term.gradient(nil, f.g)
		f.addRidgeGradient(f.Support())
		f.known = true
	}
	return f.g
}

// PartialGradient is Gradient, but right only at which.
func (f *Function) PartialGradient(which []int) []float64 {
	if !f.known && len(which) > 0 {
		f.term.gradient(which, f.g)
		f.addRidgeGradient(which)
	}
	return f.g
}

func (f *Function) addRidgeGradient(which []int) {
	if f.Ridge != nil {
		for _, j := range which {
			f.g[j] += f.Ridge[j] * f.X[j]
		}
	}
}

// Scales returns, at which, the sizes against which the gradient's entries are
// small or large. They change with units just as the gradient does.
func (f *Function) Scales(which []int) []float64 {
	f.term.scales(f.X, which, f.scale)
	if f.Ridge != nil {
		for _, j := range which {
			f.scale[j] += f.Ridge[j] * math.Abs(f.X[j])
		}
	}
	return f.scale
}

// Try returns f(to) − f(X), where the two differ at most on which. It works
// from the step, so it is accurate even where the two values agree in every
// digit. moves is false if to is X.
func (f *Function) Try(which []int, to []float64) (change float64, moves bool) {
	f.moved, f.step, f.next = f.moved[:0], f.step[:0], f.next[:0]
	for _, j := range which {
		if step := to[j] - f.X[j]; step != 0 {
			if !(math.Abs(step) <= math.MaxFloat64) {
				return math.Inf(1), true
			}
			f.moved, f.step, f.next = append(f.moved, j), append(f.step, step), append(f.next, to[j])
			change += f.RidgeAt(j) * (f.X[j] + step/2) * step
		}
	}
	if len(f.moved) == 0 {
		return 0, false
	}
	change += f.term.try(f.moved, f.step, f.next)
	if !(math.Abs(change) <= math.MaxFloat64) {
		return math.Inf(1), true
	}
	return change, true
}

// Accept moves to the point last tried.
func (f *Function) Accept() {
	for k, j := range f.moved {
		f.X[j] = f.next[k]
	}
	f.term.accept(f.X)
	f.known = false
}

// LastStep returns the step last tried, packed.
func (f *Function) LastStep() (which []int, step []float64) { return f.moved, f.step }

// Refresh recomputes f from X alone, dropping the rounding error that steps
// accumulate. It keeps the gradient if that error, relative to Scales, is
// below negligible.
func (f *Function) Refresh(negligible float64) {
	if l := f.Linear(); l != nil {
		f.known = l.refresh(f.X, negligible, f.known)
		return
	}
	f.term.moveTo(f.X)
	f.known = false
}

// Hessian returns the Hessian at X on which.
func (f *Function) Hessian(which []int) Block { return f.term.hessian(f.X, which) }

// Positive turns entry j of the Hessian's diagonal into a number fit to divide
// by and to measure shifts against.
func (f *Function) Positive(j int, diagonal float64) float64 {
	floor := 1e-2
	if f.Convex {
		floor = 1e-30
	}
	if positive := max(math.Abs(diagonal), floor*f.term.typicalCurvature(j)); positive > 0 {
		return positive
	}
	return 1
}

// Typical is a positive number with the units of ∂²f/∂xⱼ², found without the Hessian.
func (f *Function) Typical(j int) float64 {
	if typical := f.term.typicalCurvature(j) + f.RidgeAt(j); typical > 0 {
		return typical
	}
	return 1
}

// Recession examines a packed ray from X that no bound stops, along which the
// ℓ1 term has the given slope.
func (f *Function) Recession(which []int, ray []float64, slope float64) Recession {
	var curvature float64
	for k, j := range which {
		slope += f.RidgeAt(j) * f.X[j] * ray[k]
		curvature += f.RidgeAt(j) * ray[k] * ray[k]
	}
	return f.term.recession(f.X, which, ray, slope, curvature)
}

// Resolution is the least change of f that is more than rounding error in X.
func (f *Function) Resolution() float64 { return f.term.resolution() }

// Linear returns the linear model, or nil if f is not one.
func (f *Function) Linear() *Linear {
	l, _ := f.term.(*Linear)
	return l
}

// resize returns n entries with arbitrary contents, reusing s if it can.
func resize(s []float64, n int) []float64 { return slices.Grow(s[:0], n)[:n] }
