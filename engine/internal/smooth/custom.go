package smooth

import (
	"math"
	"slices"

	"github.com/twometric/twometric/engine/internal/team"
)

// farOut is how many times its starting size a point or a value must reach for
// a caller's function to count as unbounded.
const farOut = 1e30

// Callbacks are a caller's function. HessianProduct may be nil.
type Callbacks struct {
	Value          func(x []float64) float64
	Gradient       func(grad, x []float64)
	HessianProduct func(dst, x, v []float64)
}

// sample is a caller's function at one point.
type sample struct {
	x, g        []float64
	f           float64
	hasGradient bool
}

// custom is a function known only by its callbacks. Its scale comes from the
// curvature seen along its steps.
type custom struct {
	Callbacks
	now, tried *sample

	curvature             float64 // ‖Δg‖/‖Δx‖ of the last step that changed g; 0 before it
	firstSize, firstValue float64
	largestX, largestF    float64
	isUnbraked            bool // the slope did not rise along the last step

	which   []int
	in, out []float64
}

// NewCustom returns a caller's function at a copy of x.
func NewCustom(threads *team.Team, callbacks Callbacks, x []float64) *Function {
	newSample := func() *sample { return &sample{x: slices.Clone(x), g: make([]float64, len(x))} }
	t := &custom{Callbacks: callbacks, now: newSample(), tried: newSample(), in: make([]float64, len(x)), out: make([]float64, len(x))}
	t.tried.f = t.Value(x)
	t.accept(x)
	t.firstSize, t.firstValue = t.largestX, t.largestF
	f := newFunction(threads, t, len(x))
	copy(f.X, x)
	return f
}

func (t *custom) traits() Traits { return Traits{MayRecede: true, OnlyWithinBounds: true} }

func (t *custom) moveTo(x []float64) {
	if !slices.Equal(x, t.now.x) {
		copy(t.tried.x, x)
		t.tried.f, t.tried.hasGradient = t.Value(x), false
		t.accept(x)
	}
}

func (t *custom) value() float64 { return t.now.f }

func (t *custom) gradient(_ []int, g []float64) { copy(g, t.now.g) }

func (t *custom) scales(x []float64, which []int, scale []float64) {
	size := min(t.curvature*max(largest(x), fitFloor*min(t.largestX, 1)), math.MaxFloat64)
	for _, j := range which {
		scale[j] = size
	}
}

// try takes the trapezoid rule on the two gradients in place of a difference of
// values that rounding has swamped (Hager and Zhang's approximate Armijo test).
func (t *custom) try(which []int, step, to []float64) float64 {
	copy(t.tried.x, t.now.x)
	for k, j := range which {
		t.tried.x[j] = to[k]
	}
	t.tried.f, t.tried.hasGradient = t.Value(t.tried.x), false
	change, noise := t.tried.f-t.now.f, 64*epsilon*t.largestF
	var linear float64
	for k, j := range which {
		linear += t.now.g[j] * step[k]
	}
	// A penalty may cancel a rise's linear part, so the rest too must be above the noise.
	if !(change <= noise) && !(math.Abs(change-linear) <= noise) {
		return change
	}
	if !t.differentiate() {
		return math.Inf(1)
	}
	var trapezoid float64
	for k, j := range which {
		trapezoid += (t.now.g[j] + t.tried.g[j]) / 2 * step[k]
	}
	if math.Abs(trapezoid-change) <= noise {
		return trapezoid
	}
	return change
}

// differentiate finds the gradient at the tried point, and reports whether it is finite.
func (t *custom) differentiate() bool {
	t.Gradient(t.tried.g, t.tried.x)
	t.tried.hasGradient = true
	var dg, dx float64
	for j, g := range t.tried.g {
		dg, dx = max(dg, math.Abs(g-t.now.g[j])), max(dx, math.Abs(t.tried.x[j]-t.now.x[j]))
	}
	if curvature := dg / dx; curvature > 0 && curvature <= math.MaxFloat64 {
		t.curvature = curvature
	}
	return dg <= math.MaxFloat64
}

