package engine

import (
	"math"
	"slices"

	"github.com/twometric/twometric/engine/internal/design"
	"github.com/twometric/twometric/engine/internal/family"
	"github.com/twometric/twometric/engine/internal/smooth"
	"github.com/twometric/twometric/engine/internal/team"
)

// separableRows is a loss that is a sum over the rows, each with one prediction.
type separableRows struct {
	rowsPart
	linear *smooth.Linear
	// observed are the targets as given.
	observed []float64
	// nullLoss is NaN unless the way to gamma_max passed the null model.
	nullLoss      float64
	scorer        family.Scorer
	isScorerReady bool
}

func newSeparableRows(linear *smooth.Linear, observed []float64) *separableRows {
	return &separableRows{rowsPart: rowsPart{a: linear.A}, linear: linear, observed: observed, nullLoss: math.NaN()}
}

// formulateSeparable takes the targets b in place of the problem's.
func (c *call) formulateSeparable(t *team.Team, p *Problem, b []float64) (*separableRows, formulation, error) {
	linear, gradient, err := smooth.NewLinear(t, smooth.LinearData{
		A:      design.New(t, c.source(), p.Intercept),
		Family: p.family().(family.Family),
		Offset: p.linkOffsets(),
		Survey: design.Survey{Weights: p.SampleWeights, Centre: c.mayCentre(p), Deviations: p.Standardize},
	}, p.targets(b))
	if err != nil {
		return nil, formulation{}, invalid("A", "A's %v", err)
	}
	s := newSeparableRows(linear, b)
	return s, c.penalise(t, p, s, linear, gradient, 1), nil
}

func (s *separableRows) prepare(f *fit) {
	// The safe screening rule's bound is too weak to spare sparse columns.
	if f.options.Method == Auto && f.problem.isLongPath() && f.rows == nil && !s.a.IsSparse() {
		s.linear.KeepGradients()
	}
}

// retarget starts the fit afresh with other targets.
func (s *separableRows) retarget(f *fit, b []float64) {
	f.solver.Restart()
	s.linear.Retarget(f.problem.targets(b))
	f.whole.Rejoin()
	f.isUnbounded, s.observed, s.nullLoss, s.isScorerReady = false, b, math.NaN(), false
}

// rescale takes up the problem's present loss scale, at the same point.
func (s *separableRows) rescale(f *fit) {
	f.solver.Restart()
	s.linear.SetFamily(f.problem.family().(family.Family))
	f.whole.Rejoin()
}

// atGammaMax notes the null model's loss if that is the point, which spares the scorer a fit.
func (s *separableRows) atGammaMax(f *fit) {
	if !f.problem.boundsIntercept() && !slices.ContainsFunc(f.own.Point().Support, func(j int) bool { return j < f.size }) {
		s.nullLoss = s.linear.Value()
	}
}

func (s *separableRows) scores(f *fit, correction float64) *Scores {
	if !s.isScorerReady {
		s.resetScorer(f.problem, s.linear.B)
	}
	return newScores(s.scorer.Score(s.linear.Z(), family.Totals{Loss: s.linear.Value() + correction, SlopeSquares: s.linear.SlopeSquares()}))
}

func (s *separableRows) resetScorer(p *Problem, targets []float64) {
	s.scorer.Reset(s.linear.Family, family.Data{
		Observed: s.observed, B: targets, Weights: p.SampleWeights, Offset: s.linear.Offset, Intercept: p.Intercept, NullLoss: s.nullLoss,
	})
	s.isScorerReady = true
}
