package interior

import (
	"math"

	"github.com/twometric/twometric/engine/internal/objective"
	"github.com/twometric/twometric/engine/internal/penalty"
	"github.com/twometric/twometric/engine/internal/smooth"
	"github.com/twometric/twometric/engine/internal/team"
)

const (
	// SampleVectors is the memory that a banded loss takes for each sample, in numbers.
	SampleVectors = 15
	// sharpProduct, times the band's half-width squared, tells the rows within it from the rest.
	sharpProduct = 1e-7
)

// A sample's slope u keeps within the band, by its slack to each end.
type sample struct {
	row       int
	z, u      float64
	high, low pair
}

// excess is what the slope would rise by, per unit of curvature, if the prediction stayed.
func (s *sample) excess() float64 { return s.z - s.u - s.high.aim + s.low.aim }

// band is a banded loss. Its slopes are dual variables, and their multipliers primal.
type band struct {
	f    *objective.Objective
	loss smooth.Banded
	smooth.Band
	samples            []sample
	curvature, scratch []float64 // by row
}

func newBand(t *team.Team, f *objective.Objective) *band {
	loss := f.Smooth.(smooth.Banded)
	rows := len(loss.Band().Z)
	return &band{f: f, loss: loss, samples: team.List[sample](t, rows), curvature: team.Make[float64](t, rows), scratch: team.Make[float64](t, rows)}
}

// scale guesses that the predictions move by a fair share of the residuals. A guess
// that is too large costs a step or two, and one too small dozens.
func (b *band) scale(value float64) (first, last, weight float64) {
	// Rounding ends progress at leastFall of the first product.
	const moveShare, leastFall = 0.3, 1e-13
	b.Band = b.loss.Band()
	var count float64
	for _, w := range b.W {
		weight, count = weight+w, count+min(math.Ceil(w), 1)
	}
	first = max(moveShare*value/weight, b.Width*b.Width)
	return first, max(sharpProduct*b.Width*b.Width, leastFall*first), weight / count
}

// margins give each wall a multiplier of the size that the gradient can have.
func (b *band) margins(which []int, _ func(int) penalty.Piece, product float64) func(j int) float64 {
	scale := b.f.Scales(which)
	return func(j int) float64 { return product / scale[j] }
}

func (b *band) start(which []int, move []float64, product float64) {
	b.loss.Image(which, move, b.scratch)
	b.samples = b.samples[:0]
	s := b.Width
	for i, w := range b.W {
		if w == 0 {
			continue
		}
		z := b.Z[i] + b.scratch[i]
		// This u has z = product·(1/(s − u) − 1/(s + u)), and near is s − |u| without cancellation.
		t := math.Abs(z) * s / product
		root := math.Sqrt(1 + t*t)
		near := s * (1 + 1/(root+t)) / (1 + root)
		high, low := centred(near, product), centred(2*s-near, product)
		if z < 0 {
			high, low = low, high
		}
		b.samples = append(b.samples, sample{row: i, z: z, u: math.Copysign(s-near, z), high: high, low: low})
	}
}

func (b *band) weigh() {
	for k := range b.samples {
		s := &b.samples[k]
		b.curvature[s.row] = 1 / (1 + s.high.stiffness() + s.low.stiffness())
	}
	b.loss.SetCurvature(b.curvature)
}

func (b *band) end() { b.loss.SetCurvature(nil) }

func (b *band) gradient(which []int, g []float64) {
	clear(b.scratch)
	for k := range b.samples {
		s := &b.samples[k]
		b.scratch[s.row] = b.W[s.row] * (s.u + b.curvature[s.row]*s.excess())
	}
	b.loss.Dots(which, b.scratch, g)
}

func (b *band) try(which []int, d []float64) (primalHaste, dualHaste float64) {
	b.loss.Image(which, d, b.scratch)
	for k := range b.samples {
		s := &b.samples[k]
		du := b.curvature[s.row] * (s.excess() + b.scratch[s.row])
		s.high.try(-du, &dualHaste, &primalHaste)
		s.low.try(du, &dualHaste, &primalHaste)
	}
	return primalHaste, dualHaste
}

func (b *band) correct(product, trust float64) {
	for k := range b.samples {
		b.samples[k].high.correct(product, trust)
		b.samples[k].low.correct(product, trust)
	}
}

func (b *band) productsAfter(primal, dual float64) (sum float64, count int) {
	for k := range b.samples {
		s := &b.samples[k]
		sum += s.high.productAfter(dual, primal) + s.low.productAfter(dual, primal)
	}
	return sum, 2 * len(b.samples)
}

func (b *band) accept(_ []int, _ []float64, primal, dual float64) {
	for k := range b.samples {
		s := &b.samples[k]
		s.z, s.u = s.z+primal*b.scratch[s.row], s.u+dual*s.low.dSlack
		s.high.accept(dual, primal)
		s.low.accept(dual, primal)
	}
}
