package engine

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/twometric/twometric/engine/internal/family"
	"github.com/twometric/twometric/engine/internal/team"
)

// score compares z, which it overwrites, with the targets. Bad ones cost the
// scores, but not the predictions.
func (p *Prediction) score(ctx context.Context, problem *Problem, s Samples, z []float64) {
	observed, weights := p.knownTargets(s)
	if slices.Max(weights) == 0 {
		p.warnf("There are no scores, because no row has both a target and any sample weight.")
		return
	}
	// With the classes at its end, a b of one class is encoded as the fit's was.
	labelled, labelledWeights := slices.Concat(observed, p.Classes), slices.Concat(weights, make([]float64, len(p.Classes)))
	if err := problem.family().Check(family.Targets{Name: "b", B: labelled, Weights: labelledWeights}); err != nil {
		p.warnf("There are no scores, because %v.", err)
		return
	}
	b := problem.targets(labelled)[:len(observed)]
	switch loss := problem.family().(type) {
	case family.Family:
		p.Scores = scoreRows(loss, problem, family.Data{Observed: observed, B: b, Weights: weights}, z)
	case family.Joint:
		if loss.Traits().Survival && s.Events == nil {
			p.warnf("There are no scores, because events is missing.")
			return
		}
		p.Scores = scoreJointly(ctx, loss, problem, family.Rows{B: b, Weights: weights, Events: s.Events, Width: len(z) / len(b)}, z)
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
	return newScores(scorer.Score(z, scorer.Loss(z)))
}

func scoreJointly(ctx context.Context, loss family.Joint, problem *Problem, rows family.Rows, z []float64) *Scores {
	t := team.Join(ctx, 0)
	defer t.Leave()
	likelihood, null := loss.Bind(t, rows), make([]float64, len(z))
	copy(null, problem.offsets())
	for k, level := range nullIntercepts(likelihood, problem.Intercept) {
		floats.AddConst(level, null[k*len(rows.B):][:len(rows.B)])
	}
	state := likelihood.NewState()
	value := func(z []float64) float64 {
		state.Evaluate(z)
		return state.Sums().Value
	}
	return newScores(family.ScoreJointly(likelihood, z, value(z), value(null), floats.Sum(rows.Weights)))
}

// knownTargets gives a row whose target is unknown the weight 0, and a harmless stand-in.
func (p *Prediction) knownTargets(s Samples) (b, weights []float64) {
	b, weights = slices.Clone(s.B), make([]float64, len(s.B))
	unknown := 0
	for i, v := range b {
		if !math.IsNaN(v+entry(s.Events, i, 0)) && (p.Classes == nil || slices.Contains(p.Classes, v)) {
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
