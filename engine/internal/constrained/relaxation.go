package constrained

import (
	"math"
	"slices"

	"github.com/twometric/twometric/engine/internal/constraint"
	"github.com/twometric/twometric/engine/internal/smooth"
	"github.com/twometric/twometric/engine/internal/solver"
)

// relaxation is the problem under only some of its constraints. Its solution is the whole problem's if it
// meets the others, so a row that never binds costs one product.
type relaxation struct {
	// rows ascend.
	rows []int
	// lagrangian is nil until it is needed for them.
	lagrangian *lagrangian
}

// FewRows are all taken from the start. Beyond them, Newton's steps find the active rows slowly.
const FewRows = 16

// restartRelaxation takes the equalities, or all rows if they are few.
func (s *Solver) restartRelaxation() {
	var rows []int
	for i, lower := range s.Rows.Lower {
		if upper := s.Rows.Upper[i]; lower == upper || s.Rows.Constraints() <= FewRows && !(math.IsInf(lower, -1) && math.IsInf(upper, 1)) {
			rows = append(rows, i)
		}
	}
	// The rows' weights follow the function's curvature.
	if r := &s.relaxation; r.lagrangian != nil && slices.Equal(rows, r.rows) && s.F.Own.ConstantHessian {
		r.lagrangian.solver.Restart()
	} else {
		s.relax(rows)
	}
}

func (s *Solver) relax(rows []int) {
	if old := s.relaxation.lagrangian; old != nil {
		old.release()
	}
	s.relaxation = relaxation{rows: rows}
}

// mostRelaxed is how many rows the method of multipliers keeps from the general one. A dense Hessian makes that one's steps dear.
func (s *Solver) mostRelaxed() int {
	const coordinatesPerRow = 8
	if _, isSparse := s.Own.NewHessian().(smooth.Graph); isSparse {
		return FewRows
	}
	return max(FewRows, len(s.F.X)/coordinatesPerRow)
}

// runRelaxed adds the constraints that each solution violates, until one meets all. It reports whether the general method could add nothing to its outcome.
func (s *Solver) runRelaxed(settings solver.Settings) (outcome solver.Outcome, isFinal bool) {
	outcome = solver.Outcome{Status: solver.Stalled, Optimality: 1, Gap: math.Inf(1), Iterations: settings.Spent}
	start := slices.Clone(s.X())
	for backtracks := 0; ; settings.Spent = outcome.Iterations {
		rows := s.relaxation.rows
		if len(rows) > FewRows && len(rows) > s.mostRelaxed() && s.takesGeneral() {
			outcome.Status = solver.Stalled
			return outcome, false
		}
		outcome, isFinal = s.runOn(rows, settings)
		backtracks += outcome.Backtracks
		outcome.Backtracks = backtracks
		more := s.lacking(rows, outcome.Status)
		if len(more) == 0 {
			return outcome, isFinal
		}
		if outcome.Status != solver.Converged {
			s.MoveTo(start)
		}
		s.relax(slices.Sorted(slices.Values(append(more, rows...))))
	}
}

// lacking lists the other constraints that a run under some has shown to be needed. Any of them may stop a ray.
func (s *Solver) lacking(rows []int, status solver.Status) (more []int) {
	add := func(i int) {
		if _, ok := slices.BinarySearch(rows, i); !ok && len(s.Rows.Line(i).Index) > 0 || !ok && (s.Rows.Lower[i] > 0 || s.Rows.Upper[i] < 0) {
			more = append(more, i)
		}
	}
	switch {
	case len(rows) == s.Rows.Constraints():
	case status == solver.Converged:
		for i, share := range s.Rows.Violated(s.X()) {
			if share > constraint.Tolerance/100 {
				add(i)
			}
		}
	case status == solver.Unbounded || status == solver.Stalled:
		for i := range s.Rows.Constraints() {
			add(i)
		}
	}
	return more
}

// runOn solves under those constraints, in stints that end with a search for what may be holding the steps up.
func (s *Solver) runOn(rows []int, settings solver.Settings) (outcome solver.Outcome, isFinal bool) {
	const firstStint = 60
	for stint, backtracks := firstStint, 0; ; stint, settings.Spent = 2*stint, outcome.Iterations {
		part := settings
		part.MaxIterations = min(settings.MaxIterations, settings.Spent+stint)
		if len(rows) == 0 {
			outcome, s.receding = s.plain.Run(part), s.plain.Receding()
		} else {
			part.RoughTol = 0 // Stiff rows magnify the gradient's scale, so only a proof shows how near x is.
			outcome = s.runLagrangian(part)
		}
		backtracks += outcome.Backtracks
		switch outcome.Backtracks = backtracks; {
		case outcome.Status == solver.Unbounded || outcome.Status == solver.Stopped || outcome.Iterations >= settings.MaxIterations && outcome.Status == solver.IterationLimit:
			return outcome, true
		case outcome.Status == solver.Converged && len(rows) == 0:
			return outcome, outcome.IsProved(s.F.Convex, &settings)
		case outcome.Status != solver.Converged && s.Rows.Violation(s.X()) > constraint.Tolerance && s.feasibility.HasConflict():
			outcome.Status = solver.Infeasible
			return outcome, true
		}
		if outcome.Status = s.atRest(outcome.Status); outcome.Status != solver.IterationLimit || s.takesGeneral() {
			return outcome, outcome.Status == solver.Unbounded || outcome.IsProved(s.F.Convex, &settings) && !s.isBlurred()
		}
	}
}
