package smooth

import (
	"math"

	"github.com/twometric/twometric/engine/internal/design"
	"github.com/twometric/twometric/engine/internal/kernel"
	"github.com/twometric/twometric/engine/internal/team"
)

// quadraticDual is the tangent at x + step, whose gradient is Q(x + step) + c.
type quadraticDual struct {
	f       *Quadratic
	columns *wholeColumns
	which   []int
	tried   []float64 // packed

	hasMoved           bool
	step, qStep, image []float64 // by coordinate
	// energy is stepᵀQ·step, and length the step's in Q's units.
	energy, length float64
}

// NewDual implements Conjugate.
func (t *Quadratic) NewDual() Dual { return &quadraticDual{f: t, columns: t.newColumns()} }

func (d *quadraticDual) Reset()               { d.hasMoved, d.energy, d.length = false, 0, 0 }
func (d *quadraticDual) Balance(int) bool     { return false }
func (d *quadraticDual) Damping() float64     { return 0 }
func (d *quadraticDual) Lengths() []float64   { return d.f.unit }
func (d *quadraticDual) Curvature() float64   { return 1 }
func (d *quadraticDual) Leverage(int) float64 { return 0 }

func (d *quadraticDual) Try(which []int, step []float64) float64 {
	d.which, d.tried = append(d.which[:0], which...), append(d.tried[:0], step...)
	return 0
}

func (d *quadraticDual) multiply() {
	if d.image == nil {
		vector := func() []float64 { return team.Take[float64](d.f.team, len(d.f.c)) }
		d.step, d.qStep, d.image = vector(), vector(), vector()
	}
	d.columns.Select(d.which)
	d.columns.Combine(d.tried, d.image)
}

func (d *quadraticDual) Accept() {
	d.multiply()
	if !d.hasMoved {
		clear(d.step)
		clear(d.qStep)
	}
	var squares float64
	for k, j := range d.which {
		d.step[j] += d.tried[k]
		squares += (d.f.unit[j] * d.tried[k]) * (d.f.unit[j] * d.tried[k])
	}
	kernel.Axpy(1, d.image, d.qStep)
	d.hasMoved, d.length = true, d.length+math.Sqrt(squares)
	d.energy = math.Abs(kernel.Dot(d.step, d.qStep)) + 4*epsilon*d.length*d.length
}

func (d *quadraticDual) Gradient(which []int, g []float64) {
	for _, j := range which {
		g[j] = d.f.qx[j] + d.f.c[j]
		if d.hasMoved {
			g[j] += d.qStep[j]
		}
	}
}

func (d *quadraticDual) Rounding() float64 { return 4 * epsilon * (d.f.length + d.length) }
func (d *quadraticDual) Drift() float64    { return math.Sqrt(d.energy) + d.Rounding() }

// Gap takes a share only if the data's rounding could account for it, since a multiple of a tangent need not be one.
func (d *quadraticDual) Gap(share float64, r Remainder) float64 {
	if !(1-share <= design.DependentWithin) {
		return math.Inf(1)
	}
	length := math.Sqrt(d.energy) + r.Length
	return length*length/2 + (1-share)*(d.f.length*d.f.length+math.Abs(d.f.current))
}

func (d *quadraticDual) ValueError() float64 {
	return 4 * epsilon * (d.f.length*d.f.length + math.Abs(d.f.current))
}

func (d *quadraticDual) IsNull(which []int, step []float64) bool {
	d.Try(which, step)
	d.multiply()
	var size, worst float64
	for k, j := range which {
		size = math.Hypot(size, step[k]*d.f.unit[j])
		worst = max(worst, math.Abs(d.image[j])/d.f.unit[j])
	}
	return worst <= design.DependentWithin*size
}
