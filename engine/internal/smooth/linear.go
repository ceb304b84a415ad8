package smooth

import (
	"math"
	"slices"

	"github.com/twometric/twometric/engine/internal/design"
	"github.com/twometric/twometric/engine/internal/kernel"
	"github.com/twometric/twometric/engine/internal/loss"
	"github.com/twometric/twometric/engine/internal/team"
)

// fitFloor is the share of the predictions' size that is added to the
// residual's when a gradient is judged. Without it an exact fit, whose residual
// is rounding error, could never be called optimal.
const fitFloor = 1e-6

// Model is the data of a linear model.
type Model struct {
	A    *design.Matrix
	Loss loss.Loss
	// Survey holds the sample weights, and says how to prepare A.
	Survey design.Survey
}

// Linear is Σᵢ wᵢ·loss(aᵢ·x, bᵢ). Its argument z = Ax, less b for a loss of the
// residual, travels with x.
type Linear struct {
	Model
	team        *team.Team
	b, w        []float64
	totalWeight float64

	now, tried  *samples
	dz          []float64
	columns     *design.Columns
	packed      []float64
	support     []int   // the coordinates at which x is not 0
	listed      []bool  // by coordinate: in support
	moved       []int   // by the step last tried
	reach       float64 // Σⱼ |xⱼ|·‖aⱼ‖, the size of what z is summed from
	widestReach float64
	stale       bool    // z has been updated by steps since it was computed
	staleReach  float64 // the largest reach since then
	drift       float64 // how far the weighted slopes have moved since the last full gradient
	precise     bool

	curvature curvature
	sweep     sweep
}

// NewLinear returns the model for the targets b, at x = 0 with the best
// intercept. Its one pass over A yields the gradient too.
func NewLinear(t *team.Team, model Model, b []float64) (*Function, error) {
	f, l := newLinear(t, model)
	f.Retarget(b)
	if err := model.A.Survey(model.Survey, l.now.residual, f.g); err != nil {
		return nil, err
	}
	l.measureReach(f.X)
	f.known = true
	return f, nil
}

func newLinear(t *team.Team, model Model) (*Function, *Linear) {
	m := model.A.Rows
	l := &Linear{Model: model, team: t, w: model.Survey.Weights, now: newSamples(t, m), tried: newSamples(t, m), dz: team.Make[float64](t, m)}
	if l.w == nil {
		l.w = team.Make[float64](t, m)
		for i := range l.w {
			l.w[i] = 1
		}
	}
	l.totalWeight, l.columns = kernel.Sum(l.w), model.A.NewColumns()
	l.curvature = curvature{Linear: l, selection: model.A.NewColumns()}
	l.support, l.packed = team.List[int](t, model.A.Cols), team.List[float64](t, model.A.Cols)
	l.sweep.part, l.listed = l.sweepPart, team.Make[bool](t, model.A.Cols)
	return newFunction(t, l, model.A.Cols), l
}

// Fork returns the same linear model for another goroutine, to be retargeted.
func (f *Function) Fork(t *team.Team) *Function {
	model := f.Linear().Model
	model.A = model.A.Fork(t)
	fork, l := newLinear(t, model)
	fork.Ridge, l.curvature.gram = f.Ridge, f.Linear().curvature.gram
	return fork
}

// Retarget starts a linear model afresh with other targets.
func (f *Function) Retarget(b []float64) {
	l := f.Linear()
	l.b, l.widestReach, l.precise, l.curvature.damping = b, 0, false, 1
	clear(f.X)
	if l.A.HasIntercept() {
		f.X[len(f.X)-1] = l.Loss.Location(b, l.w)
	}
	l.moveTo(f.X)
	f.known = false
}

func (l *Linear) traits() Traits {
	_, convex := l.Loss.(loss.Convex)
	_, recedes := l.Loss.(loss.Receding)
	return Traits{
		Convex: convex, ConstantHessian: l.Loss.Traits().Quadratic, MayRecede: recedes,
		Entries: l.A.Size(), PassSeconds: l.A.PassSeconds(), StepSeconds: sampleSeconds * float64(l.A.Rows),
	}
}

func (l *Linear) moveTo(x []float64) {
	l.support = l.support[:0]
	for j, v := range x {
		if l.listed[j] = v != 0; v != 0 {
			l.support = append(l.support, j)
		}
	}
	l.recompute(x)
	l.curvature.drift = math.Inf(1)
}

// recompute evaluates the samples from x alone.
func (l *Linear) recompute(x []float64) {
	l.predict(x, l.tried.z)
	l.evaluate(false)
	l.arrive(x)
	l.stale, l.staleReach = false, 0
}

// predict computes z from x alone.
func (l *Linear) predict(x, z []float64) {
	l.packed = l.packed[:0]
	for _, j := range l.support {
		l.packed = append(l.packed, x[j])
	}
	l.columns.Select(l.support)
	if l.precise {
		l.predictPrecisely(x, z)
		return
	}
	l.columns.Combine(l.packed, z)
	if l.Loss.Traits().OfResidual {
		kernel.Axpy(-1, l.b, z)
	}
}

// arrive makes the samples last evaluated the current ones.
func (l *Linear) arrive(x []float64) {
	l.now, l.tried = l.tried, l.now
	l.curvature.isStale = true
	if l.A.Norm != nil {
		l.measureReach(x)
	}
}

