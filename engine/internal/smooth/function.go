// Package smooth is the differentiable part f of an objective, held at a
// current point: a design with a family, a quadratic or a caller's function.
//
// Vectors are indexed by coordinate, and a list "which" says where they count.
// A Step, a Ray and a Hessian's vectors are packed: they have an entry for each
// coordinate of their list.
package smooth

import "github.com/twometric/twometric/engine/internal/design"

// epsilon is the spacing of float64 near 1.
const epsilon = 0x1p-52

// Function is f at a point that it owns. It serves one goroutine at a time.
type Function interface {
	Traits() Traits
	// Point is the current point, which only MoveTo, Restart and Accept change.
	Point() *Point
	// MoveTo goes to a copy of x.
	MoveTo(x []float64)
	Value() float64
	// Gradient sets g at which, or everywhere if which is nil. It may set more.
	Gradient(which []int, g []float64)
	// GradientSeconds estimates the time of that.
	GradientSeconds(which []int) float64

	// Try returns the change that a step would make. It works from the step, so
	// it is accurate even where the two values agree in every digit.
	Try(*Step) float64
	// Accept takes the step last tried.
	Accept(*Step)
	// Refresh recomputes f from the point alone, unless the rounding error that
	// steps have accumulated is known to be a negligible share of Scales. It
	// reports whether the last gradient, if it was of this point, still holds so well.
	Refresh(negligible float64) (gradientHolds bool)

	// Scales sets the size of what each entry of the gradient is summed from.
	Scales(which []int, scale []float64)
	// TypicalCurvature is a number with the units of ∂²f/∂xⱼ², found without the Hessian.
	TypicalCurvature(j int) float64
	// Resolution is the least change of value that is more than rounding error.
	Resolution() float64

	// NewHessian returns a Hessian that has yet to be updated.
	NewHessian() Hessian
	// Recession examines a ray from the point.
	Recession(Ray) Recession
}

// Traits are the properties of a function that change how it is solved.
type Traits struct {
	Convex bool
	// MayBeConvex means that only a factor of the constant Hessian can tell.
	MayBeConvex     bool
	ConstantHessian bool
	// IsStiff means that constraints give some directions far more curvature than others.
	IsStiff bool
	// IsHuberLike means that the methods of HuberLike may be called.
	IsHuberLike bool
	// LacksHessian means that its products must not be asked for.
	LacksHessian bool
	// MayRecede means that the infimum may lie at infinity.
	MayRecede bool
	// BoundedBelow means that it is finite even so.
	BoundedBelow bool
	// OnlyWithinBounds means that f may be undefined elsewhere.
	OnlyWithinBounds bool
	// LearnsScale means that Scales come from the steps tried, failed ones too.
	LearnsScale bool
	// Rank bounds the Hessian's, and is MaxInt where nothing but its size does.
	Rank int
	// PassSeconds estimates the time of a whole gradient. It is 0 where a
	// partial one costs as much.
	PassSeconds float64
	// StepSeconds estimates the time of a step beyond its products.
	StepSeconds float64
}

// Cancelling is a function whose sums can lose their digits to cancellation.
type Cancelling interface {
	// SetPrecise turns on or off arithmetic of twice the precision.
	SetPrecise(bool)
	// IsRemote reports whether the point is so large that its rounding error hides both the data and the
	// smallest feasible point, whose entries least gives.
	IsRemote(least func(j int) float64) bool
	// FitsRounding reports whether the point may owe its fit to the rounding errors
	// of columns far from the origin, which centring makes look like data.
	FitsRounding() bool
	// Restart is MoveTo, after which earlier points no longer count in Scales.
	Restart(x []float64)
}

// Bounded is a function whose gradient is Aᵀu, for a u that moves with the point.
type Bounded interface {
	// Lengths are those of A's columns, and ResidualSize about that of u.
	Lengths() []float64
	ResidualSize() float64
	// EstimateGradient sets all of g to within radius times each length, without
	// reading A. If it cannot, it may spoil g.
	EstimateGradient(g []float64) (radius float64, ok bool)
}

// Fingerprinted is a function of columns, some of which may be identical.
type Fingerprinted interface {
	// Fingerprints sets a number for each coordinate, equal for identical columns
	// and almost never otherwise.
	Fingerprints(out []float64)
}

// Aging is a Hessian that can measure how far it is out of date.
type Aging interface {
	// Age returns the factor that brings it nearest the Hessian at the function's
	// point, and the typical relative error that this leaves on so many
	// coordinates. Unlike Staleness that is no bound.
	Age(size int) (scale, spread float64)
	// Excess bounds it over the Hessian at the function's point with that damping.
	// It is at least 1.
	Excess(damping float64) float64
}

// Bordered is a Hessian that may have an intercept, which is coupled to every
// other coordinate.
type Bordered interface {
	Intercept() (j int, exists bool)
	// Border is Diagonal, and also writes the selection's entries in the intercept's row.
	Border(diagonal, row []float64)
	// Factors finds the runs of columns that sum to a multiple of the intercept's.
	Factors() []design.Factor
}

// Classed is a Hessian of classes, each with coordinates and perhaps an intercept of its own.
type Classed interface {
	// Intercepts lists those in order of class, after all other coordinates.
	Intercepts() []int
	ClassOf(j int) int
	// Border is as in Bordered, with each coordinate's own intercept.
	Border(diagonal, row []float64)
}

// Flattener is a function that can run off only along the null space of its Hessian.
type Flattener interface {
	// Flatten takes a packed direction towards that null space, with at most so
	// many products. It returns false if next to nothing is left of it.
	Flatten(which []int, direction []float64, products int) bool
}

// A Step moves the coordinates Which by By, which rounds to the values To.
type Step struct {
	Which  []int
	By, To []float64
}

// A Ray is a direction that no bound stops, with what the penalty adds to the
// objective's derivatives along it.
type Ray struct {
	Which            []int
	Direction        []float64
	Slope, Curvature float64
}

// Recession is what a ray shows about the infimum.
type Recession int

// The findings, from least to most.
const (
	// NoRecession means that the ray is no sign of an infimum at infinity.
	NoRecession Recession = iota
	// Inconclusive means that the ray is long, though it proves nothing.
	Inconclusive
	// Receding means that the objective falls along it for ever.
	Receding
)
