package family

import (
	"iter"
	"math"
	"slices"

	"github.com/twometric/twometric/engine/internal/kernel"
)

// block is how many samples are scored at a time, within the first-level cache.
const block = 512

var ones, zeros = slices.Repeat([]float64{1}, block), make([]float64, block)

// Scores say how well predictions fit. One that has no meaning is not finite.
type Scores struct {
	MeanLoss, DevianceExplained, R2, Accuracy, AUC, Concordance float64
	// MeanSquaredError is on the target's scale.
	MeanSquaredError float64
}

// LossAlone returns the scores of which only the mean loss is known.
func LossAlone(meanLoss float64) Scores {
	none := math.NaN()
	return Scores{MeanLoss: meanLoss, DevianceExplained: none, R2: none, Accuracy: none, AUC: none, Concordance: none, MeanSquaredError: none}
}

// Data is what predictions are scored against.
type Data struct {
	// Observed are the targets as given, and B those that the family takes.
	Observed, B []float64
	// Weights is nil for ones. Offset is nil for none, or if B has taken it up.
	Weights, Offset []float64
	// Intercept gives one to the null model, which otherwise predicts the offset.
	Intercept bool
	// NullLoss is that model's, or NaN for the scorer to find it.
	NullLoss float64
}

// Scorer scores any number of predictions of the same data.
type Scorer struct {
	data     Data
	family   Family
	baseline Baseline
	ranking  Ranking
	room     []float64 // four blocks
}

// Reset takes other data, and reuses the memory.
func (s *Scorer) Reset(f Family, data Data) {
	s.family, s.data = f, data
	if size := 4 * min(block, len(data.B)); len(s.room) < size {
		s.room = make([]float64, size)
	}
	if _, ok := f.(Classifier); ok {
		s.ranking.Reset(data.B, data.Weights)
	}
	s.findBaseline()
}

// Baseline is that of the data.
func (s *Scorer) Baseline() Baseline { return s.baseline }

// Totals are weighted sums over the samples, which a solve has at hand. SlopeSquares counts only if the SlopeIsError.
type Totals struct{ Loss, SlopeSquares float64 }

// Score takes the samples' arguments z, and their totals. A Quadratic family reads no z.
func (s *Scorer) Score(z []float64, totals Totals) Scores {
	scores := LossAlone(totals.Loss / s.baseline.Weight)
	if _, ok := s.family.(Classifier); ok {
		scores.Accuracy, scores.AUC = s.ranking.Score(z)
	} else {
		scores.MeanSquaredError = s.squaredError(z, totals) / s.baseline.Weight
	}
	return s.baseline.Relate(scores)
}

// Totals evaluates the samples at z.
func (s *Scorer) Totals(z []float64) (totals Totals) {
	for at, w := range s.blocks() {
		t := s.evaluate(z[at:][:len(w)], at, w)
		totals.Loss += kernel.Dot(w, t.Value)
		if s.family.Traits().SlopeIsError {
			totals.SlopeSquares += kernel.WeightedDistance(w, t.Slope, zeros[:len(w)])
		}
	}
	return totals
}

// evaluate fills the first three spare blocks.
func (s *Scorer) evaluate(z []float64, at int, w []float64) Terms {
	t := Terms{s.spare(0, w), s.spare(1, w), s.spare(2, w)}
	s.family.Evaluate(z, s.data.B[at:][:len(w)], t)
	s.clearUnweighted(w, t.Value, t.Slope, t.Curvature)
	return t
}

// clearUnweighted keeps an overflow in a row of weight 0 out of the sums.
func (s *Scorer) clearUnweighted(w []float64, vectors ...[]float64) {
	if s.data.Weights == nil {
		return
	}
	for i, weight := range w {
		for k := 0; weight == 0 && k < len(vectors); k++ {
			vectors[k][i] = 0
		}
	}
}

func (s *Scorer) squaredError(z []float64, totals Totals) (sum float64) {
	traits := s.family.Traits()
	switch {
	case traits.Quadratic:
		return 2 * max(totals.Loss, 0)
	case traits.SlopeIsError:
		return totals.SlopeSquares
	}
	for at, w := range s.blocks() {
		predicted, observed := s.spare(0, w), zeros[:len(w)]
		if !traits.OfResidual {
			observed = s.data.B[at:][:len(w)]
		}
		s.family.Mean(predicted, z[at:][:len(w)])
		s.clearUnweighted(w, predicted)
		sum += kernel.WeightedDistance(w, predicted, observed)
	}
	return sum
}

// blocks yields the first row of each block, and its weights.
func (s *Scorer) blocks() iter.Seq2[int, []float64] {
	return func(yield func(int, []float64) bool) {
		for at := 0; at < len(s.data.B); at += block {
			w := ones[:min(block, len(s.data.B)-at)]
			if s.data.Weights != nil {
				w = s.data.Weights[at:][:len(w)]
			}
			if !yield(at, w) {
				return
			}
		}
	}
}

// spare is scratch block k, as long as w.
func (s *Scorer) spare(k int, w []float64) []float64 { return s.room[k*len(s.room)/4:][:len(w)] }
