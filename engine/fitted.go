package engine

import (
	"cmp"
	"slices"

	"github.com/twometric/twometric/engine/internal/family"
)

// Model is one fit, with all that it takes to predict from it. Its JSON is a
// versioned file, which every later release reads.
type Model struct {
	// Loss is Squares if empty. LossScale, LossPower and Ties are as in [Problem].
	Loss      Loss
	LossScale float64
	LossPower float64
	Ties      Ties

	// X has the coefficients, unless SparseX stands in its place.
	X       []float64
	SparseX *SparseVector
	// Intercept is nil if none was fitted.
	Intercept *float64
	// ByClass stands in place of X for Multinomial. Intercept is then 0 if the classes have theirs.
	ByClass []ClassFit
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
}

// NewModel returns the model of a problem's result, whose slices it shares. For a
// path or a batch, give one of the result's Solutions. It reads none of the
// problem's matrices. An error is an [*InputError].
func NewModel(problem Problem, result *Result) (*Model, error) {
	p := &problem
	switch {
	case p.Quadratic != nil || p.Function != nil:
		return nil, invalid("model", "a quadratic or a function has no rows to predict, and so no model; expected a problem with A")
	case result == nil || result.X == nil && result.SparseX == nil:
		return nil, invalid("model", "the result has no x; expected a single fit, or one of the solutions of a path or a batch")
	}
	m := &Model{
		Loss: cmp.Or(p.Loss, Squares), X: result.X, SparseX: result.SparseX, Classes: result.Classes,
		NeedsOffset: p.Offset != nil, NeedsExposure: p.Exposure != nil, FeatureNames: p.FeatureNames,
		Status: result.Status, Gamma: result.Gamma, Warnings: result.Warnings,
	}
	if p.Intercept {
		m.Intercept = new(result.Intercept)
	}
	if m.Classes == nil {
		m.Classes = p.classes(p.B)
	}
	if loss := p.family(); loss != nil && loss.Traits().Scaled {
		m.LossScale = cmp.Or(p.LossScale, 1)
	}
	if err := m.check(); err != nil {
		return nil, err
	}
	return m, nil
}

// Size is the number of features.
func (m *Model) Size() int {
	if m.SparseX != nil {
		return m.SparseX.Size
	}
	return len(m.X)
}

func (m *Model) coefficients() []float64 {
	if m.SparseX != nil {
		return m.SparseX.dense()
	}
	return m.X
}

func (m *Model) family() family.Family {
	return (&Problem{Loss: m.Loss, LossScale: m.LossScale}).family()
}

// labels are the names of the classes, or nil if they are numbers.
func (m *Model) labels() []string {
	if m.Classes == nil || m.Encoding == nil || len(m.Encoding.Classes) == 0 {
		return nil
	}
	return m.Encoding.Classes
}

func (m *Model) check() error {
	switch loss := m.family(); {
	case loss == nil:
		return invalid("model.loss", "model.loss is %.40q, which a newer release may know; expected %s", m.Loss, lossNames())
	case m.LossScale != 0 && !loss.Traits().Scaled:
		return invalid("model.loss_scale", "model.loss_scale is %v, but the loss %s has no scale", m.LossScale, m.Loss)
	case m.NeedsExposure && loss.Traits().OfResidual:
		return invalid("model.needs_exposure", "model.needs_exposure is true, but the loss %s takes no exposure", m.Loss)
	case m.Intercept != nil && !isFinite(*m.Intercept):
		return invalid("model.intercept", "model.intercept is %v; expected a finite number", *m.Intercept)
	}
	if err := firstError(checkNonNegative("model.loss_scale", m.LossScale), m.checkCoefficients(), m.checkClasses()); err != nil {
		return err
	}
	if m.FeatureNames != nil && len(m.FeatureNames) != m.Size() {
		return invalid("model.feature_names", "model.feature_names has %d entries; expected %d, one for each entry of x", len(m.FeatureNames), m.Size())
	}
	return m.Encoding.check(m.Size())
}

func (m *Model) checkCoefficients() error {
	v := m.SparseX
	switch {
	case checkShape(1, m.Size()) != nil:
		return invalid("model.x", "model.x has %d entries; expected one for each feature", m.Size())
	case v == nil:
		return checkFinite("model.x", m.X)
	case m.X != nil:
		return invalid("model.x", "model.x is given both in full and sparse; expected one of them")
	case len(v.Indices) != len(v.Values):
		return invalid("model.x", "model.x has %d indices and %d values; expected as many of each", len(v.Indices), len(v.Values))
	}
	last := -1
	for k, j := range v.Indices {
		if j <= last || j >= v.Size {
			return invalid("model.x.indices", "model.x.indices[%d] is %d; expected ascending indices from 0 to %d", k, j, v.Size-1)
		}
		last = j
	}
	return checkFinite("model.x.values", v.Values)
}

func (m *Model) checkClasses() error {
	classifier, hasClasses := m.family().(family.Classifier)
	switch labels := m.labels(); {
	case !hasClasses && m.Classes != nil:
		return invalid("model.classes", "model.classes is given, but the loss %s has no classes", m.Loss)
	case !hasClasses:
	case len(m.Classes) == 0 || !slices.Equal(m.Classes, classifier.Classes(m.Classes)):
		return invalid("model.classes", "model.classes is %v; expected two values of b, in ascending order", m.Classes[:min(len(m.Classes), mostNamed)])
	case labels != nil && (len(labels) != len(m.Classes) || m.Classes[0] != 0 || m.Classes[len(labels)-1] != float64(len(labels)-1)):
		return invalid("model.classes", "model.classes is %v; expected the places, from 0, of the %d labels in model.encoding.classes", m.Classes, len(labels))
	}
	return checkFinite("model.classes", m.Classes)
}
