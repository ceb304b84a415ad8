// Package constrained minimises an objective with linear rows: constraints, a penalty matrix, or the kinks of a
// quantile loss. It has two methods, and gives a run's status once, when it has the best that either can do.
//
// The general one is sequential quadratic programming. While few constraints bind, the method of multipliers
// is faster, since it keeps to the two-metric steps and their small free sets. It also takes groups, and problems
// that are not convex.
package constrained

import (
	"math"
	"slices"

	"github.com/twometric/twometric/engine/internal/certificate"
	"github.com/twometric/twometric/engine/internal/constraint"
	"github.com/twometric/twometric/engine/internal/metric"
	"github.com/twometric/twometric/engine/internal/objective"
	"github.com/twometric/twometric/engine/internal/smooth"
	"github.com/twometric/twometric/engine/internal/solver"
	"github.com/twometric/twometric/engine/internal/sqp"
	"github.com/twometric/twometric/engine/internal/team"
)

// Solver is a solver.Solver for a problem with rows.
type Solver struct {
	sqp.Problem
	team *team.Team
	// plain minimises the objective without its rows.
	plain       *solver.Solver
	solves      int
	feasibility *Feasibility

	relaxation relaxation
	// model is nil until it is used.
	model *sqp.Model
	// isGeneral means that runs go straight to the general method.
	isGeneral bool
	rays      *certificate.Rays
	receding  []int
	isKinked  bool
	// valueNearZero is the size of the function at the point nearest 0, or 0 until that is known.
	valueNearZero float64
	// multipliers are those of the last run's constraints.
	multipliers []float64
}

// New returns a solver for about so many related runs. isKinked says that the function is.
func New(t *team.Team, plain *solver.Solver, f *objective.Objective, feasibility *Feasibility, solves int, isKinked bool) *Solver {
	s := &Solver{Problem: sqp.NewProblem(f, feasibility.Rows), team: t, plain: plain, solves: solves, feasibility: feasibility, isKinked: isKinked}
	s.multipliers = make([]float64, s.Rows.Constraints())
	s.rays = certificate.NewRays(f, s.RowSlope)
	s.Restart()
	return s
}

// Restart prepares for a run that does not depend on the last one.
func (s *Solver) Restart() {
	s.plain.Restart()
	s.restartRelaxation()
	s.valueNearZero = 0
	if s.isGeneral = s.needsGeneral() || s.isNearlyLinear(); s.model != nil {
		s.model.Forget()
	}
}

// Indefiniteness is the plain solver's.
func (s *Solver) Indefiniteness(kind metric.Kind, most, seconds float64) float64 {
	return s.plain.Indefiniteness(kind, most, seconds)
}

// Receding lists the coordinates that carry the last ray found.
func (s *Solver) Receding() []int { return s.receding }

// Multipliers returns those of the last run, for the constraints as they were given.
func (s *Solver) Multipliers() []float64 {
	given := make([]float64, len(s.multipliers))
	for i, y := range s.multipliers {
		given[i] = y * s.Rows.Scale[i]
	}
	return given
}

// Approach is Run for its status alone.
func (s *Solver) Approach(settings solver.Settings) solver.Status { return s.Run(settings).Status }

// Run minimises from the objective's point, which must be within the bounds.
func (s *Solver) Run(settings solver.Settings) solver.Outcome {
	clear(s.multipliers)
	if s.feasibility.isKnownConflict() {
		return s.infeasible()
	}
	s.leaveSteepStart()
	outcome := s.minimise(settings)
	switch status := outcome.Status; {
	case status == solver.Converged || status == solver.Stopped || s.Rows.Violation(s.X()) <= constraint.Tolerance:
	case s.feasibility.HasConflict():
		return s.infeasible()
	case status == solver.Unbounded && !s.moveToNearest():
		// A ray proves nothing without a point to start from.
		outcome.Status = solver.Stalled
	}
	outcome.Objective = s.Value()
	return outcome
}

// leaveSteepStart goes to the point nearest 0 if a convex loss is far less there. High on an exponential, Newton's
// steps are short, and the curvature is no guide to the rows' weights.
func (s *Solver) leaveSteepStart() {
	const mostRatio = 100
	if !s.F.Convex || s.F.Own.ConstantHessian || s.isKinked {
		return
	}
	value := s.Own.Value()
	if value <= mostRatio*s.valueNearZero {
		return
	}
	start, x := slices.Clone(s.X()), make([]float64, len(s.X()))
	for j := range x {
		term := s.Term(j)
		x[j] = term.Clip(0)
	}
	s.MoveTo(x)
	if s.valueNearZero = math.Abs(s.Own.Value()); value > mostRatio*s.valueNearZero {
		s.relax(s.relaxation.rows)
	} else {
		s.MoveTo(start)
	}
}

