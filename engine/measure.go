package engine

import (
	"slices"

	"github.com/twometric/twometric/engine/internal/family"
	"github.com/twometric/twometric/engine/internal/scratch"
)

// Measure is what a cross-validation chooses γ by.
type Measure string

// The measures, each of the held-out rows.
const (
	MeasureLoss     Measure = "loss"     // the least Scores.MeanLoss
	MeasureAUC      Measure = "auc"      // the greatest Scores.AUC
	MeasureAccuracy Measure = "accuracy" // the greatest Scores.Accuracy

	MeasureConcordance Measure = "concordance" // the greatest Scores.Concordance
)

func (cv *CV) isByClasses() bool { return cv.Measure == MeasureAUC || cv.Measure == MeasureAccuracy }

func (p *Problem) checkMeasure(split folds) error {
	switch measure := p.CV.Measure; {
	case measure == "" || measure == MeasureLoss:
		return nil
	case !p.CV.isByClasses():
		return invalid("cv.measure", "cv.measure is %q; expected loss, auc or accuracy", measure)
	case !p.hasClasses():
		return invalid("cv.measure", "cv.measure is %s, which needs a loss with classes, such as logistic; leave it out to choose gamma by the held-out loss", measure)
	case measure == MeasureAccuracy:
		return nil
	}
	homes, mixed := p.classHomes(split), 0
	for k := split.first(); k < len(split.labels); k++ {
		if homes[0][k] && homes[1][k] {
			mixed++
		}
	}
	if mixed < 2 {
		return invalid("cv.measure", "cv.measure is auc, but %d of the folds hold both classes; expected at least two, so use fewer folds, or measure loss or accuracy", mixed)
	}
	return nil
}

// classHomes says, for the least label and for the greatest, which folds hold it with any weight.
func (p *Problem) classHomes(split folds) (homes [2][]bool) {
	for c, class := range []float64{slices.Min(p.B), slices.Max(p.B)} {
		homes[c] = make([]bool, len(split.labels))
		for i, b := range p.B {
			if b == class && entry(p.SampleWeights, i, 1) > 0 {
				homes[c][split.groupOf(i)] = true
			}
		}
	}
	return homes
}

// heldOutMeasure returns a function that measures a fit on some rows, given their
// mean loss. The AUC of rows of one class is NaN.
func (cv *CV) heldOutMeasure(f *fit, rows heldOutRows) func(meanLoss float64) float64 {
	if !cv.isByClasses() {
		return func(meanLoss float64) float64 { return meanLoss }
	}
	packed := scratch.Pack(nil, f.linear.B, rows.which)
	var ranking family.Ranking
	ranking.Reset(packed, rows.weights)
	return func(float64) float64 {
		accuracy, auc := ranking.Score(scratch.Pack(packed, f.linear.Samples().Z, rows.which))
		if cv.Measure == MeasureAUC {
			return auc
		}
		return accuracy
	}
}
