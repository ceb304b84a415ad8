package smooth

import (
	"math"
	"slices"

	"github.com/twometric/twometric/engine/internal/constraint"
	"github.com/twometric/twometric/engine/internal/design"
	"github.com/twometric/twometric/engine/internal/kernel"
	"github.com/twometric/twometric/engine/internal/team"
)

// Augmented is the augmented Lagrangian of a function under constraints,
//
//	f(x) + Σᵢ λᵢrᵢ + wᵢrᵢ²/2,  where r = Cx − s − b.
//
// Its coordinates are f's and then the slacks. For any λ, its least value within their
// bounds is at most the constrained optimum, so its own duality gap leads to that one's.
type Augmented struct {
	Inner Function

	team    *team.Team
	system  *constraint.System
	rows    *design.Matrix
	columns *design.Columns
	point   Point
	step    Step // Inner's part of the last

	// By row: w, λ, r, the size of r's terms, and y = λ + wr, the estimate of its multiplier.
	weight, multiplier, residual, size, estimate []float64
	// unit times the root of Inner's scale over its curvature is the size that a multiplier is expected to have.
	unit, change []float64
	// term is the sum over the rows.
	term float64

	// curvature is the rows' part of the Hessian's diagonal.
	curvature, spare []float64
	listed           []int
	stiffening       float64
	reweighings      int // counts the changes to weight
	// reference is the coordinate whose scale stands for Inner's, and root that of its curvature.
	reference [1]int
	root      float64
}

// NewAugmented returns it at Inner's point, with no multipliers. units are about the whole
// objective's curvatures in Inner's coordinates, or 0 where it has none.
func NewAugmented(t *team.Team, inner Function, system *constraint.System, units []float64) *Augmented {
	n := system.Columns.Count
	byRow := func() []float64 { return team.Make[float64](t, system.Count()) }
	f := &Augmented{
		Inner: inner, team: t, system: system, rows: design.New(t, design.Source{Lines: system.Columns}, false), point: newPoint(t, n),
		weight: byRow(), multiplier: byRow(), residual: byRow(), size: byRow(), estimate: byRow(), unit: byRow(), change: byRow(),
		curvature: team.Make[float64](t, n), spare: team.Make[float64](t, n), stiffening: 1,
	}
	f.columns = f.rows.NewColumns()
	f.weigh(units)
	f.Rejoin()
	return f
}

// Rejoin starts afresh from Inner's point, after that has been moved directly.
func (f *Augmented) Rejoin() {
	clear(f.multiplier)
	f.follow()
}

// Settle is Rejoin for a nearby point. It keeps the estimates of the multipliers for the next run.
func (f *Augmented) Settle() {
	copy(f.multiplier, f.estimate)
	f.follow()
}

func (f *Augmented) follow() {
	copy(f.spare, f.Inner.Point().X)
	f.system.FitSlacks(f.spare)
	f.point.set(f.spare)
	f.measure()
}

// measure computes the rows from the point. Their weights would magnify a plain sum's rounding error.
func (f *Augmented) measure() {
	f.term = 0
	for i, w := range f.weight {
		r, size := f.system.Residual(i, f.point.X)
		f.residual[i], f.size[i], f.estimate[i] = r, size, f.multiplier[i]+w*r
		f.term += r * (f.multiplier[i] + w*r/2)
	}
}

// revise follows a change to the multipliers or the weights, which makes it another function.
func (f *Augmented) revise() {
	f.point.Version.Jumps++
	f.measure()
}

// Traits implements Function.
func (f *Augmented) Traits() Traits {
	t := f.Inner.Traits()
	t.IsStiff, t.IsHuberLike, t.MayBeConvex = true, false, false
	t.Rank = min(t.Rank, math.MaxInt-f.system.Count()) + f.system.Count()
	if t.PassSeconds > 0 {
		t.PassSeconds += f.rows.PassSeconds()
	}
	return t
}

// Point implements Function.
func (f *Augmented) Point() *Point { return &f.point }

// MoveTo implements Function.
func (f *Augmented) MoveTo(x []float64) {
	f.point.set(x)
	f.Inner.MoveTo(f.point.X[:f.system.Variables])
	f.measure()
}

// Value implements Function.
func (f *Augmented) Value() float64 { return f.Inner.Value() + f.term }

// inner lists Inner's coordinates among which, until the next call.
func (f *Augmented) inner(which []int) []int {
	if len(f.point.X) == f.system.Variables {
		return which
	}
	f.listed = f.appendInner(f.listed[:0], which)
	return f.listed
}

