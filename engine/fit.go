package engine

import (
	"github.com/twometric/twometric/engine/internal/constrained"
	"github.com/twometric/twometric/engine/internal/metric"
	"github.com/twometric/twometric/engine/internal/normal"
	"github.com/twometric/twometric/engine/internal/penalty"
	"github.com/twometric/twometric/engine/internal/solver"
	"github.com/twometric/twometric/engine/internal/team"
)

// A minimiser is a solver.Solver, or for a problem with rows a constrained.Solver.
type minimiser interface {
	Run(solver.Settings) solver.Outcome
	Approach(solver.Settings) solver.Status
	Restart()
	Receding() []int
	Indefiniteness(kind metric.Kind, most, seconds float64) float64
}

// fit solves one smooth part for one γ after another, each from the last point.
type fit struct {
	*call
	formulation
	team    *team.Team
	problem *Problem
	solver  minimiser
	// origin is the point to begin from, and held the penalty of solveHolding.
	origin []float64
	held   penalty.Penalty
	// gammaMax is nil where it is unknown.
	gammaMax *float64
	// isUnbounded means that the unpenalised coordinates alone were shown to
	// have no finite fit, which then holds for every γ.
	isUnbounded bool
	// isCold means that no X0 was given, and nothing has been solved yet.
	isCold bool

	points        []float64 // room for results
	solutions     int       // how many the fit expects to return
	solutionsLeft int       // the solutions, or classes of them, that have no room yet
}

// newFit returns a fit at its starting point, for about that many solutions. The moments may be nil.
func (c *call) newFit(t *team.Team, p *Problem, moments *normal.Moments, solutions int) (*fit, error) {
	m, err := c.formulate(t, p, moments)
	if err != nil {
		return nil, err
	}
	f := c.fitOf(t, p, m, solutions)
	return f, f.moveToStart()
}

func (c *call) fitOf(t *team.Team, p *Problem, m formulation, solutions int) *fit {
	f := &fit{call: c, team: t, problem: p, solutions: solutions, solutionsLeft: solutions * m.size / p.dimension()}
	f.adopt(m)
	return f
}

func (f *fit) adopt(m formulation) {
	vector := func() []float64 { return team.Take[float64](f.team, len(m.f.X)) }
	plain := solver.New(f.team, m.f, f.solutions, f.cacheBytes)
	if f.formulation, f.solver, f.origin = m, plain, vector(); f.rows != nil {
		f.solver = constrained.New(f.team, plain, m.f, f.feasibility, f.solutions, f.problem.family().Traits().Kinked)
	}
	f.held = penalty.Penalty{Weight: team.Make[float64](f.team, len(m.f.X)), Ridge: m.penalty.Ridge, Elastic: m.penalty.Elastic, Lower: vector(), Upper: vector()}
	m.part.prepare(f)
}

// moveToStart finds gamma_max on its way to x0. Without an x0, Auto stays at
// the null fit, whose gradient it then has already.
func (f *fit) moveToStart() error {
	start := f.origin
	copy(start, f.f.X)
	clear(start[:f.size])
	for j, v := range start {
		start[j] = f.penalty.Clip(j, v)
	}
	f.f.SetGamma(0)
	f.held.Gamma = 0
	f.gammaMax, f.isCold = nil, f.problem.X0 == nil
	if f.problem.Function == nil || f.problem.usesRatios() {
		if err := f.moveTo(start); err != nil {
			return err
		}
		f.findGammaMax()
		if f.problem.X0 == nil && f.options.Method == Auto {
			return nil
		}
	}
	for j, x := range f.problem.X0 {
		start[j] = f.whole.Coordinate(j, x)
	}
	f.part.alignStart(start)
	for j := range f.problem.X0 {
		start[j] = f.penalty.Clip(j, start[j])
	}
	if err := f.moveTo(start); err != nil {
		return err
	}
	if f.problem.Intercept && f.problem.X0 != nil && f.ctx.Err() == nil && f.rows == nil {
		f.solveHolding(func(j int) bool { return j < f.size })
	}
	return nil
}

// usesRatios reports whether γ is given as shares of gamma_max.
func (p *Problem) usesRatios() bool { return p.GammaIsRatio || p.isPath() && p.Gammas == nil }

func (f *fit) moveTo(x []float64) error {
	f.f.MoveTo(x)
	if value := f.f.Smooth.Value() + f.held.Value(f.f.Support, f.f.X); !isFinite(value) {
		if f.problem.X0 == nil && f.problem.PenaltyCenter != nil {
			return invalid("penalty_center", "the objective is %v at penalty_center; expected a finite number, so rescale the data or change the centre or the bounds", value)
		}
		return invalid("x0", "the objective is %v at the starting point; expected a finite number, so rescale the data or change x0 or the bounds", value)
	}
	if f.problem.A == nil {
		if j := firstNonFinite(f.f.Gradient()); j >= 0 {
			return invalid("x0", "entry %d of the gradient is %v at the starting point; expected a finite number", j, f.f.Gradient()[j])
		}
	}
	return nil
}

// solveAsked solves for the problem's single γ.
func (f *fit) solveAsked(result *Result) error {
	gamma, err := f.absolute(f.problem.Gamma)
	if err != nil {
		return err
	}
	return f.solve(gamma, result)
}

// absolute turns a ratio into a γ.
func (f *fit) absolute(gamma float64) (float64, error) {
	switch {
	case !f.problem.usesRatios():
		return gamma, nil
	case f.gammaMax != nil:
		return gamma * *f.gammaMax, nil
	case f.ctx.Err() != nil, f.isInfeasible():
		return 0, nil // the run will stop at once, and say why
	}
	if !f.isUnbounded && f.problem.Groups != nil {
		return 0, invalid("gamma_ratio", "gamma_max is undefined, because the bounds keep a group off 0, and then no gamma holds its other members there; give gamma itself")
	}
	return 0, invalid("gamma_ratio", "gamma_max is undefined, because the unpenalised variables alone have no finite fit; penalise them, add a ridge, or give gamma itself")
}
