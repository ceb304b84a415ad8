package engine

import (
	"math"
	"slices"

	"github.com/twometric/twometric/engine/internal/compensated"
	"github.com/twometric/twometric/engine/internal/family"
	"github.com/twometric/twometric/engine/internal/solver"
)

const (
	epsilon = 0x1p-52
	// objectiveError is the most relative error that a reported objective may have.
	objectiveError = 5e-9
)

// rowFunction is a loss of A's rows.
type rowFunction interface {
	ResidualSize() float64
	MeanCurvature() float64
	Magnitude() float64
}

// auditRows allows for the rounding of the intercept, which is that of the columns as sent. centring is the length of the
// terms that it is made of. Where terms cancel, exact recomputes the objective in twice the precision.
func auditRows(f *fit, outcome solver.Outcome, l rowFunction, centring float64, exact func() float64) solver.Outcome {
	// Rounding the intercept moves every prediction alike, by this much in all.
	shift := 2 * epsilon * centring
	doubt := shift * (outcome.Optimality*l.ResidualSize() + l.MeanCurvature()*shift/2)
	if doubt+epsilon*l.Magnitude()*l.ResidualSize() <= objectiveError*math.Abs(outcome.Objective) || f.isStopping() {
		outcome.Gap += doubt
		return outcome
	}
	return withObjective(outcome, exact())
}

func (s *separableRows) audit(f *fit, outcome solver.Outcome) solver.Outcome {
	c := s.intercept(f)
	return auditRows(f, outcome, s.linear, centringMagnitude(f, c, s.a.Mean, s.linear.TotalWeight()), func() float64 { return s.exactObjective(f, s.linear.B, c) })
}

func (m *momentRows) audit(f *fit, outcome solver.Outcome) solver.Outcome {
	p, c := f.problem, m.intercept(f)
	return auditRows(f, outcome, m.linear, centringMagnitude(f, c, m.reduced.Mean, m.reduced.Weight), func() float64 { return m.exactObjective(f, p.targets(p.B), c) })
}

func (r *jointRows) audit(f *fit, outcome solver.Outcome) solver.Outcome {
	return r.auditAt(f, outcome, func() []float64 { return f.own.Point().X })
}

// audit takes the coefficients as they are reported. Those that the solver holds do not match the centred intercepts.
func (m *multinomialRows) audit(f *fit, outcome solver.Outcome) solver.Outcome {
	return m.auditAt(f, outcome, func() []float64 { return m.centredPoint(f).dense() })
}

func (r *jointRows) auditAt(f *fit, outcome solver.Outcome, reported func() []float64) solver.Outcome {
	return auditRows(f, outcome, r.joint, centringMagnitude(f, r.intercept(f), r.a.Mean, r.joint.TotalWeight()), func() float64 { return r.exactObjective(f, reported()) })
}

func withObjective(outcome solver.Outcome, exact float64) solver.Outcome {
	if isFinite(exact) {
		outcome.Gap += math.Abs(exact - outcome.Objective)
		outcome.Objective = exact
	}
	return outcome
}

// centringMagnitude is the length of the terms that centring moves into the intercept.
func centringMagnitude(f *fit, intercept float64, mean func(j int) float64, weight float64) float64 {
	if !f.problem.Intercept {
		return 0
	}
	sum := math.Abs(intercept)
	for _, j := range f.own.Point().Support {
		if j < f.size {
			sum += math.Abs(mean(j%f.problem.dimension()) * f.own.Point().X[j])
		}
	}
	return sum * math.Sqrt(weight)
}

// exactObjective centres each class's predictions by its intercept, or as the fit did.
func (r *jointRows) exactObjective(f *fit, coefficients []float64) float64 {
	n, source, z := f.problem.dimension(), f.problem.A.source(), make([]float64, 0, r.joint.A.Rows)
	offsets := f.problem.offsets()
	for k, intercept := range r.classIntercepts(f) {
		x, sums := coefficients[k*n:][:n], make([]compensated.Sum, r.a.Rows)
		if !f.problem.Intercept {
			intercept = r.a.Intercept(0, x, 1)
		}
		source.AddProductPrecisely(f.team, sparseOf(x).Indices, x, sums)
		for i, sum := range sums {
			z = append(z, sum.Plus(1, intercept).Plus(1, entry(offsets, i, 0)).Value())
		}
	}
	scope, release := f.team.Scope()
	defer release()
	state := f.problem.family().(family.Joint).Bind(scope, f.problem.likelihoodRows(r.joint.W)).NewState()
	state.Evaluate(z)
	return state.Sums().Value + f.whole.PenaltyValue()
}

// exactObjective reads the problem's A, with the targets b as the family takes them.
func (s *separableRows) exactObjective(f *fit, b []float64, intercept float64) float64 {
	p, loss, sums := f.problem, s.linear.Family, make([]compensated.Sum, len(b))
	for i := range sums {
		sums[i] = compensated.Sum{High: intercept}.Plus(1, entry(s.linear.Offset, i, 0))
		if loss.Traits().OfResidual {
			sums[i] = sums[i].Plus(-1, b[i])
		}
	}
	source := p.A.source()
	support := slices.DeleteFunc(slices.Clone(f.own.Point().Support), func(j int) bool { return j >= p.dimension() })
	source.AddProductPrecisely(f.team, support, f.own.Point().X, sums)

	const block = 256
	var z, value, slope, curvature [block]float64
	total := compensated.Sum{High: f.whole.PenaltyValue()}
	for from := 0; from < len(b); from += block {
		count := min(block, len(b)-from)
		for k := range count {
			z[k] = sums[from+k].Value()
		}
		loss.Evaluate(z[:count], b[from:from+count], family.Terms{Value: value[:count], Slope: slope[:count], Curvature: curvature[:count]})
		for k, v := range value[:count] {
			if w := entry(p.SampleWeights, from+k, 1); w > 0 {
				total = total.Plus(w, v)
			}
		}
	}
	return total.Value()
}