func (l *Linear) measureReach(x []float64) {
	l.reach = 0
	for _, j := range l.support {
		l.reach += l.A.Norm[j] * math.Abs(x[j])
	}
	switch {
	case !l.Loss.Traits().OfResidual:
		l.reach += math.Sqrt(l.totalWeight) // e^z rounds as if z were about 1
	case !l.hasTarget():
		// With no target to give a scale, 0 is approached to the precision of the start.
		l.widestReach = max(l.widestReach, l.reach)
		l.reach = max(l.reach, epsilon*l.widestReach)
	}
}

func (l *Linear) hasTarget() bool {
	for i, b := range l.b {
		if b != 0 && l.w[i] > 0 {
			return true
		}
	}
	return false
}

// IsRemote reports whether x is so large that its rounding error would hide the targets.
func (l *Linear) IsRemote() bool {
	const farthest = 1e9
	squares := l.totalWeight
	if l.Loss.Traits().OfResidual {
		squares = 0
		for i, b := range l.b {
			squares += l.w[i] * b * b
		}
	}
	return l.reach > farthest*math.Sqrt(squares)
}

// ForgetStart stops earlier points from setting the scale of later ones.
func (l *Linear) ForgetStart() { l.widestReach = 0 }

func (l *Linear) value() float64 { return l.now.value }

func (l *Linear) gradient(which []int, g []float64) {
	if which == nil {
		l.A.MulTrans(l.now.residual, g)
		l.drift, which = 0, l.support
	} else {
		l.columns.Select(which)
		l.packed = resize(l.packed, len(which))
		l.columns.Dots(l.now.residual, l.packed)
		for k, j := range which {
			g[j] = l.packed[k]
		}
	}
	if l.precise {
		l.dotPrecisely(which, g)
	}
}

// scales is the Cauchy–Schwarz bound on each entry of the gradient.
func (l *Linear) scales(_ []float64, which []int, scale []float64) {
	size, norm := l.ResidualSize(), l.A.Norm
	for _, j := range which {
		scale[j] = size * norm[j]
	}
}

// ResidualSize times a column's length is the scale of its gradient.
func (l *Linear) ResidualSize() float64 {
	return math.Sqrt(l.now.slopeSquares) + fitFloor*l.meanCurvature()*l.reach
}

func (l *Linear) meanCurvature() float64 { return l.now.curvatureSum / l.totalWeight }

func (l *Linear) resolution() float64 {
	noise := 32 * epsilon * l.reach
	return l.meanCurvature() * noise * noise
}

func (l *Linear) typicalCurvature(j int) float64 {
	return max(l.meanCurvature(), epsilon) * l.A.Norm[j] * l.A.Norm[j]
}

func (l *Linear) try(which []int, step, _ []float64) float64 {
	l.moved = which
	l.columns.Select(which)
	l.columns.Combine(step, l.dz)
	return l.evaluate(true)
}

func (l *Linear) accept(x []float64) {
	l.updateSupport(x)
	l.curvature.drift += l.tried.longestMove
	if l.precise {
		l.recompute(x)
		return
	}
	l.staleReach = max(l.staleReach, l.reach)
	l.arrive(x)
	l.stale = true
	if l.reach < 1e-3*l.staleReach { // z still has the rounding error of a far larger x
		l.recompute(x)
	}
}

func (l *Linear) updateSupport(x []float64) {
	for _, j := range l.moved {
		if !l.listed[j] {
			l.support = append(l.support, j)
		}
	}
	l.support = slices.DeleteFunc(l.support, func(j int) bool {
		l.listed[j] = x[j] != 0
		return x[j] == 0
	})
}

// refresh recomputes z, and reports whether a known gradient still holds.
func (l *Linear) refresh(x []float64, negligible float64, known bool) bool {
	if !l.stale {
		return known
	}
	l.recompute(x)
	var squares float64
	for i, w := range l.w {
		moved := l.now.Slope[i] - l.tried.Slope[i]
		squares += w * moved * moved
	}
	l.drift += math.Sqrt(squares)
	return known && l.drift <= negligible*l.ResidualSize()
}

// RelativeSize is the size of the step from x to "to", relative to x, where
// each coordinate counts by its effect on the predictions.
func (l *Linear) RelativeSize(which []int, x, to []float64) float64 {
	var size float64
	for _, j := range which {
		size += math.Abs(to[j]-x[j]) * l.A.Norm[j]
	}
	if size == 0 {
		return 0
	}
	return size / l.reach
}

// AlongPoint returns the first two derivatives in s, at 1, of the loss at s·x.
// It is for a loss of the prediction.
func (l *Linear) AlongPoint() (slope, curvature float64) {
	for i, z := range l.now.z {
		slope += l.now.residual[i] * z
		curvature += l.w[i] * l.now.Curvature[i] * z * z
	}
	return slope, curvature
}

// LossOn returns the loss at the current point, summed with other weights.
func (l *Linear) LossOn(weights []float64) float64 {
	terms := l.now.Terms
	if l.Survey.Weights != nil { // rows of weight 0 are blanked in the current terms
		terms = l.tried.Terms
		l.Loss.Evaluate(l.now.z, l.b, terms)
	}
	var sum float64
	for i, w := range weights {
		if w > 0 {
			sum += w * terms.Value[i]
		}
	}
	return sum
}
