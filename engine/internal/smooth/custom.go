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
	point      Point
	now, tried *sample

	curvature             float64 // ‖Δg‖/‖Δx‖ of the last step that changed g; 0 before it
	firstSize, firstValue float64
	largestX, largestF    float64
	wasConcave            bool // along the last step
}

// NewCustom returns a caller's function at a copy of x.
func NewCustom(threads *team.Team, callbacks Callbacks, x []float64) Function {
	newSample := func() *sample { return &sample{x: slices.Clone(x), g: make([]float64, len(x))} }
	t := &custom{Callbacks: callbacks, point: newPoint(threads, len(x)), now: newSample(), tried: newSample()}
	t.point.set(x)
	t.tried.f = t.Callbacks.Value(x)
	t.arrive()
	t.firstSize, t.firstValue = t.largestX, t.largestF
	return t
}

func (t *custom) Traits() Traits {
	return Traits{MayRecede: true, OnlyWithinBounds: true, LearnsScale: true, LacksHessian: t.HessianProduct == nil, Rank: math.MaxInt}
}

func (t *custom) Point() *Point { return &t.point }

func (t *custom) MoveTo(x []float64) {
	if !slices.Equal(x, t.now.x) {
		t.point.set(x)
		copy(t.tried.x, x)
		t.tried.f, t.tried.hasGradient = t.Callbacks.Value(x), false
		t.arrive()
	}
}

func (t *custom) Refresh(float64) bool { return true }

func (t *custom) Value() float64 { return t.now.f }

func (t *custom) Gradient(_ []int, g []float64) { copy(g, t.now.g) }

func (t *custom) GradientSeconds([]int) float64 { return 0 }

func (t *custom) Scales(which []int, scale []float64) {
	size := min(t.curvature*max(largest(t.now.x), fitFloor*min(t.largestX, 1)), math.MaxFloat64)
	for _, j := range which {
		scale[j] = size
	}
}

// Try takes the trapezoid rule on the two gradients in place of a difference of
// values that rounding has swamped (Hager and Zhang's approximate Armijo test).
func (t *custom) Try(s *Step) float64 {
	which, step, to := s.Which, s.By, s.To
	copy(t.tried.x, t.now.x)
	for k, j := range which {
		t.tried.x[j] = to[k]
	}
	t.tried.f, t.tried.hasGradient = t.Callbacks.Value(t.tried.x), false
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
	t.Callbacks.Gradient(t.tried.g, t.tried.x)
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

func (t *custom) Accept(step *Step) {
	t.point.take(step)
	t.arrive()
}

// arrive makes the point last tried the current one.
func (t *custom) arrive() {
	x := t.tried.x
	if !t.tried.hasGradient {
		t.differentiate()
	}
	var rise float64
	for j, g := range t.tried.g {
		rise += (g - t.now.g[j]) * (t.tried.x[j] - t.now.x[j])
	}
	t.wasConcave = rise <= 0 && !slices.Equal(t.tried.x, t.now.x)
	t.now, t.tried = t.tried, t.now
	t.largestX = max(t.largestX, largest(x))
	// Values far above the current one say little about its rounding error.
	t.largestF = max(t.largestF/4, math.Abs(t.now.f), min(t.largestF, 1e3*t.curvature*largest(x)*largest(x)))
}

func (t *custom) Resolution() float64 {
	noise := 32 * epsilon * max(largest(t.now.x), fitFloor*t.largestX)
	return t.curvature * noise * noise
}

// TypicalCurvature, before any is seen, makes the first step about as long as x.
func (t *custom) TypicalCurvature(int) float64 {
	if t.curvature > 0 {
		return t.curvature
	}
	return largest(t.now.g) / max(t.firstSize, 1)
}

func (t *custom) Recession(r Ray) Recession {
	x := t.now.x
	if largest(x) > farOut*(1+t.firstSize) || largest(x) > 1e3*(1+t.firstSize) && t.now.f < -farOut*(1+t.firstValue) {
		return Receding
	}
	if t.wasConcave && t.fallsFar(r) {
		return Receding
	}
	return NoRecession
}

// fallsFar probes ever farther along a ray, while the objective keeps half of
// its first rate of descent.
func (t *custom) fallsFar(r Ray) bool {
	which, ray := r.Which, r.Direction
	rate, probe := r.Slope, slices.Clone(t.now.x)
	for k, j := range which {
		rate += t.now.g[j] * ray[k]
	}
	for length := 16.0; rate < 0 && length <= math.MaxFloat64; length *= 16 {
		for k, j := range which {
			probe[j] = t.now.x[j] + length*ray[k]
		}
		change := t.Callbacks.Value(probe) - t.now.f + length*(r.Slope+length*r.Curvature/2)
		if !(change <= length*rate/2) {
			return false
		}
		if math.IsInf(change, -1) || length*largest(ray) > farOut*(1+t.firstSize) {
			return true
		}
	}
	return false
}

// largest is the largest |entry|, or NaN if one is. Sizes are in the order of their bits, which need no branch.
func largest(v []float64) float64 {
	var bits uint64
	for _, entry := range v {
		bits = max(bits, math.Float64bits(entry)<<1)
	}
	return math.Float64frombits(bits >> 1)
}
