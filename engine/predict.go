package engine

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/twometric/twometric/engine/internal/family"
)

// Samples are rows to predict.
type Samples struct {
	// A has a column for each of the model's features.
	A *Matrix `api:"A"`
	// FeatureNames, if not nil, names the columns of A. If the model has names
	// too, they are matched by name, and A may have other columns besides.
	FeatureNames []string `api:"-"`
	// B has any targets to score against, with NaN where one is unknown. For a
	// loss with classes, any other value that is none of them counts as predicted wrongly.
	B []float64 `api:",nullable"`
	// SampleWeights weigh the scores, and are all 1 by default.
	SampleWeights []float64
	// Offset is needed if the fit had one.
	Offset []float64
	// Exposure is needed if the fit had one.
	Exposure []float64
	// Events is for Cox, whose scores need it beside b.
	Events []float64 `as:"EventList"`
	// Unseen lists, by the place of a categorical column in the model's Encoding, the rows whose level
	// the fit never saw. They get the mean of the levels' effects. [Model.PredictTable] finds them.
	Unseen map[int][]int32 `api:"-"`
	// By is for a model with groups: each row's place in [Model.By], or -1 if it is in none of them.
	By []int32 `api:"-"`
}

// Prediction is what a model makes of some rows.
type Prediction struct {
	// Warnings are sentences about things that a person should look at.
	Warnings []string `api:",omitempty"`
	// Scores is nil without targets.
	Scores *Scores `api:",omitempty"`
	// Classes are the model's.
	Classes []float64 `api:",omitempty" as:"Classes"`
	// Labels, if not nil, has the text of each class. The classes are then 0, 1 and so on.
	Labels []string `api:"-"`
	// Values has one for each row, on the target's scale: the mean, the fitted quantile, the likeliest of Classes, or for Cox
	// the risk relative to the mean of the training rows. A mean that overflows is no finite number, and
	// neither is that of a row whose group has no fit.
	//
	// The first is +Inf, and the second NaN.
	Values []float64 `api:"predictions" as:"Predictions"`
	// Probabilities has, for each row, one for each of Classes.
	//
	// The rows lie one after another.
	Probabilities []float64 `api:",omitempty" as:"Probabilities"`
}

// Predict applies the model to the samples. It returns an [*InputError], or that
// of ctx. It changes neither, so concurrent calls may share them.
func (m *Model) Predict(ctx context.Context, s Samples) (*Prediction, error) {
	if err := m.check(); err != nil {
		return nil, err
	}
	p := m.problem()
	p.A, p.Offset, p.Exposure = s.A, s.Offset, s.Exposure
	if err := m.checkSamples(p, s); err != nil {
		return nil, err
	}
	z, unfitted, err := m.link(ctx, s)
	if err != nil {
		return nil, err
	}
	prediction := m.respond(p.exposedPredictors(z))
	s.B = prediction.leaveOut(unfitted, s.B)
	if m.Status != Converged && m.Status != "" {
		prediction.warnf("The model is of a fit whose status was %.40s, not converged.", m.Status)
	}
	if s.B != nil && m.hasCommonLoss() {
		prediction.score(ctx, p, s, z)
	} else if s.B != nil {
		prediction.warnf("There are no scores, because each group has its own baseline hazard or loss scale.")
	}
	return prediction, nil
}

func (p *Prediction) warnf(format string, args ...any) {
	p.Warnings = append(p.Warnings, fmt.Sprintf(format, args...))
}

func (m *Model) checkSamples(p *Problem, s Samples) error {
	var columns Encoding
	if m.Encoding != nil {
		columns = *m.Encoding
	}
	switch {
	case s.A == nil:
		return invalid("A", "A is missing; expected the rows to predict")
	case s.FeatureNames != nil && len(s.FeatureNames) != s.A.cols:
		return invalid("feature_names", "feature_names has %d entries; expected %d, one for each column of A", len(s.FeatureNames), s.A.cols)
	case s.B != nil && len(s.B) != s.A.rows:
		return invalid("b", "b has %d entries; expected %d, one for each row of A", len(s.B), s.A.rows)
	case s.Events != nil && !m.family().Traits().Survival:
		return invalid("events", "events is given, but the loss %s has none", m.Loss)
	case s.Events != nil && len(s.Events) != s.A.rows:
		return invalid("events", "events has %d entries; expected %d, one for each row of A", len(s.Events), s.A.rows)
	case m.NeedsOffset && s.Offset == nil:
		return missingInput("offset", columns.Offset)
	case m.NeedsExposure && s.Exposure == nil:
		return missingInput("exposure", columns.Exposure)
	}
	if err := p.checkTakesExposure(); err != nil && !m.NeedsExposure {
		return err
	}
	if i := slices.IndexFunc(s.B, func(b float64) bool { return math.IsInf(b, 0) }); i >= 0 {
		return invalid("b", "b[%d] is %v; expected a finite number", i, s.B[i])
	}
	return cmp.Or(
		checkVector("sample_weights", s.SampleWeights, s.A.rows, "row of A"),
		checkNonNegatives("sample_weights", s.SampleWeights),
		p.checkOffsets(),
		checkEvents(s.Events),
		m.checkUnseen(s),
		m.checkSampleGroups(s),
	)
}

func missingInput(field, column string) error {
	if column != "" {
		return invalid(field, "%s is missing, but the model was fitted with one; expected the column %.60q, or %s with a number for each row", field, column, field)
	}
	return invalid(field, "%s is missing, but the model was fitted with one; expected a number for each row", field)
}

// exposedPredictors returns z with the offsets. Without any exposure, a rate's logarithm is −Inf.
func (p *Problem) exposedPredictors(z []float64) []float64 {
	offsets := p.offsets()
	if offsets == nil {
		return z
	}
	sum := floats.AddTo(make([]float64, len(z)), z, offsets)
	for i, exposure := range p.Exposure {
		if exposure == 0 {
			sum[i] = math.Inf(-1)
		}
	}
	return sum
}

// respond undoes the link.
func (m *Model) respond(z []float64) *Prediction {
	rows, count := len(z)/len(m.parts()), len(m.Classes)
	p := &Prediction{Values: make([]float64, rows), Classes: m.Classes, Labels: m.labels()}
	if count == 0 {
		m.family().(family.Linked).Mean(p.Values, z)
		if i := firstNonFinite(p.Values); i >= 0 {
			p.warnf("Some predictions overflow, the first in row %d. Those rows are far from any that the model was fitted to.", i)
		}
		return p
	}
	p.Probabilities = make([]float64, count*rows)
	classifier, hasOneArgument := m.family().(family.Classifier)
	for i := range rows {
		row := p.Probabilities[i*count:][:count]
		if hasOneArgument {
			p.Values[i] = m.Classes[classifier.Classify(row, z[i])]
			continue
		}
		for k := range row {
			row[k] = z[k*rows+i]
		}
		p.Values[i] = m.Classes[family.Softmax(row)]
	}
	return p
}
