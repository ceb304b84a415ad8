package smooth

import (
	"math"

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

// sweep is the state of evaluate, kept here so that it does not allocate.
type sweep struct {
	stepping bool
	partial  []sums
	part     func(int)
}

func (l *Linear) evaluate(stepping bool) (change float64) {
	parts := l.team.Parts(sampleWork * len(l.W))
	l.sweep.stepping, l.sweep.partial = stepping, append(l.sweep.partial[:0], make([]sums, parts)...)
	l.team.Run(parts, l.sweep.part)
	var total sums
	for _, s := range l.sweep.partial {
		total.add(s)
	}
	e := &l.tried
	e.value, e.slopeSize, e.meanCurvature, e.longestMove = total.value, math.Sqrt(total.slopeSquares), total.curvatureSum/l.totalWeight, total.longestMove
	if l.hinge != nil { // With every sample flat, the gradient would have no scale.
		e.meanCurvature = max(e.meanCurvature, leastHingeCurvature)
	}
	return total.change
}

// SlopeSquares is the weighted sum of the samples' squared slopes.
func (l *Linear) SlopeSquares() float64 { return l.now.slopeSize * l.now.slopeSize }

func (l *Linear) unseen([]float64) []float64 { return nil }

func (l *Linear) swap() { l.terms, l.triedTerms = l.triedTerms, l.terms }

func (l *Linear) slopeDistance() float64 {
	return math.Sqrt(kernel.WeightedDistance(l.W, l.terms.Slope, l.triedTerms.Slope))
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
	w, z, t, residual := l.W[from:to], l.tried.z[from:to], l.triedTerms.Slice(from, to), l.tried.residual[from:to]
	if l.Survey.Weights == nil {
		w = l.W[:len(w)] // These ones are in the cache.
	}
	if l.sweep.stepping {
		kernel.Add(z, l.now.z[from:to], l.dz[from:to])
	}
	l.Family.Evaluate(z, l.B[from:to], t)
	s.value, s.slopeSquares, s.curvatureSum = kernel.Weigh(residual, w, t.Value, t.Slope, t.Curvature)
	if l.sweep.stepping {
		old := l.terms.Slice(from, to)
		s.change, s.longestMove = kernel.Change(w, l.dz[from:to], l.now.z[from:to], t.Value, old.Value, old.Slope, old.Curvature)
	}
	return s
}
