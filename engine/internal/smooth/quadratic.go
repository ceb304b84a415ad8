package smooth

import (
	"math"

	"github.com/twometric/twometric/engine/internal/design"
	"github.com/twometric/twometric/engine/internal/kernel"
	"github.com/twometric/twometric/engine/internal/team"
)

// quadratic is xᵀQx/2 + cᵀx for a symmetric Q. Qx travels with x.
type quadratic struct {
	team    *team.Team
	q       *design.Matrix
	c       []float64
	point   Point
	qx      []float64
	qStep   []float64
	columns *design.Columns
	current float64

	diagonal []float64
	// unit is such that |Qᵢⱼ| ≤ unitᵢ·unitⱼ; for a convex Q it is √Qⱼⱼ.
	unit []float64
	// length is that of x in those units, and longest the most that it has been.
	length, longest float64
	// isDominant means that the diagonal outweighs the rest of every row, and
	// isIndefinite that some two rows alone have negative curvature.
	isDominant, isIndefinite bool
}

// NewQuadratic returns xᵀQx/2 + cᵀx at x = 0. q must be symmetric and stored by columns.
func NewQuadratic(threads *team.Team, q *design.Matrix, c []float64) Function {
	vector := func() []float64 { return team.Make[float64](threads, q.Cols) }
	t := &quadratic{
		team: threads, q: q, c: c, point: newPoint(threads, q.Cols), qx: vector(), qStep: vector(),
		diagonal: vector(), unit: vector(),
	}
	t.columns = q.NewColumns()
	t.measure()
	return t
}

func (t *quadratic) measure() {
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

func (t *quadratic) Traits() Traits {
	return Traits{Convex: t.isDominant, MayBeConvex: !t.isDominant && !t.isIndefinite, ConstantHessian: true, MayRecede: true, Rank: math.MaxInt}
}

func (t *quadratic) Point() *Point { return &t.point }

func (t *quadratic) MoveTo(x []float64) {
	t.point.set(x)
	t.Refresh(0)
}

func (t *quadratic) Refresh(float64) bool {
	t.q.MulTrans(t.point.X, t.qx)
	t.arrive()
	return false
}

func (t *quadratic) arrive() {
	t.current, t.length = 0, 0
	for j, v := range t.point.X {
		t.current += (t.qx[j]/2 + t.c[j]) * v
		t.length += (t.unit[j] * v) * (t.unit[j] * v)
	}
	// A solution of exactly 0 is approached only to the precision of the start.
	t.longest = max(t.longest, math.Sqrt(t.length))
	t.length = max(math.Sqrt(t.length), fitFloor*epsilon*t.longest)
}

func (t *quadratic) Value() float64 { return t.current }

func (t *quadratic) Gradient(_ []int, g []float64) {
	for j, c := range t.c {
		g[j] = t.qx[j] + c
	}
}

func (t *quadratic) GradientSeconds([]int) float64 { return 0 }

func (t *quadratic) Scales(which []int, scale []float64) {
	for _, j := range which {
		scale[j] = math.Abs(t.c[j]) + t.unit[j]*t.length
	}
}

func (t *quadratic) Try(step *Step) (change float64) {
	t.columns.Select(step.Which)
	t.columns.Combine(step.By, t.qStep)
	for k, j := range step.Which {
		change += (t.qx[j] + t.c[j] + t.qStep[j]/2) * step.By[k]
	}
	return change
}

func (t *quadratic) Accept(step *Step) {
	t.point.take(step)
	kernel.Axpy(1, t.qStep, t.qx)
	t.arrive()
}

func (t *quadratic) Resolution() float64 {
	noise := 32 * epsilon * max(t.length, epsilon*t.longest/fitFloor)
	return noise * noise
}

func (t *quadratic) TypicalCurvature(j int) float64 { return t.unit[j] * t.unit[j] }
