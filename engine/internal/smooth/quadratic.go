package smooth

import (
	"math"
	"slices"

	"github.com/twometric/twometric/engine/internal/design"
	"github.com/twometric/twometric/engine/internal/kernel"
	"github.com/twometric/twometric/engine/internal/team"
)

// quadratic is xᵀQx/2 + cᵀx for a symmetric Q. Qx travels with x.
type quadratic struct {
	q       *design.Matrix
	c       []float64
	qx      []float64
	qStep   []float64
	columns *design.Columns
	current float64

	diagonal []float64
	// unit is such that |Qᵢⱼ| ≤ unitᵢ·unitⱼ; for a convex Q it is √Qⱼⱼ.
	unit               []float64
	reach, widestReach float64 // the length of x in those units

	which    []int
	block    *design.Columns
	position []int32 // by coordinate: 1 + its place in which, during Rows
}

// NewQuadratic returns xᵀQx/2 + cᵀx at x = 0. q must be symmetric and stored by columns.
func NewQuadratic(threads *team.Team, q *design.Matrix, c []float64) *Function {
	n := q.Cols
	t := &quadratic{
		q: q, c: c, qx: make([]float64, n), qStep: make([]float64, n), columns: q.NewColumns(), block: q.NewColumns(),
		diagonal: make([]float64, n), unit: make([]float64, n), position: make([]int32, n),
	}
	t.measure()
	return newFunction(threads, t, n)
}

func (t *quadratic) measure() {
	root := t.qStep
	for j := range t.diagonal {
		for i, v := range t.q.Entries(j) {
			if i == j {
				t.diagonal[j], root[j] = v, math.Sqrt(math.Abs(v))
			}
		}
	}
	for j := range t.unit {
		t.unit[j] = root[j]
		for i, v := range t.q.Entries(j) {
			if math.Abs(v) > 1.01*root[i]*root[j] {
				t.unit[j] = max(t.unit[j], math.Sqrt(math.Abs(v)))
			}
		}
	}
}

func (t *quadratic) traits() Traits {
	return Traits{ConstantHessian: true, MayRecede: true, Entries: t.q.Size()}
}

func (t *quadratic) moveTo(x []float64) {
	t.columns.Select(design.Sequence(len(x)))
	t.columns.Combine(x, t.qx)
	t.arrive(x)
}

func (t *quadratic) arrive(x []float64) {
	t.current, t.reach = 0, 0
	for j, v := range x {
		t.current += (t.qx[j]/2 + t.c[j]) * v
		t.reach += (t.unit[j] * v) * (t.unit[j] * v)
	}
	// A solution of exactly 0 is approached only to the precision of the start.
	t.widestReach = max(t.widestReach, math.Sqrt(t.reach))
	t.reach = max(math.Sqrt(t.reach), fitFloor*epsilon*t.widestReach)
}

func (t *quadratic) value() float64 { return t.current }

func (t *quadratic) gradient(_ []int, g []float64) {
	for j, c := range t.c {
		g[j] = t.qx[j] + c
	}
}

func (t *quadratic) scales(_ []float64, which []int, scale []float64) {
	for _, j := range which {
		scale[j] = math.Abs(t.c[j]) + t.unit[j]*t.reach
	}
}

func (t *quadratic) try(which []int, step, _ []float64) (change float64) {
	t.columns.Select(which)
	t.columns.Combine(step, t.qStep)
	for k, j := range which {
		change += (t.qx[j] + t.c[j] + t.qStep[j]/2) * step[k]
	}
	return change
}

func (t *quadratic) accept(x []float64) {
	kernel.Axpy(1, t.qStep, t.qx)
	t.arrive(x)
}

func (t *quadratic) resolution() float64 {
	noise := 32 * epsilon * max(t.reach, epsilon*t.widestReach/fitFloor)
	return noise * noise
}

func (t *quadratic) typicalCurvature(j int) float64 { return t.unit[j] * t.unit[j] }

