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
	TotalWeight() float64
}

// audit makes an outcome true of the point returned, whose intercept is that of
// the columns as sent. Where their terms cancel, it recomputes the objective from
// them in twice the precision.
func (f *fit) audit(outcome *solver.Outcome) {
	if f.problem.Quadratic != nil {
		f.auditQuadratic(outcome)
	}
	l, hasRows := f.own.(rowFunction)
	if !hasRows {
		return
	}
	// Rounding the intercept moves every prediction alike, by this much in all.
	shift := 2 * epsilon * f.centringMagnitude(l.TotalWeight())
	doubt := shift * (outcome.Optimality*l.ResidualSize() + l.MeanCurvature()*shift/2)
	if doubt+epsilon*l.Magnitude()*l.ResidualSize() <= objectiveError*math.Abs(outcome.Objective) || f.ctx.Err() != nil && f.solutions > 1 {
		outcome.Gap += doubt
		return
	}
	correctObjective(outcome, f.exactObjective())
}

func correctObjective(outcome *solver.Outcome, exact float64) {
	if isFinite(exact) {
		outcome.Gap += math.Abs(exact - outcome.Objective)
		outcome.Objective = exact
	}
}

// centringMagnitude is the length of the terms that centring moves into the intercept.
func (f *fit) centringMagnitude(weight float64) float64 {
	if !f.problem.Intercept {
		return 0
	}
	mean := f.a.Mean
	if f.reduced != nil {
		mean, weight = f.reduced.Mean, f.reduced.Weight
	}
	sum := math.Abs(f.intercept())
	for _, j := range f.f.Support {
		if j < f.size {
			sum += math.Abs(mean(j%f.problem.dimension()) * f.f.X[j])
		}
	}
	return sum * math.Sqrt(weight)
}

// exactJointLoss centres each class's predictions by its intercept, or as the fit did.
func (f *fit) exactJointLoss() float64 {
	n, source, z := f.problem.dimension(), f.problem.A.source(), make([]float64, 0, f.joint.A.Rows)
	for k, intercept := range f.classIntercepts() {
		x, sums := f.f.X[k*n:][:n], make([]compensated.Sum, f.a.Rows)
		if !f.problem.Intercept {
			intercept = f.a.Intercept(0, x, 1)
		}
		source.AddProductPrecisely(f.team, sparseOf(x).Indices, x, sums)
		for i, sum := range sums {
			z = append(z, sum.Plus(1, intercept).Plus(1, entry(f.joint.Offset, i, 0)).Value())
		}
	}
	scope, release := f.team.Scope()
	defer release()
	state := f.problem.family().(family.Joint).Bind(scope, f.problem.jointRows(f.joint.W)).NewState()
	state.Evaluate(z)
	return state.Sums().Value
}

func (f *fit) exactObjective() float64 {
	if f.joint != nil {
		return f.exactJointLoss() + f.penalty.Value(f.f.Support, f.f.X)
	}
	p, loss, b := f.problem, f.linear.Family, f.linear.B
	if f.reduced != nil {
		b = p.targets(p.B)
	}
	sums, intercept := make([]compensated.Sum, len(b)), f.intercept()
	for i := range sums {
		sums[i] = compensated.Sum{High: intercept}.Plus(1, entry(f.linear.Offset, i, 0))
		if loss.Traits().OfResidual {
			sums[i] = sums[i].Plus(-1, b[i])
		}
	}
	source := p.A.source()
	support := slices.DeleteFunc(slices.Clone(f.f.Support), func(j int) bool { return j >= p.dimension() })
	source.AddProductPrecisely(f.team, support, f.f.X, sums)

	const block = 256
	var z, value, slope, curvature [block]float64
	total := compensated.Sum{High: f.penalty.Value(f.f.Support, f.f.X)}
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