func (t *custom) accept(x []float64) {
	if !t.tried.hasGradient {
		t.differentiate()
	}
	var rise float64
	for j, g := range t.tried.g {
		rise += (g - t.now.g[j]) * (t.tried.x[j] - t.now.x[j])
	}
	t.isUnbraked = rise <= 0 && !slices.Equal(t.tried.x, t.now.x)
	t.now, t.tried = t.tried, t.now
	t.largestX = max(t.largestX, largest(x))
	// Values far above the current one say little about its rounding error.
	t.largestF = max(t.largestF/4, math.Abs(t.now.f), min(t.largestF, 1e3*t.curvature*largest(x)*largest(x)))
}

func (t *custom) resolution() float64 {
	noise := 32 * epsilon * max(largest(t.now.x), fitFloor*t.largestX)
	return t.curvature * noise * noise
}

// typicalCurvature, before any is seen, makes the first step about as long as x.
func (t *custom) typicalCurvature(int) float64 {
	if t.curvature > 0 {
		return t.curvature
	}
	return largest(t.now.g) / max(t.firstSize, 1)
}

func (t *custom) recession(x []float64, which []int, ray []float64, slope, curvature float64) Recession {
	if largest(x) > farOut*(1+t.firstSize) || largest(x) > 1e3*(1+t.firstSize) && t.now.f < -farOut*(1+t.firstValue) {
		return Receding
	}
	if t.isUnbraked && t.fallsFar(which, ray, slope, curvature) {
		return Receding
	}
	return NoRecession
}

// fallsFar probes ever farther along a ray, while the objective keeps half of
// its first rate of descent. The penalties add the given slope and curvature.
func (t *custom) fallsFar(which []int, ray []float64, slope, curvature float64) bool {
	rate, probe := slope, t.in
	for k, j := range which {
		rate += t.now.g[j] * ray[k]
	}
	copy(probe, t.now.x)
	for length := 16.0; rate < 0 && length <= math.MaxFloat64; length *= 16 {
		for k, j := range which {
			probe[j] = t.now.x[j] + length*ray[k]
		}
		change := t.Value(probe) - t.now.f + length*(slope+length*curvature/2)
		if !(change <= length*rate/2) {
			return false
		}
		if math.IsInf(change, -1) || length*largest(ray) > farOut*(1+t.firstSize) {
			return true
		}
	}
	return false
}

func (t *custom) hessian(_ []float64, which []int) Block {
	t.which = which
	return t
}

// column returns column j of the Hessian.
func (t *custom) column(j int) []float64 {
	clear(t.in)
	t.in[j] = 1
	t.HessianProduct(t.out, t.now.x, t.in)
	return t.out
}

func (t *custom) Diagonal(out []float64) {
	// Each exact entry costs a product, too much for a long diagonal.
	const mostExact = 500
	for k, j := range t.which {
		if out[k] = t.typicalCurvature(j); len(t.which) <= mostExact {
			out[k] = t.column(j)[j]
		}
	}
}

func (t *custom) Product(v, out []float64) {
	t.multiply(v)
	for k, j := range t.which {
		out[k] = t.out[j]
	}
}

func (t *custom) Curvature(v []float64) (sum float64) {
	t.multiply(v)
	for k, j := range t.which {
		sum += t.out[j] * v[k]
	}
	return sum
}

func (t *custom) multiply(v []float64) {
	clear(t.in)
	for k, j := range t.which {
		t.in[j] = v[k]
	}
	t.HessianProduct(t.out, t.now.x, t.in)
}

func (t *custom) Rows(from int, dst [][]float64) {
	for k, i := range t.which[from:] {
		column := t.column(i)
		for l, j := range t.which[:from+k+1] {
			dst[k][l] = column[j]
		}
	}
}

// ProductSeconds is a guess; what counts is that a row costs a product.
func (t *custom) ProductSeconds() float64 { return 20e-9 * float64(len(t.in)) }

func (t *custom) RowsSeconds(from int) float64 {
	return float64(len(t.which)-from) * t.ProductSeconds()
}

func largest(v []float64) (size float64) {
	for _, entry := range v {
		size = max(size, math.Abs(entry))
	}
	return size
}
