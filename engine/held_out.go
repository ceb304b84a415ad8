package engine

import (
	"math"
	"slices"

	"github.com/twometric/twometric/engine/internal/family"
	"github.com/twometric/twometric/engine/internal/scratch"
	"github.com/twometric/twometric/engine/internal/smooth"
)

// A foldScorer scores a fit's current point on the rows that it left out. A score without a meaning is NaN.
type foldScorer func() (family.Scores, error)

// rowScorer scores held-out rows under a separable loss.
type rowScorer struct {
	family.Scorer
	which []int
	z     []float64
}

func newRowScorer(loss family.Family, rows heldOutRows) *rowScorer {
	s, b := &rowScorer{which: rows.which}, scratch.Pack(nil, rows.allTargets, rows.which)
	// A fold's own baseline is of no use, since the folds are pooled.
	s.Reset(loss, family.Data{Observed: b, B: b, Weights: rows.weights})
	return s
}

func (s *rowScorer) scoreAt(linear *smooth.Linear) family.Scores {
	s.z = scratch.Pack(s.z, linear.Z(), s.which)
	return s.Score(s.z, s.Totals(s.z))
}

func (s *separableRows) foldScorer(_ *fit, rows heldOutRows) (foldScorer, float64) {
	scorer := newRowScorer(s.linear.Family, rows)
	return func() (family.Scores, error) { return scorer.scoreAt(s.linear), nil }, 0
}

// foldScorer uses the held-out rows' moments for as long as they give the loss enough digits.
func (m *momentRows) foldScorer(f *fit, rows heldOutRows) (foldScorer, float64) {
	scorer := newRowScorer(m.linear.Family, rows)
	return func() (family.Scores, error) {
		if m.data == nil {
			loss, doubt := rows.moments.Loss(f.f.X, m.intercept(f))
			if doubt <= f.options.foldSettings().RoughTol*loss/10 {
				return scorer.Score(nil, family.Totals{Loss: loss}), nil
			}
			if err := m.returnToData(f); err != nil {
				return family.Scores{}, err
			}
		}
		return scorer.scoreAt(m.data.linear), nil
	}, 0
}

// foldScorer takes the rows' loss to be what they add to half the deviance of the training
// rows, which gives a partial likelihood whole risk sets (Verweij and van Houwelingen, 1993).
func (r *jointRows) foldScorer(f *fit, rows heldOutRows) (score foldScorer, nullLoss float64) {
	p := f.problem
	bind := func(weights []float64) family.Likelihood {
		scratch.Unpack(weights, rows.weights, rows.which)
		return p.family().(family.Joint).Bind(f.team, p.likelihoodRows(weights))
	}
	both, alone := bind(slices.Clone(r.joint.W)), bind(make([]float64, len(r.joint.W)))
	state, floor := both.NewState(), both.Floor()-r.joint.Likelihood.Floor()
	added := func(z []float64, trainingLoss float64) float64 {
		state.Evaluate(z)
		return (state.Sums().Value - trainingLoss - floor) / rows.weight
	}
	if p.Events != nil {
		nullLoss = added(p.nullPredictors(both), r.nullLoss)
	}
	return func() (family.Scores, error) {
		scores := family.LossAlone(added(r.joint.Z(), r.joint.Value()))
		alone.Rank(r.joint.Z(), &scores)
		return scores, nil
	}, nullLoss
}

// heldOutBaseline is that of the folds' rows together, and the shift that puts their mean loss on the scale of a fit's own.
//
// A partial likelihood grows faster than its rows, so what a fold adds to it is more than its share.
// That excess hardly depends on x, and the shift takes it away: without features, both losses are then the same.
func (cv *crossValidation) heldOutBaseline(runs []*foldRun) (base family.Baseline, shift float64) {
	p := cv.problem
	if p.Events != nil {
		base = p.baseline(cv.team, p.SampleWeights)
		null, _ := meanOfFolds(runs, func(run *foldRun) float64 { return run.NullLoss })
		return base, base.Null/base.Weight - null
	}
	isScored := make([]bool, len(cv.split.labels))
	for _, run := range runs {
		isScored[run.place] = true
	}
	weights := make([]float64, len(p.B))
	for i := range weights {
		if w := entry(p.SampleWeights, i, 1); w > 0 && isScored[cv.split.groupOf(i)] {
			weights[i] = w
		}
	}
	return p.baseline(cv.team, weights), 0
}

// addHeldOut completes the curve with the scores at its γ number g. Those that compare pairs of
// rows are means over the folds that have a pair, and the others are of all the folds' rows together.
func (cv *crossValidation) addHeldOut(curve *CVResult, g int) {
	runs := cv.scored(cv.runs)
	base, shift := cv.heldOutBaseline(runs)
	for k := range curve.MeanLoss {
		curve.MeanLoss[k] += shift
	}
	if curve.Measure == MeasureLoss {
		copy(curve.Scores, curve.MeanLoss)
	}
	mean := func(score func(family.Scores) float64) float64 {
		value := func(run *foldRun) float64 { return score(run.HeldOut[g]) }
		having := slices.DeleteFunc(slices.Clone(cv.runs), func(run *foldRun) bool { return math.IsNaN(value(run)) })
		mean, _ := meanOfFolds(cv.scored(having), value)
		return mean
	}
	curve.HeldOut = newScores(base.Relate(family.Scores{
		MeanLoss: curve.MeanLoss[g], MeanSquaredError: mean(func(s family.Scores) float64 { return s.MeanSquaredError }),
		Accuracy: mean(MeasureAccuracy.of), AUC: mean(MeasureAUC.of), Concordance: mean(MeasureConcordance.of),
	}))
}
