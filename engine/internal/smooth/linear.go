package smooth

import (
	"math"

	"github.com/twometric/twometric/engine/internal/design"
	"github.com/twometric/twometric/engine/internal/family"
	"github.com/twometric/twometric/engine/internal/kernel"
	"github.com/twometric/twometric/engine/internal/scratch"
	"github.com/twometric/twometric/engine/internal/team"
)

// Model is the data of a linear model.
type Model struct {
	A      *design.Matrix
	Family family.Family
	// Survey holds the sample weights, and says how to prepare A.
	Survey design.Survey
	// Gram is the lower triangle of a constant Hessian, if that is known.
	Gram [][]float64
	// Uncertainty is for a model that stands in for other data: the error in a
	// product of two columns, or of one with b, as a share of their lengths.
	Uncertainty float64
}

// Linear is Σᵢ wᵢ·loss(aᵢ·x, bᵢ). Its argument z = Ax, less b for a loss of the
// residual, travels with x.
type Linear struct {
	Model
	// B and W are the samples' targets and weights.
	B, W        []float64
	totalWeight float64

	team       *team.Team
	point      Point
	now, tried *Samples
	dz         []float64 // of the step last tried
	columns    *design.Columns
	packed     []float64

	size    size
	journey journey
	// steppedFrom is the largest magnitude from which a step has updated z since
	// it was computed, or negative if none has.
	steppedFrom float64
	// slopeChange is how far the weighted slopes have moved since the last whole gradient.
	slopeChange float64

	precise precise
	sweep   sweep
	rays    linearRays
}

// NewLinear returns the model for the targets b, at x = 0 with the best
// intercept. Its one pass over A yields the gradient there too.
func NewLinear(t *team.Team, model Model, b []float64) (l *Linear, gradient []float64, err error) {
	l, gradient = newLinear(t, model), team.Make[float64](t, model.A.Cols)
	l.Retarget(b)
	if err := model.A.Survey(model.Survey, l.now.residual, gradient); err != nil {
		return nil, nil, err
	}
	l.measure()
	return l, gradient, nil
}

func newLinear(t *team.Team, model Model) *Linear {
	m, n := model.A.Rows, model.A.Cols
	l := &Linear{
		Model: model, W: model.Survey.Weights, team: t, point: newPoint(t, n), now: newSamples(t, m), tried: newSamples(t, m),
		dz: team.Take[float64](t, m), columns: model.A.NewColumns(), packed: team.List[float64](t, n),
	}
	if l.W == nil {
		l.W = team.Take[float64](t, m)
		for i := range l.W {
			l.W[i] = 1
		}
	}
	l.totalWeight, l.sweep.part = kernel.Sum(l.W), l.sweepPart
	return l
}

// Fork returns the same model for another goroutine, to be retargeted.
func (l *Linear) Fork(t *team.Team) *Linear {
	model := l.Model
	model.A = model.A.Fork(t)
	return newLinear(t, model)
}

// Retarget starts afresh with other targets.
func (l *Linear) Retarget(b []float64) {
	l.B = b
	x := l.point.X
	clear(x)
	if l.A.HasIntercept() {
		x[len(x)-1] = l.Family.Location(b, l.W)
	}
	l.Restart(x)
}

// Traits implements Function.
func (l *Linear) Traits() Traits {
	_, convex := l.Family.(family.Convex)
	_, recedes := l.Family.(family.Receding)
	return Traits{
		Convex: convex, ConstantHessian: l.Family.Traits().Quadratic, MayRecede: recedes, BoundedBelow: true,
		Rank: l.A.Rows, PassSeconds: l.A.PassSeconds(), StepSeconds: sampleSeconds * float64(l.A.Rows),
	}
}

// Point implements Function.
func (l *Linear) Point() *Point { return &l.point }

// Samples returns the state of the samples, which lasts until the point moves.
func (l *Linear) Samples() *Samples { return l.now }

// MoveTo implements Function.
func (l *Linear) MoveTo(x []float64) {
	l.point.set(x)
	l.recompute()
	l.journey.jumps++
}

// Restart implements Cancelling.
func (l *Linear) Restart(x []float64) {
	l.size.largest = 0
	l.MoveTo(x)
}

// recompute evaluates the samples from x alone.
func (l *Linear) recompute() {
	l.predict(l.tried.Z)
	l.evaluate(false)
	l.arrive()
	l.steppedFrom = -1
}

func (l *Linear) predict(z []float64) {
	l.columns.Select(l.point.Support)
	if l.precise.isOn {
		l.predictPrecisely(z)
		return
	}
	l.packed = scratch.Pack(l.packed, l.point.X, l.point.Support)
	l.columns.Combine(l.packed, z)
	if l.Family.Traits().OfResidual {
		kernel.Axpy(-1, l.B, z)
	}
}

// arrive makes the samples last evaluated the current ones.
func (l *Linear) arrive() {
	l.now, l.tried = l.tried, l.now
	l.journey.arrivals++
	if l.A.Norm != nil {
		l.measure()
	}
}

// Value implements Function.
func (l *Linear) Value() float64 { return l.now.value }

// Gradient implements Function.
func (l *Linear) Gradient(which []int, g []float64) {
	if which == nil {
		l.A.MulTrans(l.now.residual, g)
		l.slopeChange, which = 0, l.point.Support
	} else {
		l.columns.Select(which)
		l.packed = scratch.Resize(l.packed, len(which))
		l.columns.Dots(l.now.residual, l.packed)
		for k, j := range which {
			g[j] = l.packed[k]
		}
	}
	if l.precise.isOn {
		l.dotPrecisely(which, g)
	}
}

// GradientSeconds implements Function.
func (l *Linear) GradientSeconds(which []int) float64 { return l.A.ColumnsSeconds(which) }

// Try implements Function.
func (l *Linear) Try(step *Step) float64 {
	l.columns.Select(step.Which)
	l.columns.Combine(step.By, l.dz)
	return l.evaluate(true)
}

// Accept implements Function.
func (l *Linear) Accept(step *Step) {
	// z keeps the rounding error of the largest x that it was stepped from, and
	// may lose that many digits.
	const mostShrinkage = 1e-3
	l.point.take(step)
	l.journey.distance += l.tried.longestMove
	if l.precise.isOn {
		l.recompute()
		return
	}
	l.steppedFrom = max(l.steppedFrom, l.size.magnitude)
	l.arrive()
	if l.size.magnitude < mostShrinkage*l.steppedFrom {
		l.recompute()
	}
}

// Refresh implements Function.
func (l *Linear) Refresh(negligible float64) bool {
	if l.steppedFrom < 0 {
		return true
	}
	l.recompute()
	var squares float64
	for i, w := range l.W {
		moved := l.now.Slope[i] - l.tried.Slope[i]
		squares += w * moved * moved
	}
	l.slopeChange += math.Sqrt(squares)
	return l.slopeChange <= negligible*l.ResidualSize()
}

// LossOn returns the loss at the current point, summed with other weights.
func (l *Linear) LossOn(weights []float64) float64 {
	terms := l.now.Terms
	if l.Survey.Weights != nil { // rows of weight 0 are blanked in the current terms
		terms = l.tried.Terms
		l.Family.Evaluate(l.now.Z, l.B, terms)
	}
	var sum float64
	for i, w := range weights {
		if w > 0 {
			sum += w * terms.Value[i]
		}
	}
	return sum
}
