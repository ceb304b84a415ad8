package engine

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/twometric/twometric/engine/internal/design"
	"github.com/twometric/twometric/engine/internal/family"
	"github.com/twometric/twometric/engine/internal/kernel"
	"github.com/twometric/twometric/engine/internal/smooth"
	"github.com/twometric/twometric/engine/internal/solver"
	"github.com/twometric/twometric/engine/internal/team"
)

// absentLevel stands for the intercept of a class that no row has.
const absentLevel = -40

// jointRows is a loss that is no sum over single predictions, such as Cox's.
type jointRows struct {
	rowsPart
	joint *smooth.Joint
	// nullLoss is the loss without features.
	nullLoss float64
}

func (c *call) formulateJoint(t *team.Team, p *Problem, loss family.Joint) (formulation, error) {
	// A constant changes nothing in a partial likelihood, so its columns are centred as beside an intercept.
	isSurvival := loss.Traits().Survival
	a := design.New(t, c.source(), p.Intercept || isSurvival)
	survey := design.Survey{Weights: p.SampleWeights, Centre: c.mayCentre(p) || isSurvival, Deviations: p.Standardize}
	if err := a.Survey(survey, team.Make[float64](t, a.Rows), team.Take[float64](t, a.Cols)); err != nil {
		return formulation{}, invalid("A", "A's %v", err)
	}
	rows := p.likelihoodRows(p.SampleWeights)
	if isSurvival {
		c.dropInertColumns(t, a, rows)
	}
	likelihood := loss.Bind(t, rows)
	intercepts := nullIntercepts(likelihood, p.Intercept)
	f := smooth.NewJoint(t, design.NewKronecker(a, rows.Width, p.Intercept), likelihood, rows.Weights, p.offsets(), intercepts)
	joint := &jointRows{rowsPart: rowsPart{a: a}, joint: f, nullLoss: f.Value()}
	var part smoothPart = joint
	if rows.Width > 1 {
		part = &multinomialRows{jointRows: joint, reference: slices.Index(likelihood.Location(), 0), lacksClass: slices.Contains(intercepts, absentLevel)}
	}
	return c.penalise(t, p, part, f, nil, rows.Width), nil
}

func (r *jointRows) describe(f *fit, result *Result, outcome solver.Outcome) {
	r.rowsPart.describe(f, result, outcome)
	if f.problem.Events != nil && !result.IsUnsolved() {
		// The fit's own predictors are those of centred columns.
		result.MeanPredictor = new(kernel.Dot(r.joint.W, r.joint.Z())/r.joint.TotalWeight() - r.a.Intercept(0, f.own.Point().X[:f.size], 1))
	}
}

func (r *jointRows) scores(_ *fit, correction float64) *Scores {
	j := r.joint
	return newScores(family.ScoreJointly(j.Likelihood, j.Z(), j.Value()+correction, r.nullLoss, j.TotalWeight()))
}

// likelihoodRows takes nil for weights of 1.
func (p *Problem) likelihoodRows(weights []float64) family.Rows {
	if weights == nil {
		weights = slices.Repeat([]float64{1}, len(p.B))
	}
	return family.Rows{B: p.targets(p.B), Weights: weights, Events: p.Events, Width: p.width()}
}

// width is how many predictions each row has.
func (p *Problem) width() int {
	if _, isJoint := p.family().(family.Joint); isJoint {
		return max(1, len(p.classes(p.B)))
	}
	return 1
}

// nullIntercepts are the best without features, or nil if none is fitted.
func nullIntercepts(likelihood family.Likelihood, areFitted bool) []float64 {
	if !areFitted {
		return nil
	}
	levels := likelihood.Location()
	for k, level := range levels {
		if math.IsInf(level, -1) {
			levels[k] = absentLevel
		}
	}
	return levels
}

// nullPredictors are the best for a likelihood of the problem's rows without features.
func (p *Problem) nullPredictors(likelihood family.Likelihood) []float64 {
	m, levels := len(p.B), nullIntercepts(likelihood, p.Intercept)
	z := make([]float64, m*len(likelihood.Location()))
	copy(z, p.offsets())
	for k, level := range levels {
		floats.AddConst(level, z[k*m:][:m])
	}
	return z
}

// classIntercepts are those of the columns as sent, or zeros.
func (r *jointRows) classIntercepts(f *fit) []float64 {
	intercepts, n := make([]float64, r.joint.A.Width), f.problem.dimension()
	for k := range r.joint.A.Cols - f.size {
		intercepts[k] = r.a.Intercept(f.own.Point().X[f.size+k], f.own.Point().X[k*n:], 1)
	}
	if !f.problem.boundsIntercept() {
		floats.AddConst(-floats.Sum(intercepts)/float64(len(intercepts)), intercepts)
	}
	return intercepts
}