// minimise tries the method of multipliers, and goes on with the general one if that is slow or proves nothing.
func (s *Solver) minimise(settings solver.Settings) solver.Outcome {
	if s.isGeneral && (s.needsGeneral() || s.takesGeneral()) {
		return s.runGeneral(settings)
	}
	start := slices.Clone(s.X())
	first, isFinal := s.runRelaxed(settings)
	if isFinal || !s.takesGeneral() {
		return first
	}
	x, y := slices.Clone(s.X()), slices.Clone(s.multipliers)
	if first.Status != solver.Converged && !s.F.BoundedBelow { // It may have run far off.
		s.MoveTo(start)
	}
	s.isGeneral, settings.Spent = true, first.Iterations
	second := s.runGeneral(settings)
	second.Backtracks += first.Backtracks
	if first.Status == solver.Converged && second.Status != solver.Converged && second.Status != solver.Unbounded {
		s.MoveTo(x)
		s.isGeneral, s.multipliers = false, y
		return first
	}
	return second
}

// isNearlyLinear is true of a quadratic that has no curvature in some variable, under many rows. Few of those are then idle.
func (s *Solver) isNearlyLinear() bool {
	_, isQuadratic := s.Own.(*smooth.Quadratic)
	return isQuadratic && s.Rows.Count > FewRows && slices.ContainsFunc(s.F.All, func(j int) bool { return s.Own.TypicalCurvature(j) == 0 })
}

// needsGeneral is true of a problem that no other method could solve.
func (s *Solver) needsGeneral() bool { return s.isKinked || s.Rows.HasPenalty() }

// takesGeneral reports whether the general method suits the objective, and its programme is within the limits.
func (s *Solver) takesGeneral() bool {
	return s.F.Convex && s.F.Penalty.Traits().IsSeparable && !s.team.Stopped() && s.chooseCoordinates()
}

// infeasible goes to the point that violates the rows least.
func (s *Solver) infeasible() solver.Outcome {
	s.moveToNearest()
	clear(s.multipliers)
	return solver.Outcome{Status: solver.Infeasible, Objective: s.Value(), Optimality: 1, Gap: math.Inf(1)}
}

// moveToNearest goes there, if the objective is finite. It reports whether the rows are met at that point.
func (s *Solver) moveToNearest() bool {
	start, x, nearest := slices.Clone(s.X()), slices.Clone(s.X()), s.feasibility.Nearest()
	for j := range s.Rows.Length {
		term := s.Term(j)
		x[j] = term.Clip(nearest[j%len(nearest)])
	}
	if s.MoveTo(x); !(math.Abs(s.Value()) <= math.MaxFloat64) {
		s.MoveTo(start)
	}
	return s.Rows.Violation(x) <= constraint.Tolerance
}

// findRay looks for a direction along which the objective falls for ever, among those that are flat at the point.
func (s *Solver) findRay() (best smooth.Recession) {
	if _, hasFlats := s.Own.(smooth.Flattener); !s.F.MayRecede || !hasFlats {
		return smooth.NoRecession
	}
	// Where every term of a loss has faded, no curvature should count, which leaves x's projection on the cone.
	shares := []float64{1e-6, 1e6}
	if !s.F.BoundedBelow {
		shares = shares[:1]
	}
	for _, share := range shares {
		for d := range sqp.FlatRays(s.team, s.Problem, share, s.plain.Room()) {
			if best = s.examine(d); best == smooth.Receding {
				return best
			}
		}
	}
	return best
}

// examine judges a direction, and notes the coordinates of one that recedes.
func (s *Solver) examine(d []float64) smooth.Recession {
	// A row that has only converging coordinates would seem to stop it, so it is also tried without its small parts.
	const leastShare = 1e-6
	size := func(j int) float64 { return math.Abs(d[j]) * math.Sqrt(s.F.Typical(j)) }
	var largest float64
	for j := range d {
		largest = max(largest, size(j))
	}
	recession := s.rays.Along(s.F.All, func(_, j int) float64 {
		if size(j) < leastShare*largest {
			return 0
		}
		return d[j]
	})
	if recession != smooth.Receding {
		recession = max(recession, s.rays.Along(s.F.All, func(_, j int) float64 { return d[j] }))
	}
	if recession == smooth.Receding {
		s.receding = s.rays.Receding()
	}
	return recession
}

// atRest is the status of a run that has stopped moving: the one given, unless the point is far along a ray. A loss is
// then within any tolerance of its infimum, so no gap tells it from a minimiser.
func (s *Solver) atRest(status solver.Status) solver.Status {
	if status == solver.Converged && !smooth.MayHaveFaded(s.Own) || s.team.Stopped() {
		return status
	}
	if s.findRay() == smooth.Receding {
		return solver.Unbounded
	}
	return status
}
