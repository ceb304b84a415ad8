package engine

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/twometric/twometric/engine/internal/family"
	"github.com/twometric/twometric/engine/internal/team"
)

// score compares the linear predictors z, which lack their offsets, with the targets. It
// overwrites z. Bad targets cost the scores, but not the predictions.
func (p *Prediction) score(ctx context.Context, given *Problem, s Samples, z []float64) {
	var unseen float64
	given.B, given.SampleWeights, unseen = p.knownTargets(s)
	// With the classes at its end, a b of one class is encoded as the fit's was.
	targets := family.Targets{Name: "b", B: slices.Concat(given.B, p.Classes), Weights: slices.Concat(given.exposedWeights(), make([]float64, len(p.Classes)))}
	switch err := cmp.Or(given.family().Check(targets), given.checkRates("b", given.B)); {
	case slices.Max(targets.Weights) == 0 && unseen > 0:
		p.Scores = &Scores{MeanLoss: math.NaN(), Accuracy: new(0.0)}
	case slices.Max(targets.Weights) == 0:
		p.warnf("There are no scores, because no row has both a target and any sample weight.")
	case err != nil:
		p.warnf("There are no scores, because %v.", err)
	case given.family().Traits().Survival && s.Events == nil:
		p.warnf("There are no scores, because events is missing.")
	default:
		p.scoreKnown(ctx, given.restated(), s.Events, z)
		if p.Scores != nil && unseen > 0 {
			known := floats.Sum(targets.Weights)
			*p.Scores.Accuracy *= known / (known + unseen)
		}
	}
}

// scoreKnown scores valid targets, as a fit to them would.
func (p *Prediction) scoreKnown(ctx context.Context, problem Problem, events, z []float64) {
	if offsets := problem.offsets(); offsets != nil {
		floats.Add(z, offsets)
	}
	b := problem.targets(slices.Concat(problem.B, p.Classes))[:len(problem.B)]
	switch loss := problem.family().(type) {
	case family.Family:
		p.Scores = scoreRows(loss, &problem, family.Data{Observed: problem.B, B: b, Weights: problem.SampleWeights}, z)
	case family.Joint:
		p.Scores = scoreJointly(ctx, loss, &problem, family.Rows{B: b, Weights: problem.SampleWeights, Events: events, Width: len(z) / len(b)}, z)
	}
	if p.Scores == nil {
		p.warnf("There are no scores, because the loss overflows.")
	}
}

func scoreRows(loss family.Family, problem *Problem, data family.Data, z []float64) *Scores {
	if loss.Traits().OfResidual {
		floats.Sub(z, data.Observed)
	}
	data.Offset, data.Intercept, data.NullLoss = problem.linkOffsets(), problem.Intercept, math.NaN()
	var scorer family.Scorer
	scorer.Reset(loss, data)
	return newScores(scorer.Score(z, scorer.Totals(z)))
}

func scoreJointly(ctx context.Context, loss family.Joint, problem *Problem, rows family.Rows, z []float64) *Scores {
	t := team.Join(ctx, 0)
	defer t.Leave()
	likelihood := loss.Bind(t, rows)
	state := likelihood.NewState()
	value := func(z []float64) float64 {
		state.Evaluate(z)
		return state.Sums().Value
	}
	return newScores(family.ScoreJointly(likelihood, z, value(z), value(problem.nullPredictors(likelihood)), floats.Sum(rows.Weights)))
}

// knownTargets gives the weight 0, and a harmless stand-in, to a row whose target is missing or
// is none of the model's classes. unseen is the weight of the latter.
func (p *Prediction) knownTargets(s Samples) (b, weights []float64, unseen float64) {
	b, weights = slices.Clone(s.B), make([]float64, len(s.B))
	var missing, strangers int
	for i, v := range b {
		switch w := entry(s.SampleWeights, i, 1); {
		case math.IsNaN(v + entry(s.Events, i, 0)):
			b[i], missing = entry(p.Classes, 0, 0), missing+1
		case p.Classes != nil && !slices.Contains(p.Classes, v):
			b[i], strangers, unseen = p.Classes[0], strangers+1, unseen+w
		default:
			weights[i] = w
		}
	}
	if 0 < missing && missing < len(b) {
		p.warnf("The scores leave out %d of %d rows, whose target is missing.", missing, len(b))
	}
	if strangers > 0 {
		p.warnf("In %d of %d rows the target is none of the model's classes. The accuracy counts those as wrong, and the other scores leave them out.", strangers, len(b))
	}
	return b, weights, unseen
}
