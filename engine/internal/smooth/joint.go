package smooth

import (
	"math"

	"github.com/twometric/twometric/engine/internal/design"
	"github.com/twometric/twometric/engine/internal/family"
	"github.com/twometric/twometric/engine/internal/kernel"
	"github.com/twometric/twometric/engine/internal/team"
)

// Joint is a loss that couples the entries of z = (I ⊗ A)x + offset.
type Joint struct {
	predictor
	A          *design.Kronecker
	Likelihood family.Likelihood

	state, triedState family.State
	inverseW          []float64 // 0 where the weight is
	unseenPart        []float64 // nil until it is used
	gram              jointGram
	// image and product are like z. Its Hessians and its dual share them, each within one call.
	image, product []float64
}

// NewJoint returns the loss at x = 0, with those intercepts if they are coordinates.
// A must have been surveyed with those weights. The offset may be nil.
func NewJoint(t *team.Team, a *design.Kronecker, loss family.Likelihood, weights, offset, intercepts []float64) *Joint {
	f := &Joint{
		predictor: newPredictor(t, a.Base, a.Width, a.Cols, weights, offset), A: a, Likelihood: loss,
		state: loss.NewState(), triedState: loss.NewState(), inverseW: team.Make[float64](t, len(weights)),
		image: team.Take[float64](t, a.Rows), product: team.Take[float64](t, a.Rows),
	}
	f.setOperator(a)
	f.loss, f.slopeRounding = f, 8*epsilon
	for i, w := range weights {
		if w > 0 {
			f.inverseW[i] = 1 / w
		}
	}
	copy(f.point.X[a.Coefficients():], intercepts)
	f.MoveTo(f.point.X)
	return f
}

// Traits implements Function.
func (f *Joint) Traits() Traits {
	return Traits{
		Convex: true, MayRecede: true, BoundedBelow: true, Rank: len(f.W) * max(1, f.A.Width-1),
		PassSeconds: f.A.PassSeconds(), StepSeconds: 2 * sampleSeconds * float64(f.A.Rows),
	}
}

// distance is that between two vectors of weighted slopes, of which the second may be nil
// for 0. Times a column's length, it bounds the difference in that entry of the gradient.
func (f *Joint) distance(u, v []float64) float64 {
	var squares float64
	m := len(f.W)
	for from := 0; from < len(u); from += m {
		if v != nil {
			squares += kernel.WeightedDistance(f.inverseW, u[from:], v[from:])
			continue
		}
		for i, inverse := range f.inverseW {
			squares += inverse * u[from+i] * u[from+i]
		}
	}
	return math.Sqrt(squares)
}

// evaluate implements predictorLoss. Where rounding has swamped the difference of two values,
// the trapezoid rule on their slopes takes its place.
func (f *Joint) evaluate(stepping bool) (change float64) {
	if !stepping {
		f.triedState.Evaluate(f.tried.z)
		f.tried.longestMove = 0
		return 0
	}
	kernel.Add(f.tried.z, f.now.z, f.dz)
	f.triedState.Evaluate(f.tried.z)
	f.tried.longestMove = largest(f.dz)
	before, after := f.state.Sums(), f.triedState.Sums()
	change, trapezoid := after.Value-before.Value, (kernel.Dot(before.Slope, f.dz)+kernel.Dot(after.Slope, f.dz))/2
	if math.Abs(trapezoid-change) <= 8*f.ValueError() {
		return trapezoid
	}
	return change
}

func (f *Joint) swap() {
	f.state, f.triedState = f.triedState, f.state
	sums, e := f.state.Sums(), &f.now
	e.value, e.termSize, e.residual, e.slopeSize = sums.Value, sums.Size, sums.Slope, f.distance(sums.Slope, nil)
	e.meanCurvature = kernel.Sum(sums.Curvature) / f.totalWeight / float64(f.width)
}

func (f *Joint) unseen(v []float64) []float64 {
	if f.unseenPart == nil {
		f.unseenPart = team.Take[float64](f.team, len(v))
	}
	f.Likelihood.Unseen(v, f.unseenPart)
	return f.unseenPart
}

func (f *Joint) slopeDistance() float64 { return f.distance(f.now.residual, f.tried.residual) }

// EstimateGradient implements Bounded, but never can.
func (f *Joint) EstimateGradient([]float64) (radius float64, ok bool) { return 0, false }

func (f *Joint) extremes(dz, doubt []float64) (fall, rise float64) {
	return f.Likelihood.Extremes(dz, doubt)
}

// recedesByIntercept is false because each class has some weight.
func (f *Joint) recedesByIntercept() bool { return false }

// nullSpaceProduct implements nullSpaceRays. Far along a ray, the Hessian has next to no curvature left on it.
// The little that it has would tilt the ray, and is gone further ahead.
func (f *Joint) nullSpaceProduct(which []int, ahead []float64) func(v, out []float64) {
	f.columns.Select(which)
	state := f.state
	if ahead != nil {
		f.columns.Combine(ahead, f.dz)
		f.evaluate(true)
		state = f.triedState
	}
	return func(v, out []float64) {
		f.columns.Combine(v, f.dz)
		state.Multiply(f.dz, f.product)
		f.columns.Dots(f.product, out)
	}
}
