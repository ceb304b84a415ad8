package engine

import (
	"cmp"

	"github.com/twometric/twometric/engine/internal/family"
)

// Model is one fit, with all that it takes to predict from it. Its JSON is a
// versioned file, which every later release reads.
type Model struct {
	// Loss is Squares if empty. LossScale, LossPower, Quantile and Ties are as in [Problem].
	Loss      Loss
	LossScale float64
	LossPower float64
	Quantile  float64
	Ties      Ties

	// X has the coefficients, unless SparseX stands in its place.
	X       []float64
	SparseX *SparseVector
	// Intercept is nil if none was fitted.
	Intercept *float64
	// ByClass stands in place of X for Multinomial. Intercept is then 0 if the classes have theirs.
	ByClass []ClassFit
	// MeanPredictor is for Cox, whose risks are relative to that of this linear predictor.
	MeanPredictor float64
	// By stands in place of the fields above for a fit to each group of rows. Intercept is then 0 if the
	// groups have theirs, and LossScale is 0 if each had its own.
	By []GroupFit
	// Classes are the values of b in ascending order, for a loss with classes.
	Classes []float64
	// NeedsOffset and NeedsExposure mean that the fit had one, so new rows must too.
	NeedsOffset, NeedsExposure bool

	// FeatureNames, if not nil, has a name for each coefficient.
	FeatureNames []string
	// Encoding, if not nil, makes the features from a table's columns.
	Encoding *Encoding

	// Status, Gamma and Warnings are the fit's, for the record.
	Status   Status
	Gamma    float64
	Warnings []string

	isPrepared bool
}

// Prepare does once what each prediction would do again, so that a few rows cost little however large
// the model is. The model must not change afterwards. An error is an [*InputError].
func (m *Model) Prepare() error {
	if err := m.check(); err != nil {
		return err
	}
	if m.isPrepared = true; m.Encoding != nil {
		m.Encoding.encoder().Prepare()
	}
	return nil
}

// NewModel returns the model of a problem's result, whose slices it shares. For a
// path or a batch, give one of the result's Solutions. Under [Problem.By] the whole result
// makes one model of all the groups. It reads none of the
// problem's matrices. An error is an [*InputError]: a cross-validation that was
// stopped, a solution without a step and an infeasible problem have no model.
func NewModel(problem Problem, result *Result) (*Model, error) {
	p := &problem
	var groups []GroupFit
	if p.By != nil && result != nil {
		groups = groupFitsOf(result.Solutions)
	}
	switch {
	case groups != nil:
	case p.Quadratic != nil || p.Function != nil:
		return nil, invalid("model", "a quadratic or a function has no rows to predict, and so no model; expected a problem with A")
	case p.By != nil && result != nil && result.Solutions != nil:
		return nil, invalid("model", "no group has a fit, so there is no model. %s", result.Message)
	case result == nil || result.X == nil && result.SparseX == nil && result.ByClass == nil:
		return nil, invalid("model", "the result has no x; expected a single fit, or one of the solutions of a path or a batch")
	case result.Solutions != nil && result.CV == nil:
		return nil, invalid("model", "the cross-validation was stopped before it chose a gamma, so it has no model; run it again with more time, or choose a solved one of its solutions")
	case result.IsUnsolved():
		return nil, invalid("model", "the run was stopped before it took a step at this gamma, so there is no model; run it again with more time, or choose a solution that was solved")
	case result.Status == Infeasible:
		return nil, invalid("constraints", "there is no model, because no x meets the constraints. %s", result.Message)
	}
	m := &Model{
		Loss: cmp.Or(p.Loss, Squares), X: result.X, SparseX: result.SparseX, ByClass: result.ByClass, Classes: result.Classes,
		NeedsOffset: p.Offset != nil, NeedsExposure: p.Exposure != nil, FeatureNames: p.FeatureNames,
		Status: result.Status, Gamma: result.Gamma, Warnings: result.Warnings, By: groups,
	}
	if p.Intercept {
		m.Intercept = new(result.Intercept)
	}
	if result.MeanPredictor != nil {
		m.MeanPredictor = *result.MeanPredictor
	}
	if m.Classes == nil {
		m.Classes = p.classes(p.B)
	}
	if result.ByClass != nil {
		m.Classes = classesOf(result.ByClass)
	}
	if result.Settings != nil {
		p.LossScale = result.Settings.LossScale
	}
	if loss := p.family(); loss != nil {
		m.takeParameters(p, loss.Traits())
	}
	if err := m.check(); err != nil {
		return nil, err
	}
	return m, nil
}

// takeParameters spells out the defaults, which a later release need not share.
func (m *Model) takeParameters(p *Problem, traits family.Traits) {
	if traits.Scaled && m.By != nil {
		m.LossScale = p.LossScale
	} else if traits.Scaled {
		m.LossScale = cmp.Or(p.LossScale, 1)
	}
	if traits.Powered {
		m.LossPower = cmp.Or(p.LossPower, defaultPower)
	}
	if traits.Kinked {
		m.Quantile = cmp.Or(p.Quantile, defaultQuantile)
	}
	if traits.Survival {
		m.Ties = cmp.Or(p.Ties, Efron)
	}
}

func classesOf(fits []ClassFit) (classes []float64) {
	for _, fit := range fits {
		classes = append(classes, fit.Class)
	}
	return classes
}

// Size is the number of features.
func (m *Model) Size() int { return m.parts()[0].size() }

func (c ClassFit) size() int {
	if c.SparseX != nil {
		return c.SparseX.Size
	}
	return len(c.X)
}

// Coefficients counts those of all its classes and groups, with the zeros.
func (m *Model) Coefficients() int64 {
	return int64(m.Size()) * int64(len(m.parts())) * int64(max(1, len(m.By)))
}

// parts has the coefficients of each of a row's predictions. With groups, it has those of one of them.
func (m *Model) parts() []ClassFit {
	if m = m.firstFit(); len(m.ByClass) > 0 {
		return m.ByClass
	}
	part := ClassFit{X: m.X, SparseX: m.SparseX}
	if m.Intercept != nil {
		part.Intercept = *m.Intercept
	}
	return []ClassFit{part}
}

// problem has the model's loss, and says whether it has an intercept.
func (m *Model) problem() *Problem {
	return &Problem{Loss: m.Loss, LossScale: m.LossScale, LossPower: m.LossPower, Quantile: m.Quantile, Ties: m.Ties, Intercept: m.Intercept != nil}
}

func (m *Model) family() family.Loss { return m.problem().family() }

// labels are the names of the classes, or nil if they are numbers.
func (m *Model) labels() []string {
	if m.Classes == nil || m.Encoding == nil || len(m.Encoding.Classes) == 0 {
		return nil
	}
	return m.Encoding.Classes
}
