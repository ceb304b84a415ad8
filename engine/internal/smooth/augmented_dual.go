package smooth

import (
	"math"

	"github.com/twometric/twometric/engine/internal/design"
	"github.com/twometric/twometric/engine/internal/scratch"
	"github.com/twometric/twometric/engine/internal/team"
)

// augmentedDual is the inner function's, with a multiplier for each row.
type augmentedDual struct {
	f       *Augmented
	inner   Dual
	columns *design.Columns
	// u holds the multipliers, and image what the step last tried adds to the rows.
	u, image []float64
	// distance is from the estimates, and size that of u, each over the roots of the weights.
	distance, size float64
	movesInner     bool

	// root times an inner length is that coordinate's share of its length here.
	root       float64
	lengths    []float64
	stiffening float64 // that lengths are of
	listed     []int
	packed     []float64
}

// NewDual implements Conjugate, for an inner function that does.
func (f *Augmented) NewDual() Dual {
	byRow := func() []float64 { return team.Make[float64](f.team, len(f.weight)) }
	d := &augmentedDual{
		f: f, inner: f.Inner.(Conjugate).NewDual(), columns: f.rows.NewColumns(), u: byRow(), image: byRow(),
		lengths: team.Take[float64](f.team, len(f.point.X)), root: 1,
	}
	j := f.reference[0]
	if root := math.Sqrt(f.Inner.TypicalCurvature(j)) / d.inner.Lengths()[j]; root > 0 && root <= math.MaxFloat64 {
		d.root = root
	}
	return d
}

func (d *augmentedDual) Reset() {
	d.inner.Reset()
	copy(d.u, d.f.estimate)
	d.arrive()
}

func (d *augmentedDual) arrive() {
	var distance, size float64
	for i, w := range d.f.weight {
		off := d.u[i] - d.f.estimate[i]
		distance, size = distance+off/w*off, size+d.u[i]/w*d.u[i]
	}
	d.distance, d.size = math.Sqrt(distance), math.Sqrt(size)
}

func (d *augmentedDual) Balance(j int) bool {
	return j < d.f.system.Variables && d.f.curvature[j] == 0 && d.inner.Balance(j)
}

func (d *augmentedDual) Damping() float64 { return d.inner.Damping() }

// split takes the inner function's part of a packed step, and sets image from all of it.
func (d *augmentedDual) split(which []int, step []float64) {
	d.listed, d.packed = d.listed[:0], d.packed[:0]
	for k, j := range which {
		if j < d.f.system.Variables {
			d.listed, d.packed = append(d.listed, j), append(d.packed, step[k])
		}
	}
	d.movesInner = len(d.listed) > 0
	d.columns.Select(which)
	d.columns.Combine(step, d.image)
}

func (d *augmentedDual) Try(which []int, step []float64) float64 {
	d.split(which, step)
	if !d.movesInner {
		return 0
	}
	return d.inner.Try(d.listed, d.packed)
}

func (d *augmentedDual) Accept() {
	if d.movesInner {
		d.inner.Accept()
	}
	for i, w := range d.f.weight {
		d.u[i] += w * d.image[i]
	}
	d.arrive()
}

func (d *augmentedDual) Gradient(which []int, g []float64) {
	for _, j := range which {
		g[j] = 0
	}
	if inner := d.f.inner(which); len(inner) > 0 {
		d.inner.Gradient(inner, g)
	}
	for _, j := range which {
		g[j] += d.f.dot(j, d.u)
	}
}

func (d *augmentedDual) Rounding() float64 { return d.inner.Rounding()/d.root + 8*epsilon*d.size }
func (d *augmentedDual) Drift() float64 {
	return d.inner.Drift()/d.root + d.distance + 8*epsilon*d.size
}

func (d *augmentedDual) Lengths() []float64 {
	if d.stiffening == d.f.stiffening {
		return d.lengths
	}
	d.stiffening, d.lengths = d.f.stiffening, scratch.Zeroed(d.lengths, len(d.lengths))
	for j, length := range d.inner.Lengths() {
		d.lengths[j] = d.root * length
	}
	for j, curvature := range d.f.curvature {
		d.lengths[j] = math.Hypot(d.lengths[j], math.Sqrt(curvature))
	}
	return d.lengths
}

func (d *augmentedDual) Curvature() float64     { return max(d.inner.Curvature()/d.root/d.root, 1) }
func (d *augmentedDual) Leverage(k int) float64 { return d.inner.Leverage(k) / d.root }

func (d *augmentedDual) Gap(share float64, r Remainder) float64 {
	length := (1-share)*d.size + d.distance + r.Length
	return d.inner.Gap(share, r) + length*length/2
}

func (d *augmentedDual) ValueError() float64 {
	return d.inner.ValueError() + 8*epsilon*math.Abs(d.f.term)
}

func (d *augmentedDual) IsNull(which []int, step []float64) bool {
	d.split(which, step)
	var squares, size float64
	for i, w := range d.f.weight {
		squares += w * d.image[i] * d.image[i]
	}
	for k, j := range which {
		size = math.Hypot(size, step[k]*d.Lengths()[j])
	}
	return math.Sqrt(squares) <= design.DependentWithin*size && (!d.movesInner || d.inner.IsNull(d.listed, d.packed))
}