// recession looks for negative curvature, or for none and a negative slope.
func (t *quadratic) recession(_ []float64, which []int, ray []float64, slope, curvature float64) Recession {
	t.columns.Select(which)
	image := t.columns.Image(ray)
	var squares, slopeSize, fromX, fromXSize float64
	for k, j := range which {
		curvature += image[j] * ray[k]
		squares += (t.unit[j] * ray[k]) * (t.unit[j] * ray[k])
		slope, slopeSize = slope+t.c[j]*ray[k], slopeSize+math.Abs(t.c[j]*ray[k])
		fromX, fromXSize = fromX+t.qx[j]*ray[k], fromXSize+t.unit[j]*t.reach*math.Abs(ray[k])
	}
	rounding := 4 * epsilon * math.Sqrt(float64(len(which))) * squares
	switch {
	case curvature < -100*rounding:
		return Receding
	case curvature > rounding:
		return NoRecession
	}
	// Along a null direction of Q, x adds nothing to the slope but rounding error.
	for j, v := range image {
		if math.Abs(v) > 1e-9*t.unit[j]*math.Sqrt(squares) {
			slope, slopeSize = slope+fromX, slopeSize+fromXSize
			break
		}
	}
	if slope < -1e-7*slopeSize {
		return Receding
	}
	return NoRecession
}

// Flatten takes a packed ray towards the null space of a quadratic's Q, by at
// most that many steps of conjugate gradients. It returns false if f is no
// quadratic, or if next to nothing is left of the ray.
func (f *Function) Flatten(which []int, ray []float64, steps int) bool {
	t, isQuadratic := f.term.(*quadratic)
	if !isQuadratic || len(which) == 0 {
		return false
	}
	t.columns.Select(which)
	product := func(v, out []float64) {
		image := t.columns.Image(v)
		for k, j := range which {
			out[k] = image[j]
		}
	}
	residual, image := make([]float64, len(ray)), make([]float64, len(ray))
	product(ray, residual)
	direction, squares := slices.Clone(residual), kernel.Dot(residual, residual)
	enough, least := epsilon*squares, 1e-3*largest(ray)
	for ; steps > 0 && squares > enough && largest(ray) > least; steps-- {
		product(direction, image)
		curvature := kernel.Dot(direction, image)
		if !(curvature > 0) {
			break
		}
		kernel.Axpy(-squares/curvature, direction, ray)
		kernel.Axpy(-squares/curvature, image, residual)
		previous := squares
		squares = kernel.Dot(residual, residual)
		for k, r := range residual {
			direction[k] = r + squares/previous*direction[k]
		}
	}
	return largest(ray) > least
}

func (t *quadratic) hessian(_ []float64, which []int) Block {
	t.which = which
	t.block.Select(which)
	return t
}

func (t *quadratic) Diagonal(out []float64) {
	for k, j := range t.which {
		out[k] = t.diagonal[j]
	}
}

func (t *quadratic) Product(v, out []float64) {
	image := t.block.Image(v)
	for k, j := range t.which {
		out[k] = image[j]
	}
}

func (t *quadratic) Curvature(v []float64) (sum float64) {
	image := t.block.Image(v)
	for k, j := range t.which {
		sum += image[j] * v[k]
	}
	return sum
}

func (t *quadratic) Rows(from int, dst [][]float64) {
	for k, j := range t.which {
		t.position[j] = int32(k + 1)
	}
	for k, j := range t.which[from:] {
		row := dst[k][:from+k+1]
		clear(row)
		for i, v := range t.q.Entries(j) {
			if place := int(t.position[i]); place > 0 && place <= len(row) {
				row[place-1] = v
			}
		}
	}
	for _, j := range t.which {
		t.position[j] = 0
	}
}

func (t *quadratic) ProductSeconds() float64 { return t.block.PassSeconds() }
func (t *quadratic) RowsSeconds(int) float64 { return 5 * t.block.PassSeconds() }
