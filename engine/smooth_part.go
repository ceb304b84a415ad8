package engine

import (
	"github.com/twometric/twometric/engine/internal/design"
	"github.com/twometric/twometric/engine/internal/solver"
)

// A smoothPart is what a fit needs of its smooth function beyond the values and derivatives that the solver takes.
// The kinds are separableRows, momentRows, jointRows, multinomialRows, quadraticPart, and plainPart for a Go function.
// A part belongs to one fit, which is the f of every call.
type smoothPart interface {
	// column returns the length of feature j's column, which is 0 if the function does not depend on it, and
	// the factor by which standardising multiplies the feature.
	column(j int) (norm, spread float64)
	// prepare follows each time that the fit gets a new objective and penalty, and may amend both.
	prepare(f *fit)
	// alignStart turns a caller's start into the equivalent point in the solver's coordinates.
	alignStart(x []float64)
	// atGammaMax is called at the solution for gamma_max, and atZeroGamma before a run with γ = 0.
	atGammaMax(f *fit)
	atZeroGamma(f *fit)

	// fallBack gives up an approximation that spoilt the outcome, and reports whether it did. It may replace f.part.
	fallBack(f *fit, outcome solver.Outcome, settings solver.Settings) (bool, error)
	// centred returns the preferred point among those that fit exactly as the current one does, or nil.
	centred(f *fit) []float64
	// audit returns the outcome with an objective and a gap that are true of the data as sent.
	audit(f *fit, outcome solver.Outcome) solver.Outcome
	// caveat is empty, or says for a message how the function solved differs from the one sent.
	caveat() string
	// describe adds the current point to a result, with any warnings about the data.
	describe(f *fit, result *Result, outcome solver.Outcome)
	// scores are those of the current point, given what the audit added to the objective. They never read A.
	scores(f *fit, correction float64) *Scores
	// foldScorer is nil without rows. For Cox, nullLoss is the rows' mean loss without features.
	foldScorer(f *fit, rows heldOutRows) (score foldScorer, nullLoss float64)
}

// plainPart is a function of which nothing more is known. The other kinds embed it for its defaults.
type plainPart struct{}

func (plainPart) column(int) (norm, spread float64)                            { return 1, 1 }
func (plainPart) prepare(*fit)                                                 {}
func (plainPart) alignStart([]float64)                                         {}
func (plainPart) atGammaMax(*fit)                                              {}
func (plainPart) atZeroGamma(*fit)                                             {}
func (plainPart) fallBack(*fit, solver.Outcome, solver.Settings) (bool, error) { return false, nil }
func (plainPart) centred(*fit) []float64                                       { return nil }
func (plainPart) audit(_ *fit, outcome solver.Outcome) solver.Outcome          { return outcome }
func (plainPart) caveat() string                                               { return "" }
func (plainPart) describe(f *fit, result *Result, _ solver.Outcome)            { f.copyX(result) }
func (plainPart) scores(*fit, float64) *Scores                                 { return nil }
func (plainPart) foldScorer(*fit, heldOutRows) (foldScorer, float64)           { return nil, 0 }

// rowsPart is what all losses of A's rows share.
type rowsPart struct {
	plainPart
	a          *design.Matrix
	dependence dependence
}

func (r *rowsPart) column(j int) (norm, spread float64) {
	if r.a.Deviation == nil {
		return r.a.Norm[j], 1
	}
	return r.a.Norm[j], r.a.Deviation[j]
}

// intercept is c at the current point, or the first class's before they are centred.
func (r *rowsPart) intercept(f *fit) float64 {
	if !f.problem.Intercept {
		return 0
	}
	return r.a.Intercept(f.own.Point().X[f.size], f.own.Point().X[:f.problem.dimension()], 1)
}

func (r *rowsPart) describe(f *fit, result *Result, outcome solver.Outcome) {
	r.warnOfColumns(f, result, outcome)
	f.copyX(result)
	result.Intercept = r.intercept(f)
}
