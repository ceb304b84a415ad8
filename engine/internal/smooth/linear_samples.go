package smooth

import (
	"math"

	"github.com/twometric/twometric/engine/internal/family"
	"github.com/twometric/twometric/engine/internal/team"
)

const (
	// sampleWork is the cost of one sample's loss, in multiply-adds.
	sampleWork = 24
	// sampleSeconds is its share of a step.
	sampleSeconds = 10e-9
	// sampleBlock samples fit the first-level cache, and are summed apart so
	// that rounding error grows slowly with their number.
	sampleBlock = 512
)

// Samples is the state of every sample at one point.
type Samples struct {
	family.Terms
	Z        []float64
	residual []float64 // wᵢ·ℓ′ᵢ, so that the gradient is Aᵀ·residual
	sums
}

// sums are weighted sums over samples.
type sums struct {
	value, slopeSquares, curvatureSum float64
	// Of a step: the loss's change, and the largest |dz|.
	change, longestMove float64
}

func (s *sums) add(other sums) {
	s.value += other.value
	s.change += other.change
	s.longestMove = max(s.longestMove, other.longestMove)
	s.slopeSquares += other.slopeSquares
	s.curvatureSum += other.curvatureSum
}

func newSamples(t *team.Team, m int) *Samples {
	vector := func() []float64 { return team.Take[float64](t, m) }
	return &Samples{Terms: family.Terms{Value: vector(), Slope: vector(), Curvature: vector()}, Z: vector(), residual: vector()}
}

// sweep is the state of evaluate, kept here so that it does not allocate.
type sweep struct {
	stepping bool
	partial  []sums
	part     func(int)
}

// evaluate fills the tried samples from their z or, when stepping, from the
// current z plus dz. It then returns the change of the loss.
func (l *Linear) evaluate(stepping bool) float64 {
	parts := l.team.Parts(sampleWork * len(l.W))
	l.sweep.stepping, l.sweep.partial = stepping, append(l.sweep.partial[:0], make([]sums, parts)...)
	l.team.Run(parts, l.sweep.part)
	l.tried.sums = sums{}
	for _, s := range l.sweep.partial {
		l.tried.add(s)
	}
	return l.tried.change
}

func (l *Linear) sweepPart(part int) {
	var total sums
	from, to := team.Share(len(l.W), len(l.sweep.partial), part)
	for ; from < to; from += sampleBlock {
		total.add(l.sweepBlock(from, min(from+sampleBlock, to)))
	}
	l.sweep.partial[part] = total
}

func (l *Linear) sweepBlock(from, to int) (s sums) {
	z, t, residual := l.tried.Z[from:to], l.tried.Slice(from, to), l.tried.residual[from:to]
	if l.sweep.stepping {
		old := l.now.Z[from:to]
		for i, dz := range l.dz[from:to] {
			z[i] = old[i] + dz
		}
	}
	l.Family.Evaluate(z, l.B[from:to], t)
	var value, slopeSquares, curvatureSum float64
	for i, w := range l.W[from:to] {
		if w == 0 { // its loss may have overflowed
			t.Value[i], t.Slope[i], t.Curvature[i] = 0, 0, 0
		}
		residual[i] = w * t.Slope[i]
		value += w * t.Value[i]
		slopeSquares += residual[i] * t.Slope[i]
		curvatureSum += w * math.Abs(t.Curvature[i])
	}
	s = sums{value: value, slopeSquares: slopeSquares, curvatureSum: curvatureSum}
	if l.sweep.stepping {
		s.change, s.longestMove = l.blockChange(from, to)
	}
	return s
}

// blockChange sums each sample's change of loss. A difference of two values
// loses a short step to rounding, so the Taylor polynomial takes its place
// wherever the two agree to within that rounding.
func (l *Linear) blockChange(from, to int) (sum, longest float64) {
	old, z, w, value := l.now.Slice(from, to), l.now.Z[from:to], l.W[from:to], l.tried.Value[from:to]
	for i, dz := range l.dz[from:to] {
		change := value[i] - old.Value[i]
		taylor := dz * (old.Slope[i] + old.Curvature[i]*dz/2)
		if math.Abs(taylor-change) <= 32*epsilon*(math.Abs(old.Value[i])+math.Abs(old.Slope[i]*z[i])) {
			change = taylor
		}
		sum += w[i] * change
		if math.Abs(dz) > longest && w[i] > 0 {
			longest = math.Abs(dz)
		}
	}
	return sum, longest
}
