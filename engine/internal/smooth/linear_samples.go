package smooth

import (
	"github.com/twometric/twometric/engine/internal/family"
	"github.com/twometric/twometric/engine/internal/kernel"
	"github.com/twometric/twometric/engine/internal/team"
)

const (
	// sampleWork is the cost of one sample's loss, in multiply-adds.
	sampleWork = 24
	// sampleSeconds is its share of a step.
	sampleSeconds = 4e-9
	// sampleBlock samples fit the first-level cache, and are summed apart so
	// that rounding error grows slowly with their number.
	sampleBlock = 512
	// leastHingeCurvature is the mean curvature of a hinged loss with hardly a sample inside its margin.
	leastHingeCurvature = 0.01
)

// Samples is the state of every sample at one point.
type Samples struct {
	family.Terms
	Z        []float64
	residual []float64 // wᵢ·ℓ′ᵢ, so that the gradient is Aᵀ·residual
	sums
	meanCurvature float64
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

func newSamples(t *team.Team, m int, isWeighted bool) *Samples {
	vector := func() []float64 { return team.Take[float64](t, m) }
	s := &Samples{Terms: family.Terms{Value: vector(), Slope: vector(), Curvature: vector()}, Z: vector()}
	s.residual = s.Slope
	if isWeighted {
		s.residual = vector()
	}
	return s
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
	l.tried.meanCurvature = l.tried.curvatureSum / l.totalWeight
	if l.hinge != nil { // With every sample flat, the gradient would have no scale.
		l.tried.meanCurvature = max(l.tried.meanCurvature, leastHingeCurvature)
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
	w, z, t, residual := l.W[from:to], l.tried.Z[from:to], l.tried.Slice(from, to), l.tried.residual[from:to]
	if l.Survey.Weights == nil {
		w = l.W[:len(w)] // These ones are in the cache.
	}
	if l.sweep.stepping {
		kernel.Add(z, l.now.Z[from:to], l.dz[from:to])
	}
	l.Family.Evaluate(z, l.B[from:to], t)
	s.value, s.slopeSquares, s.curvatureSum = kernel.Weigh(residual, w, t.Value, t.Slope, t.Curvature)
	if l.sweep.stepping {
		old := l.now.Slice(from, to)
		s.change, s.longestMove = kernel.Change(w, l.dz[from:to], l.now.Z[from:to], t.Value, old.Value, old.Slope, old.Curvature)
	}
	return s
}
