package engine

import (
	"math"
	"slices"

	"github.com/twometric/twometric/engine/internal/family"
)

// score compares z, which it overwrites, with the targets. Bad ones cost the
// scores, but not the predictions.
func (p *Prediction) score(problem *Problem, s Samples, z []float64) {
	loss := problem.family()
	observed, weights := p.knownTargets(s)
	if slices.Max(weights) == 0 {
		p.warnf("There are no scores, because no row has both a target and any sample weight.")
		return
	}
	if err := loss.Check(family.Targets{Name: "b", B: observed, Weights: weights}); err != nil {
		p.warnf("There are no scores, because %v.", err)
		return
	}
	// With the classes at its end, a b of one class is encoded as the fit's was.
	b := problem.targets(slices.Concat(observed, p.Classes))[:len(observed)]
	if loss.Traits().OfResidual {
		for i := range z {
			z[i] -= observed[i]
		}
	}
	var scorer family.Scorer
	scorer.Reset(loss, family.Data{
		Observed: observed, B: b, Weights: weights, Offset: problem.linkOffsets(), Intercept: problem.Intercept, NullLoss: math.NaN(),
	})
	p.Scores = newScores(scorer.Score(z, scorer.Loss(z)))
	if p.Scores == nil {
		p.warnf("There are no scores, because the loss overflows.")
	}
}

// knownTargets gives a row whose target is unknown the weight 0, and a harmless stand-in.
func (p *Prediction) knownTargets(s Samples) (b, weights []float64) {
	b, weights = slices.Clone(s.B), make([]float64, len(s.B))
	unknown := 0
	for i, v := range b {
		if !math.IsNaN(v) && (p.Classes == nil || slices.Contains(p.Classes, v)) {
			weights[i] = entry(s.SampleWeights, i, 1)
			continue
		}
		b[i] = entry(p.Classes, 0, 0)
		unknown++
	}
	switch {
	case unknown == 0 || unknown == len(b):
	case p.Classes == nil:
		p.warnf("The scores leave out %d of %d rows, whose target is missing.", unknown, len(b))
	default:
		p.warnf("The scores leave out %d of %d rows, whose target is missing or is none of the model's classes.", unknown, len(b))
	}
	return b, weights
}
