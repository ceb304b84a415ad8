package smooth

import (
	"math"

	"github.com/twometric/twometric/engine/internal/design"
	"github.com/twometric/twometric/engine/internal/kernel"
	"github.com/twometric/twometric/engine/internal/scratch"
	"github.com/twometric/twometric/engine/internal/team"
)

// predictor is what [Linear] and [Joint] share: a loss of the linear predictor z = Ax + offset − targets.
// Each step updates z along with x, so that it need not be recomputed. A row may have several entries of z,
// which then holds the first of every row, then the second, and so on.
type predictor struct {
	// W are the rows' weights.
	W           []float64
	totalWeight float64
	// offset may be nil. So is targets, but for a loss of the residual.
	offset, targets []float64
	// slopeRounding is the relative error of the loss's slopes, and uncertainty is as in LinearData.
	slopeRounding, uncertainty float64

	team *team.Team
	loss predictorLoss
	// operator is A, which is width copies of matrix.
	operator design.Operator
	matrix   *design.Matrix
	width    int
	// columns is for steps, and dotted for gradients. Each then keeps its selection for longer.
	columns, dotted design.Selection

	point      Point
	now, tried evaluation
	dz, packed []float64 // scratch

	size    size
	history pointHistory
	// steps counts the updates of z since it was last computed from x, and steppedFrom is the largest
	// magnitude that any began at. Together they estimate z's rounding error.
	steps       int
	steppedFrom float64
	// slopeChange is how far the slopes have moved since the last gradient.
	slopeChange float64
	precise     precise
}

// A predictorLoss keeps its own state for a predictor's current evaluation, and for the tried one.
type predictorLoss interface {
	// evaluate works at the tried z. When stepping, it first sets that to the current z plus dz, and
	// returns the change of the loss.
	evaluate(stepping bool) (change float64)
	// swap follows the predictor's exchange of its two evaluations, and completes the current one.
	swap()
	// slopeDistance is between the two evaluations, in the units of slopeSize.
	slopeDistance() float64
	// unseen is as in [family.Likelihood], in a vector that lasts until the next call. nil stands for 0.
	unseen(v []float64) []float64
	recessionRule
}

// An evaluation is the loss at one z.
type evaluation struct {
	// residual is the weighted slopes, so that the gradient is Aᵀ·residual.
	z, residual []float64
	// termSize is that of the terms that value is summed from, if they may cancel.
	value, termSize float64
	// slopeSize is the weighted length of the slopes. Times a column's length, it bounds that entry of the gradient.
	slopeSize, meanCurvature float64
	// longestMove is the largest |dz| of the step that led here.
	longestMove float64
}

// pointHistory records how a function's point has changed, so that a Hessian can tell how stale it is.
// updates counts every evaluation that became current. jumps counts the changes that were not steps,
// across which distance bounds nothing.
type pointHistory struct {
	updates, jumps int
	// distance sums each step's largest change of a prediction.
	distance float64
}

// newPredictor returns one of n coordinates, whose operator and loss have yet to be set.
func newPredictor(t *team.Team, matrix *design.Matrix, width, n int, weights, offset []float64) predictor {
	vector := func() []float64 { return team.Take[float64](t, width*matrix.Rows) }
	p := predictor{
		W: weights, totalWeight: kernel.Sum(weights), offset: offset, team: t, matrix: matrix, width: width,
		point: newPoint(t, n), now: evaluation{z: vector()}, tried: evaluation{z: vector()}, dz: vector(), packed: team.List[float64](t, n),
	}
	for i, v := range offset {
		p.size.offset = math.Hypot(p.size.offset, math.Sqrt(weights[i])*v)
	}
	return p
}

func (p *predictor) setOperator(a design.Operator) {
	p.operator, p.columns, p.dotted = a, a.NewSelection(), a.NewSelection()
}

// features counts the columns of the matrix but the intercept's.
func (p *predictor) features() int {
	if p.matrix.HasIntercept() {
		return p.matrix.Cols - 1
	}
	return p.matrix.Cols
}

