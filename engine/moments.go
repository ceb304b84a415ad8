package engine

import (
	"github.com/twometric/twometric/engine/internal/design"
	"github.com/twometric/twometric/engine/internal/family"
	"github.com/twometric/twometric/engine/internal/normal"
	"github.com/twometric/twometric/engine/internal/smooth"
	"github.com/twometric/twometric/engine/internal/solver"
	"github.com/twometric/twometric/engine/internal/team"
)

// momentRows is least squares on a square problem that has the same moments as the rows, and no intercept.
// Where that has too few digits, the fit returns to the data.
type momentRows struct {
	*separableRows
	reduced *normal.Reduced
	// data is nil until it has replaced this part.
	data *separableRows
}

// formulateMoments returns false if the moments have lost too many digits.
func (c *call) formulateMoments(t *team.Team, p *Problem, moments *normal.Moments) (formulation, bool) {
	reduced := moments.Reduce(t, p.Standardize)
	if reduced == nil {
		return formulation{}, false
	}
	a := design.New(t, reduced.A, false)
	linear, gradient, err := smooth.NewLinear(t, smooth.LinearData{A: a, Family: p.family().(family.Family), Gram: reduced.Gram, Uncertainty: reduced.Uncertainty}, reduced.B)
	if err != nil {
		return formulation{}, false
	}
	a.Deviation = reduced.Deviation
	return c.penalise(t, p, &momentRows{separableRows: newSeparableRows(linear, p.B), reduced: reduced}, linear, gradient, 1), true
}

// prepare keeps no gradients for screening, since the square problem's are cheap.
func (*momentRows) prepare(*fit) {}

func (m *momentRows) intercept(f *fit) float64 {
	if !f.problem.Intercept {
		return 0
	}
	return m.reduced.Intercept(f.f.X)
}

func (m *momentRows) describe(f *fit, result *Result, outcome solver.Outcome) {
	m.warnOfColumns(f, result, outcome)
	f.copyX(result)
	result.Intercept = m.intercept(f)
}

// scores need only the loss, which for least squares says all.
func (m *momentRows) scores(f *fit, correction float64) *Scores {
	if !m.isScorerReady {
		m.resetScorer(f.problem, f.problem.targets(m.observed))
	}
	return m.separableRows.scores(f, correction)
}

// fallBack returns to the data if the moments are too coarse for this outcome.
func (m *momentRows) fallBack(f *fit, outcome solver.Outcome, settings solver.Settings) (bool, error) {
	// A gap this many times the accuracy may be the moments' doing.
	const looseGap = 20
	if outcome.Status == solver.Stopped {
		return false, nil
	}
	allowed := settings.Accuracy() * outcome.Objective
	value, gradient := m.linear.DataError()
	if outcome.Status == solver.Stalled || outcome.WasPrecise || value > allowed/5 || gradient > settings.Tol/10 ||
		outcome.Status == solver.Converged && f.f.Convex && !outcome.IsRough && outcome.Gap > looseGap*allowed {
		return true, m.returnToData(f)
	}
	return false, nil
}

// returnToData gives the fit the rows themselves, at the same point.
func (m *momentRows) returnToData(f *fit) error {
	x, intercept, gamma := f.f.X, m.intercept(f), f.penalty.Gamma
	data, onData, err := f.formulateSeparable(f.team, f.problem, f.problem.B)
	if err != nil {
		return err
	}
	m.data, data.nullLoss, data.dependence = data, m.nullLoss, m.dependence
	f.adopt(onData)
	for j := range x {
		f.origin[j] = f.penalty.Clip(j, x[j])
	}
	if f.problem.Intercept {
		f.origin[len(x)] = data.a.Intercept(intercept, f.origin, -1)
	}
	f.f.MoveTo(f.origin)
	f.f.SetGamma(gamma)
	return nil
}
