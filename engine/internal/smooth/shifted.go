package smooth

import (
	"math"

	"github.com/twometric/twometric/engine/internal/kernel"
	"github.com/twometric/twometric/engine/internal/team"
)

// Shifted is a function of x in the coordinates u = x − Centre, which bring a penalty's break at the centre to 0.
// A ridge on x is one on u, plus a linear term and a constant. Those two are added here.
type Shifted struct {
	Inner Function
	Shift

	point Point
	step  Step // Inner's part of the last
	spare []float64
}

// A Shift has an entry for each coordinate in each of its slices.
type Shift struct {
	Centre []float64
	// Lower and Upper bound x. An entry of u that is on its bound gives x's exactly.
	Lower, Upper []float64
	// Tilt is the ridge times the centre, or nil without a ridge.
	Tilt []float64
}

// NewShifted returns it at Inner's point.
func NewShifted(t *team.Team, inner Function, shift Shift) *Shifted {
	f := &Shifted{Inner: inner, Shift: shift, point: newPoint(t, len(shift.Centre)), spare: team.Take[float64](t, len(shift.Centre))}
	f.Rejoin()
	return f
}

// Place returns the x that coordinate j has at u.
func (f *Shifted) Place(j int, u float64) float64 {
	switch centre := f.Centre[j]; {
	case u <= f.Lower[j]-centre:
		return f.Lower[j]
	case u >= f.Upper[j]-centre:
		return f.Upper[j]
	default:
		return min(max(centre+u, f.Lower[j]), f.Upper[j])
	}
}

func (f *Shifted) placeAll(u []float64) []float64 {
	f.point.set(u)
	for j, v := range f.point.X {
		f.spare[j] = f.Place(j, v)
	}
	return f.spare
}

// Rejoin takes up Inner's point, after that has been moved directly.
func (f *Shifted) Rejoin() {
	for j, x := range f.Inner.Point().X {
		f.spare[j] = x - f.Centre[j]
	}
	f.point.set(f.spare)
}

// Traits implements Function.
func (f *Shifted) Traits() Traits { return f.Inner.Traits() }

// Point implements Function.
func (f *Shifted) Point() *Point { return &f.point }

// MoveTo implements Function.
func (f *Shifted) MoveTo(u []float64) { f.Inner.MoveTo(f.placeAll(u)) }

// Value implements Function.
func (f *Shifted) Value() float64 { return f.Inner.Value() + f.Added() }

// Added is what the ridge on x exceeds that on u by.
func (f *Shifted) Added() (sum float64) {
	for j, tilt := range f.Tilt {
		sum += tilt * (f.point.X[j] + f.Centre[j]/2)
	}
	return sum
}

// Gradient implements Function.
func (f *Shifted) Gradient(which []int, g []float64) {
	f.Inner.Gradient(which, g)
	f.addTilt(which, g)
}

func (f *Shifted) addTilt(which []int, g []float64) {
	if which == nil {
		kernel.Axpy(1, f.Tilt, g)
	}
	for k := 0; k < len(which) && f.Tilt != nil; k++ {
		g[which[k]] += f.Tilt[which[k]]
	}
}

// GradientSeconds implements Function.
func (f *Shifted) GradientSeconds(which []int) float64 { return f.Inner.GradientSeconds(which) }

// Try implements Function.
func (f *Shifted) Try(step *Step) (change float64) {
	f.step = Step{Which: step.Which, By: step.By, To: f.step.To[:0]}
	for k, j := range step.Which {
		if f.step.To = append(f.step.To, f.Place(j, step.To[k])); f.Tilt != nil {
			change += f.Tilt[j] * step.By[k]
		}
	}
	return change + f.Inner.Try(&f.step)
}

// Accept implements Function.
func (f *Shifted) Accept(step *Step) {
	f.Inner.Accept(&f.step)
	f.point.take(step)
}

// Refresh implements Function.
func (f *Shifted) Refresh(negligible float64) bool { return f.Inner.Refresh(negligible) }

// Scales implements Function. Far from the centre, u has fewer digits than x would.
func (f *Shifted) Scales(which []int, scale []float64) {
	f.Inner.Scales(which, scale)
	for _, j := range which {
		if scale[j] += fitFloor * f.TypicalCurvature(j) * math.Abs(f.Centre[j]); f.Tilt != nil {
			scale[j] += fitFloor * math.Abs(f.Tilt[j])
		}
	}
}

// TypicalCurvature implements Function.
func (f *Shifted) TypicalCurvature(j int) float64 { return f.Inner.TypicalCurvature(j) }

// Resolution implements Function.
func (f *Shifted) Resolution() float64 { return f.Inner.Resolution() + f.addedError() }

func (f *Shifted) addedError() float64 { return 8 * epsilon * kernel.Dot(f.Tilt, f.Centre) }

// NewHessian implements Function.
func (f *Shifted) NewHessian() Hessian { return f.Inner.NewHessian() }

// Recession implements Function.
func (f *Shifted) Recession(r Ray) Recession { return f.Inner.Recession(r) }

// Flatten implements Flattener.
func (f *Shifted) Flatten(which []int, direction []float64, products int) bool {
	inner, ok := f.Inner.(Flattener)
	return ok && inner.Flatten(which, direction, products)
}

// QuadraticRows implements HuberLike, for an Inner that does.
func (f *Shifted) QuadraticRows() float64 { return f.Inner.(HuberLike).QuadraticRows() }

// SetPrecise implements Cancelling. This and the rest do nothing unless Inner is so too.
func (f *Shifted) SetPrecise(on bool) {
	if inner, ok := f.Inner.(Cancelling); ok {
		inner.SetPrecise(on)
	}
	f.point.Version.Jumps++
}

// IsRemote implements Cancelling.
func (f *Shifted) IsRemote(least func(j int) float64) bool {
	inner, ok := f.Inner.(Cancelling)
	return ok && inner.IsRemote(func(j int) float64 { return f.Place(j, least(j)) })
}

// FitsRounding implements Cancelling.
func (f *Shifted) FitsRounding() bool {
	inner, ok := f.Inner.(Cancelling)
	return ok && inner.FitsRounding()
}

// Restart implements Cancelling.
func (f *Shifted) Restart(u []float64) { f.Inner.(Cancelling).Restart(f.placeAll(u)) }

// NewDual implements Conjugate, for an Inner that does.
func (f *Shifted) NewDual() Dual {
	inner := f.Inner.(Conjugate).NewDual()
	if f.Tilt == nil {
		return inner
	}
	return tiltedDual{inner, f}
}

// tiltedDual adds the linear term, of which no share but the whole lies below it.
type tiltedDual struct {
	Dual
	f *Shifted
}

func (d tiltedDual) Gradient(which []int, g []float64) {
	d.Dual.Gradient(which, g)
	if len(which) > 0 {
		d.f.addTilt(which, g)
	}
}

func (d tiltedDual) Gap(share float64, r Remainder) float64 {
	if share != 1 {
		return math.Inf(1)
	}
	return d.Dual.Gap(share, r)
}

func (d tiltedDual) ValueError() float64 { return d.Dual.ValueError() + d.f.addedError() }