func (f *Augmented) appendInner(list, which []int) []int {
	for _, j := range which {
		if j < f.system.Variables {
			list = append(list, j)
		}
	}
	return list
}

// dot is column j of the rows times a vector by row.
func (f *Augmented) dot(j int, v []float64) (sum float64) {
	c := &f.system.Columns
	for e := c.Start[j]; e < c.Start[j+1]; e++ {
		sum += c.Value[e] * v[c.Index[e]]
	}
	return sum
}

// Gradient implements Function.
func (f *Augmented) Gradient(which []int, g []float64) {
	own := f.spare[:f.system.Variables]
	clear(f.spare[len(own):])
	if which == nil {
		f.Inner.Gradient(nil, own)
		f.rows.MulTrans(f.estimate, g)
		kernel.Axpy(1, own, g)
		return
	}
	if inner := f.inner(which); len(inner) > 0 {
		f.Inner.Gradient(inner, own)
	}
	for _, j := range which {
		g[j] = f.spare[j] + f.dot(j, f.estimate)
	}
}

// GradientSeconds implements Function.
func (f *Augmented) GradientSeconds(which []int) float64 {
	return f.Inner.GradientSeconds(f.inner(which)) + f.rows.ColumnsSeconds(which)
}

// Try implements Function.
func (f *Augmented) Try(step *Step) (change float64) {
	s := &f.step
	s.Which, s.By, s.To = s.Which[:0], s.By[:0], s.To[:0]
	for k, j := range step.Which {
		if j < f.system.Variables {
			s.Which, s.By, s.To = append(s.Which, j), append(s.By, step.By[k]), append(s.To, step.To[k])
		}
	}
	if len(s.Which) > 0 {
		change = f.Inner.Try(s)
	}
	f.columns.Select(step.Which)
	f.columns.Combine(step.By, f.change)
	for i, by := range f.change {
		change += by * (f.estimate[i] + f.weight[i]*by/2)
	}
	return change
}

// Accept implements Function.
func (f *Augmented) Accept(step *Step) {
	if len(f.step.Which) > 0 {
		f.Inner.Accept(&f.step)
	}
	f.point.take(step)
	f.measure()
}

// Refresh implements Function.
func (f *Augmented) Refresh(negligible float64) bool { return f.Inner.Refresh(negligible) }

// Scales implements Function. Rounding x moves each estimate by its weight times the rounding of its row.
func (f *Augmented) Scales(which []int, scale []float64) {
	f.Inner.Scales(f.reference[:], f.spare)
	expected, c := f.spare[f.reference[0]]/f.root, &f.system.Columns
	if expected == 0 {
		expected = math.Sqrt(math.Abs(f.Inner.Value()))
	}
	f.Inner.Scales(f.inner(which), f.spare)
	for _, j := range which {
		var sum float64
		if j < f.system.Variables {
			sum = f.spare[j]
		}
		for e := c.Start[j]; e < c.Start[j+1]; e++ {
			i := c.Index[e]
			sum += math.Abs(c.Value[e]) * (math.Abs(f.estimate[i]) + expected*f.unit[i] + fitFloor*f.weight[i]*f.size[i])
		}
		scale[j] = sum
	}
}

// TypicalCurvature implements Function.
func (f *Augmented) TypicalCurvature(j int) float64 {
	if j >= f.system.Variables {
		return f.curvature[j]
	}
	return f.Inner.TypicalCurvature(j) + f.curvature[j]
}

// Resolution implements Function.
func (f *Augmented) Resolution() float64 {
	sum := f.Inner.Resolution()
	for i, w := range f.weight {
		noise := 4 * epsilon * f.size[i]
		sum += w * noise * noise
	}
	return sum
}

// SetPrecise implements Cancelling. This and the rest do nothing unless Inner is so too.
func (f *Augmented) SetPrecise(on bool) {
	if inner, ok := f.Inner.(Cancelling); ok {
		inner.SetPrecise(on)
	}
	f.point.Version.Jumps++
}

// IsRemote implements Cancelling. The rows may need a point to be so.
func (f *Augmented) IsRemote(least func(j int) float64) bool {
	inner, ok := f.Inner.(Cancelling)
	return ok && !slices.ContainsFunc(f.multiplier, func(v float64) bool { return v != 0 }) && inner.IsRemote(least)
}

// FitsRounding implements Cancelling.
func (f *Augmented) FitsRounding() bool {
	inner, ok := f.Inner.(Cancelling)
	return ok && inner.FitsRounding()
}

// Restart implements Cancelling.
func (f *Augmented) Restart(x []float64) {
	f.Inner.(Cancelling).Restart(x[:f.system.Variables])
	f.Rejoin()
}
