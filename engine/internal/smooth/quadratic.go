package smooth

import (
	"math"

	"github.com/twometric/twometric/engine/internal/design"
	"github.com/twometric/twometric/engine/internal/kernel"
	"github.com/twometric/twometric/engine/internal/scratch"
	"github.com/twometric/twometric/engine/internal/team"
)

// Quadratic is xᵀ(Q + FFᵀ)x/2 + cᵀx for a symmetric Q. The Hessian's product with x travels with it.
type Quadratic struct {
	team *team.Team
	q    *design.Matrix
	// exposures is Fᵀ or nil, and exposureSquares the diagonal of FFᵀ.
	exposures       *design.Matrix
	exposureSquares []float64
	c               []float64
	point           Point
	qx              []float64
	qStep           []float64
	columns         *wholeColumns
	current         float64

	diagonal []float64 // Q's
	// unit is such that |Qᵢⱼ| ≤ unitᵢ·unitⱼ; for a convex Q it is √Qⱼⱼ.
	unit []float64
	// length is that of x in those units, and longest the most that it has been.
	length, longest float64
	// isDominant means that the diagonal outweighs the rest of every row, and
	// isIndefinite that some two rows alone have negative curvature.
	isDominant, isIndefinite bool
}

// NewQuadratic returns it at x = 0. Both matrices must be stored by columns, and exposures, which is Fᵀ, may be nil.
func NewQuadratic(threads *team.Team, q, exposures *design.Matrix, c []float64) *Quadratic {
	t := &Quadratic{q: q, exposures: exposures, diagonal: team.Make[float64](threads, q.Cols), unit: team.Make[float64](threads, q.Cols)}
	t.begin(threads)
	copy(t.c, c)
	if t.measure(); exposures != nil {
		t.measureFactors()
	}
	return t
}

func (t *Quadratic) begin(threads *team.Team) {
	vector := func() []float64 { return team.Make[float64](threads, t.q.Cols) }
	t.team, t.point, t.c, t.qx, t.qStep = threads, newPoint(threads, t.q.Cols), vector(), vector(), vector()
	t.columns = t.newColumns()
}

// Fork returns the same Hessian for another goroutine, to be retargeted.
func (t *Quadratic) Fork(threads *team.Team) *Quadratic {
	fork := *t
	if fork.q = t.q.Fork(threads); t.exposures != nil {
		fork.exposures = t.exposures.Fork(threads)
	}
	fork.begin(threads)
	return &fork
}

// Retarget starts afresh with another c.
func (t *Quadratic) Retarget(c []float64) {
	copy(t.c, c)
	clear(t.qStep)
	t.longest = 0
	t.MoveTo(t.qStep)
}

// WithoutFactors returns xᵀQx/2, or nil if there are none.
func (t *Quadratic) WithoutFactors(threads *team.Team) *Quadratic {
	if t.exposures == nil {
		return nil
	}
	return NewQuadratic(threads, t.q.Fork(threads), nil, nil)
}

// measureFactors follows measure. They may make up for Q's negative curvature.
func (t *Quadratic) measureFactors() {
	t.isIndefinite, t.exposureSquares = false, team.Make[float64](t.team, len(t.c))
	for j, unit := range t.unit {
		for _, v := range t.exposures.Entries(j) {
			t.exposureSquares[j] += v * v
		}
		t.unit[j] = math.Sqrt(unit*unit + t.exposureSquares[j])
	}
}

func (t *Quadratic) measure() {
	root := make([]float64, len(t.diagonal))
	for j := range t.diagonal {
		for i, v := range t.q.Entries(j) {
			if i == j {
				t.diagonal[j], root[j] = v, math.Sqrt(math.Abs(v))
			}
		}
	}
	t.isDominant = true
	for j := range t.unit {
		t.unit[j] = root[j]
		var sum float64
		for i, v := range t.q.Entries(j) {
			sum += math.Abs(v)
			if math.Abs(v) > 1.01*root[i]*root[j] {
				t.unit[j], t.isIndefinite = max(t.unit[j], math.Sqrt(math.Abs(v))), true
			}
		}
		t.isIndefinite = t.isIndefinite || t.diagonal[j] < 0
		t.isDominant = t.isDominant && sum <= 2*t.diagonal[j]*(1+8*epsilon)
	}
}

// Traits implements Function.
func (t *Quadratic) Traits() Traits {
	return Traits{Convex: t.isDominant, MayBeConvex: !t.isDominant && !t.isIndefinite, ConstantHessian: true, MayRecede: true, Rank: math.MaxInt}
}

// Point implements Function.
func (t *Quadratic) Point() *Point { return &t.point }

// MoveTo implements Function.
func (t *Quadratic) MoveTo(x []float64) {
	t.point.set(x)
	t.Refresh(0)
}

// Refresh implements Function.
func (t *Quadratic) Refresh(float64) bool {
	if t.q.MulTrans(t.point.X, t.qx); t.exposures != nil {
		t.columns.Select(t.point.Support)
		t.columns.addFactors(scratch.Pack(t.qStep, t.point.X, t.point.Support), t.qx)
	}
	t.arrive()
	return false
}

func (t *Quadratic) arrive() {
	t.current, t.length = 0, 0
	for j, v := range t.point.X {
		t.current += (t.qx[j]/2 + t.c[j]) * v
		t.length += (t.unit[j] * v) * (t.unit[j] * v)
	}
	// A solution of exactly 0 is approached only to the precision of the start.
	t.longest = max(t.longest, math.Sqrt(t.length))
	t.length = max(math.Sqrt(t.length), fitFloor*epsilon*t.longest)
}

// Value implements Function.
func (t *Quadratic) Value() float64 { return t.current }

// Gradient implements Function.
func (t *Quadratic) Gradient(_ []int, g []float64) {
	for j, c := range t.c {
		g[j] = t.qx[j] + c
	}
}

// GradientSeconds implements Function.
func (t *Quadratic) GradientSeconds([]int) float64 { return 0 }

// Scales implements Function.
func (t *Quadratic) Scales(which []int, scale []float64) {
	for _, j := range which {
		scale[j] = math.Abs(t.c[j]) + t.unit[j]*t.length
	}
}

// Try implements Function.
func (t *Quadratic) Try(step *Step) (change float64) {
	t.columns.Select(step.Which)
	t.columns.Combine(step.By, t.qStep)
	for k, j := range step.Which {
		change += (t.qx[j] + t.c[j] + t.qStep[j]/2) * step.By[k]
	}
	return change
}

// Accept implements Function.
func (t *Quadratic) Accept(step *Step) {
	t.point.take(step)
	kernel.Axpy(1, t.qStep, t.qx)
	t.arrive()
}

// Resolution implements Function.
func (t *Quadratic) Resolution() float64 {
	noise := 32 * epsilon * max(t.length, epsilon*t.longest/fitFloor)
	return noise * noise
}

// TypicalCurvature implements Function.
func (t *Quadratic) TypicalCurvature(j int) float64 { return t.unit[j] * t.unit[j] }