// part is the entries of a vector like z that coordinate j acts on, and its column of the matrix.
func (p *predictor) part(v []float64, j int) (part []float64, column int) {
	block, column := p.operator.Split(j)
	return v[block*len(p.W):][:len(p.W)], column
}

// Point implements Function.
func (p *predictor) Point() *Point { return &p.point }

// Z returns the loss's arguments, which last until the point moves.
func (p *predictor) Z() []float64 { return p.now.z }

// Value implements Function.
func (p *predictor) Value() float64 { return p.now.value }

// MoveTo implements Function.
func (p *predictor) MoveTo(x []float64) {
	p.point.set(x)
	p.recompute()
	p.history.jumps++
}

// Restart implements Cancelling.
func (p *predictor) Restart(x []float64) {
	p.size.largest = 0
	p.MoveTo(x)
}

// recompute evaluates the loss from x alone.
func (p *predictor) recompute() {
	if z := p.tried.z; p.precise.isOn {
		p.predictPrecisely(z)
	} else {
		p.Image(p.point.Support, p.point.X, z)
		kernel.Axpy(1, p.offset, z)
		kernel.Axpy(-1, p.targets, z)
	}
	p.loss.evaluate(false)
	p.arrive()
	p.steps, p.steppedFrom = 0, 0
}

// arrive makes the last evaluation the current one.
func (p *predictor) arrive() {
	p.now, p.tried = p.tried, p.now
	p.loss.swap()
	p.history.updates++
	if p.Lengths() != nil {
		p.measure()
	}
}

// Image sets dz = A·d, for a d that is 0 outside which.
func (p *predictor) Image(which []int, d, dz []float64) {
	p.columns.Select(which)
	p.packed = scratch.Pack(p.packed, d, which)
	p.columns.Combine(p.packed, dz)
}

// Dots sets g = Aᵀu, on which.
func (p *predictor) Dots(which []int, u, g []float64) { p.dotsWith(p.dotted, which, u, g) }

func (p *predictor) dotsWith(columns design.Selection, which []int, u, g []float64) {
	if p.precise.isOn {
		p.dotPrecisely(which, u, g)
		return
	}
	columns.Select(which)
	p.packed = scratch.Resize(p.packed, len(which))
	columns.Dots(u, p.packed)
	scratch.Unpack(g, p.packed, which)
}

// Gradient implements Function.
func (p *predictor) Gradient(which []int, g []float64) {
	p.slopeChange = 0
	if which != nil {
		p.Dots(which, p.now.residual, g)
		return
	}
	p.operator.MulTrans(p.now.residual, g)
	if p.precise.isOn {
		p.dotPrecisely(p.point.Support, p.now.residual, g)
	}
}

// GradientSeconds implements Function.
func (p *predictor) GradientSeconds(which []int) float64 { return p.operator.ColumnsSeconds(which) }

// Try implements Function.
func (p *predictor) Try(step *Step) float64 {
	p.columns.Select(step.Which)
	p.columns.Combine(step.By, p.dz)
	return p.loss.evaluate(true)
}

// Accept implements Function.
func (p *predictor) Accept(step *Step) {
	// z keeps the rounding error of the largest x that it was stepped from, and
	// may lose that many digits.
	const mostShrinkage = 1e-3
	p.point.take(step)
	p.history.distance += p.tried.longestMove
	if p.precise.isOn {
		p.recompute()
		return
	}
	p.steps, p.steppedFrom = p.steps+1, max(p.steppedFrom, p.size.magnitude)
	p.arrive()
	if p.size.magnitude < mostShrinkage*p.steppedFrom {
		p.recompute()
	}
}

// Refresh implements Function.
func (p *predictor) Refresh(negligible float64) bool {
	if p.isFresh(negligible) {
		return true
	}
	p.recompute()
	p.slopeChange += p.loss.slopeDistance()
	return p.slopeChange <= negligible*p.ResidualSize()
}
