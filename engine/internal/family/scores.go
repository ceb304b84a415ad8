package family

import (
	"iter"
	"math"
	"slices"

	"github.com/twometric/twometric/engine/internal/compensated"
	"github.com/twometric/twometric/engine/internal/kernel"
)

// block is how many samples are scored at a time, within the first-level cache.
const block = 512

var ones, zeros = slices.Repeat([]float64{1}, block), make([]float64, block)

// Scores say how well predictions fit. One that has no meaning is not finite.
type Scores struct{ MeanLoss, DevianceExplained, R2, Accuracy, AUC, Concordance float64 }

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
	data   Data
	family Family
	// weight is the total. least is the loss of a perfect fit, and spread the
	// targets' sum of squares about their mean.
	weight, least, spread float64
	ranking               Ranking
	room                  []float64 // four blocks
}

// Reset takes other data, and reuses the memory.
func (s *Scorer) Reset(f Family, data Data) {
	s.family, s.data, s.weight, s.least = f, data, float64(len(data.B)), 0
	if size := 4 * min(block, len(data.B)); len(s.room) < size {
		s.room = make([]float64, size)
	}
	if data.Weights != nil {
		s.weight = kernel.Sum(data.Weights)
	}
	if _, ok := f.(Classifier); ok {
		s.ranking.Reset(data.B, data.Weights)
	} else {
		s.spread = s.targetSpread()
	}
	if floored, ok := f.(Floored); ok {
		for at, w := range s.blocks() {
			floored.Floor(s.spare(0, w), data.B[at:][:len(w)])
			s.least += kernel.Dot(w, s.spare(0, w))
		}
	}
	if math.IsNaN(data.NullLoss) {
		s.data.NullLoss = s.nullLoss()
	}
}

// Score takes the samples' arguments z, and their loss. A Quadratic family reads no z.
func (s *Scorer) Score(z []float64, loss float64) Scores {
	scores := lossScores(loss, s.data.NullLoss, s.least, s.weight)
	if _, ok := s.family.(Classifier); ok {
		scores.Accuracy, scores.AUC = s.ranking.Score(z)
	} else if s.spread > 0 {
		scores.R2 = 1 - s.squaredError(z, loss)/s.spread
	}
	return scores
}

// lossScores are those that the loss gives, beside that of the null model and the least possible.
func lossScores(loss, null, least, weight float64) Scores {
	// A null deviance within this share of its terms is rounding error.
	const noDeviance = 1e-13
	none := math.NaN()
	scores := Scores{MeanLoss: loss / weight, DevianceExplained: none, R2: none, Accuracy: none, AUC: none, Concordance: none}
	if null-least > noDeviance*math.Abs(least) {
		scores.DevianceExplained = 1 - max(loss-least, 0)/(null-least)
	}
	return scores
}

// Loss is the weighted sum of the samples' losses at z.
func (s *Scorer) Loss(z []float64) (sum float64) {
	for at, w := range s.blocks() {
		sum += kernel.Dot(w, s.evaluate(z[at:][:len(w)], at, w).Value)
	}
	return sum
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

func (s *Scorer) squaredError(z []float64, loss float64) (sum float64) {
	traits := s.family.Traits()
	if traits.Quadratic {
		return 2 * max(loss, 0)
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

// targetSpread is 0 for targets that differ from their mean only by its rounding.
func (s *Scorer) targetSpread() (spread float64) {
	const rounding = 64 * 0x1p-52
	var sum compensated.Sum
	for at, w := range s.blocks() {
		sum = sum.Plus(1, kernel.Dot(w, s.data.Observed[at:][:len(w)]))
	}
	centre, centres := sum.Value()/s.weight, s.room[:len(s.room)/4]
	for i := range centres {
		centres[i] = centre
	}
	for at, w := range s.blocks() {
		spread += kernel.WeightedDistance(w, s.data.Observed[at:][:len(w)], centres[:len(w)])
	}
	if math.Sqrt(spread/s.weight) <= rounding*math.Abs(centre) {
		return 0
	}
	return spread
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
