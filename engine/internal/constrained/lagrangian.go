package constrained

import (
	"cmp"
	"math"
	"slices"

	"github.com/twometric/twometric/engine/internal/constraint"
	"github.com/twometric/twometric/engine/internal/objective"
	"github.com/twometric/twometric/engine/internal/penalty"
	"github.com/twometric/twometric/engine/internal/smooth"
	"github.com/twometric/twometric/engine/internal/solver"
	"github.com/twometric/twometric/engine/internal/team"
)

// lagrangian is the augmented Lagrangian of a relaxation, with a solver that updates its multipliers.
type lagrangian struct {
	*smooth.Augmented
	system  *constraint.System
	f       *objective.Objective
	penalty penalty.Penalty
	solver  *solver.Solver
	release func()
	// units are the curvatures that its rows were weighed against.
	units []float64
	// left is the objective's version at the end of the last run.
	left smooth.Version
	// These are for polishing.
	polished, unpolished []float64
}

func (s *Solver) newLagrangian() *lagrangian {
	scope, release := s.team.Scope()
	n := len(s.F.X)
	l := &lagrangian{
		system: s.Rows.Equations(s.relaxation.rows, n, s.Centre()), release: release, units: s.findUnits(),
		polished: team.Take[float64](scope, n), unpolished: team.Take[float64](scope, n),
	}
	l.Augmented = smooth.NewAugmented(scope, s.F.Smooth, l.system, l.units)
	l.f = objective.New(scope, l.Augmented, nil)
	l.adopt(s.F)
	l.solver = solver.New(scope, l.f, s.solves, s.plain.Room())
	return l
}

// adopt takes up an objective's penalty and convexity, and its point if that has been moved.
func (l *lagrangian) adopt(f *objective.Objective) {
	l.penalty.Extend(f.Penalty, len(l.f.X))
	l.system.Bound(l.penalty.Lower, l.penalty.Upper)
	l.f.Own.Convex, l.f.Lookahead = f.Own.Convex, f.Lookahead
	if l.f.SetPenalty(&l.penalty); l.left != f.Version {
		l.Rejoin()
	}
}

// findUnits returns the objective's typical curvatures. A linear one gets that which would halve its slope over the size of the limits.
func (s *Solver) findUnits() []float64 {
	f, units := s.F, make([]float64, len(s.F.X))
	if _, isLoss := s.Own.(*smooth.Linear); isLoss && !f.Own.ConstantHessian { // It may be flat at the start.
		damped := s.Own.NewHessian()
		damped.Update(1)
		damped.Select(f.All)
		damped.Diagonal(units)
	}
	for j := range units {
		units[j] = max(units[j], f.Smooth.TypicalCurvature(j)) + f.Penalty.Curvature(j)
	}
	if slices.Max(units) > 0 {
		return units
	}
	largest := func(v []float64) (most float64) {
		for _, entry := range v {
			if !math.IsInf(entry, 0) {
				most = max(most, math.Abs(entry))
			}
		}
		return cmp.Or(most, 1)
	}
	return slices.Repeat([]float64{largest(f.Gradient()) / largest(slices.Concat(s.Rows.Lower, s.Rows.Upper))}, len(units))
}

// runLagrangian returns the outcome of the relaxation, which has converged only if its rows are met.
func (s *Solver) runLagrangian(settings solver.Settings) solver.Outcome {
	// Along a chain of rows, residuals within tolerance can add up to more than this many times the accuracy.
	const mostDiscount = 100
	l := s.relaxation.lagrangian
	if l == nil {
		l = s.newLagrangian()
		s.relaxation.lagrangian = l
	}
	l.adopt(s.F)
	defer func() { l.left = s.F.Version }()
	outcome := l.solver.Run(settings)
	clear(s.multipliers)
	l.Multipliers(s.multipliers)
	s.receding = l.solver.Receding()
	isAtRest := outcome.Status == solver.Converged || outcome.Status == solver.Stalled
	isLoose := l.Discount() > l.f.Noise(mostDiscount*settings.Accuracy()) && l.Strain() > 0
	if isAtRest {
		s.polish(l)
	}
	outcome.Resolution = s.F.Smooth.Resolution()
	// The optimum is at least the Lagrangian's, which its own gap bounds.
	value := s.Value()
	outcome.Gap, outcome.Objective = max(outcome.Gap+(value-outcome.Objective), 0), value
	// Another run would find the rows' active set slowly if they stayed stiff.
	if l.Soften() && isAtRest && !outcome.IsRough && !(outcome.Gap <= settings.Accuracy()*math.Abs(value)) {
		s.proveSoftly(l, &outcome, settings)
	}
	if outcome.Status == solver.Converged && !outcome.IsRough && (isLoose || !(l.system.Own.Violation(s.X()) <= constraint.Tolerance)) {
		outcome.Status = solver.Stalled
	}
	return outcome
}

// proveSoftly bounds the optimum by the least value of the softened Lagrangian. Stiff rows
// hide the function from the certificate, and magnify x's rounding in the multipliers.
func (s *Solver) proveSoftly(l *lagrangian, outcome *solver.Outcome, settings solver.Settings) {
	const mostSteps = 20
	x := slices.Clone(s.X())
	settings.HoldsMultipliers, settings.Observe, settings.Spent, settings.MaxIterations = true, nil, 0, mostSteps
	soft := l.solver.Run(settings)
	if gap := max(soft.Gap+(outcome.Objective-soft.Objective), 0); gap < outcome.Gap {
		outcome.Gap, outcome.Dependent = gap, soft.Dependent
		clear(s.multipliers)
		l.Multipliers(s.multipliers)
	}
	s.settleAt(l, x)
}
