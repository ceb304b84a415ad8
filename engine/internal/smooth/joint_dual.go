package smooth

import (
	"math"
	"slices"

	"github.com/twometric/twometric/engine/internal/design"
	"github.com/twometric/twometric/engine/internal/kernel"
	"github.com/twometric/twometric/engine/internal/team"
)

// jointDual gives each term of the loss a distribution: its own π, times 1 + Δ less the mean
// of Δ under π. Its slopes are the loss's plus HΔ. The Fenchel gap of a term is the
// Kullback–Leibler divergence from π, which χ² bounds, and those sum to ΔᵀHΔ.
type jointDual struct {
	f       *Joint
	columns *design.Blocks
	u       []float64 // the loss's own slopes, until it moves
	// energy bounds √(ΔᵀHΔ), and longest the entries of Δ.
	energy, longest, distance float64

	moved, image, product []float64
	curvature, pearson    float64 // 0 until they are needed
	floor                 float64
	leastWeight           float64
}

// NewDual implements Conjugate.
func (f *Joint) NewDual() Dual {
	return &jointDual{f: f, columns: f.A.NewBlocks(), floor: f.Likelihood.Floor(), leastWeight: 1 / slices.Max(f.inverseW)}
}

func (d *jointDual) Reset() {
	d.u, d.energy, d.longest, d.distance, d.curvature, d.pearson = d.f.now.Sums().Slope, 0, 0, 0, 0, 0
}

func (d *jointDual) Balance(int) bool    { return false }
func (d *jointDual) Damping() float64    { return 0 }
func (d *jointDual) Lengths() []float64  { return d.f.A.Norm }
func (d *jointDual) ValueError() float64 { return d.f.ValueError() }

func (d *jointDual) Leverage(k int) float64 { return math.Sqrt(float64(k) / d.leastWeight) }

func (d *jointDual) Try(which []int, step []float64) (longest float64) {
	if d.image == nil {
		vector := func() []float64 { return team.Take[float64](d.f.team, d.f.A.Rows) }
		d.moved, d.image, d.product = vector(), vector(), vector()
	}
	d.columns.Select(which)
	d.columns.Combine(step, d.image)
	return d.f.largestWeighted(d.image)
}

// largestWeighted is the largest entry in size among the rows that have any weight.
func (f *Joint) largestWeighted(v []float64) (largest float64) {
	for block := range f.A.Width {
		for i, entry := range f.A.Part(v, block) {
			if math.Abs(entry) > largest && f.W[i] > 0 {
				largest = math.Abs(entry)
			}
		}
	}
	return largest
}

func (d *jointDual) Accept() {
	d.f.now.Multiply(d.image, d.product)
	kernel.Add(d.moved, d.u, d.product)
	d.u, d.distance = d.moved, d.f.distance(d.moved, d.f.now.Sums().Slope)
	d.energy += math.Sqrt(math.Abs(kernel.Dot(d.image, d.product)))
	d.longest += d.f.largestWeighted(d.image)
}

func (d *jointDual) Gradient(which []int, g []float64) { d.columns.DotsAt(which, d.u, g) }

func (d *jointDual) Rounding() float64 { return 8 * epsilon * (d.f.now.slopeSize + d.distance) }

func (d *jointDual) Drift() float64 {
	return d.distance + d.f.slopeChange + d.f.A.Base.Cancellation*d.Rounding()
}

// Curvature is never below that of even odds, since H is a difference of terms that large.
func (d *jointDual) Curvature() float64 {
	if d.curvature > 0 {
		return d.curvature
	}
	d.curvature = 0.25
	for block := range d.f.A.Width {
		for i, c := range d.f.A.Part(d.f.now.Sums().Curvature, block) {
			if c*d.f.inverseW[i] > d.curvature {
				d.curvature = c * d.f.inverseW[i]
			}
		}
	}
	return d.curvature
}

// Gap takes a share of the slopes by mixing each distribution with its term's y. The
// divergence is convex, and χ² is a squared length: each gives a bound.
func (d *jointDual) Gap(share float64, r Remainder) float64 {
	f := d.f
	if 2*(d.longest+r.Longest) > 1 { // A probability might be negative.
		return math.Inf(1)
	}
	length := d.energy + r.Length + math.Sqrt(f.now.meanCurvature)*f.zError()
	if share == 1 {
		return length * length
	}
	if d.pearson == 0 {
		d.pearson = f.now.Pearson()
	}
	gap := length*length + (1-share)*max(f.Value()-d.floor, 0)
	if mixed := length + (1-share)*math.Sqrt(d.pearson); mixed*mixed < gap {
		return mixed * mixed
	}
	return gap
}

func (d *jointDual) IsNull(which []int, step []float64) bool {
	d.Try(which, step)
	var size float64
	for k, j := range which {
		_, column := d.f.A.Split(j)
		size = math.Hypot(size, step[k]*math.Hypot(d.f.A.Norm[j]/math.Sqrt(d.f.totalWeight), d.f.A.Base.Mean(column)))
	}
	// These are the largest differences of two entries, where size is that of a typical one.
	const overTypical = 8
	fall, rise := d.f.Likelihood.Extremes(d.image, nil)
	return max(fall, rise) <= overTypical*design.DependentWithin*size
}
