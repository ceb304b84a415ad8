package constrained

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/twometric/twometric/engine/internal/constraint"
	"github.com/twometric/twometric/engine/internal/metric"
	"github.com/twometric/twometric/engine/internal/smooth"
	"github.com/twometric/twometric/engine/internal/solver"
	"github.com/twometric/twometric/engine/internal/sqp"
)

const (
	// mostChosenSeconds is the most that a factor may take where the method of multipliers could do without it.
	mostChosenSeconds = 10
	// leastDamping keeps the Hessian of a loss with flat parts from being singular.
	leastDamping = 1e-10
	// patience is how many iterations may pass without progress.
	patience = 4
)

// general is one run of sequential quadratic programming: minimise the model under the rows, and search towards that point.
type general struct {
	*Solver
	solver.Settings
	last       solver.Iterate
	backtracks int
	damping    float64
	// step is the last one in x.
	step []float64
	// gap and rounding are as the model last gave them.
	gap, rounding float64
}

func (s *Solver) runGeneral(settings solver.Settings) solver.Outcome {
	g := &general{Solver: s, Settings: settings, last: solver.Iterate{Iteration: settings.Spent, Optimality: 1}, damping: 1, gap: math.Inf(1), step: make([]float64, len(s.F.X))}
	status := solver.TooLarge
	if s.chooseCoordinates() {
		status = g.run()
	} else if s.team.Stopped() {
		status = solver.Stopped
	}
	if y := s.model.Multipliers(); y != nil {
		copy(s.multipliers, y)
	}
	return solver.Outcome{
		Status: status, Evidence: fmt.Sprintf("optimality %.2g, tol %.2g", g.last.Optimality, g.Tol), Optimality: g.last.Optimality,
		Gap: g.gap, Resolution: g.rounding + s.F.Smooth.Resolution(), IsRough: g.RoughTol > 0,
		Metric: metric.Newton, Iterations: g.last.Iteration, Backtracks: g.backtracks,
	}
}

func (g *general) run() solver.Status {
	if g.report(); g.last.Iteration >= g.MaxIterations {
		return solver.IterationLimit
	}
	best, bestValue, since := math.Inf(1), math.Inf(1), g.last.Iteration
	for {
		target, isSolved := g.model.Minimise(g.damping)
		if !isSolved {
			return g.giveUp(target)
		}
		hasMoved := g.search(target)
		g.last.Optimality = g.optimality()
		g.report()
		if value := g.last.Objective; g.last.Optimality < 0.9*best || value < bestValue-1e-14*math.Abs(value) {
			best, bestValue, since = min(best, g.last.Optimality), min(bestValue, value), g.last.Iteration
		}
		recession := smooth.NoRecession
		if hasMoved && (!g.F.Convex || !g.model.IsExact()) {
			recession = g.examine(g.step)
		}
		switch {
		case recession == smooth.Receding:
			return solver.Unbounded
		case recession == smooth.NoRecession && g.isOptimal():
			return g.atRest(solver.Converged)
		case g.team.Stopped():
			return solver.Stopped
		case !hasMoved || g.last.Iteration-since >= patience:
			return g.atRest(g.statusOfLastPoint())
		case g.last.Iteration >= g.MaxIterations:
			return g.atRest(solver.IterationLimit)
		case !g.chooseCoordinates():
			return g.statusWithoutRoom()
		}
	}
}

// statusOfLastPoint is for one that steps no longer improve, though they may still be long.
func (g *general) statusOfLastPoint() solver.Status {
	if g.isOptimal() {
		return solver.Converged
	}
	return solver.Stalled
}

func (g *general) statusWithoutRoom() solver.Status {
	if g.team.Stopped() {
		return solver.Stopped
	}
	return solver.TooLarge
}

// giveUp follows a model that was not solved, and so may have no minimiser. Its best point is kept if it is an improvement.
func (g *general) giveUp(target []float64) solver.Status {
	status := solver.Stopped
	if !g.team.Stopped() {
		if g.feasibility.HasConflict() {
			return solver.Infeasible
		}
		if status = g.atRest(solver.Stalled); status == solver.Unbounded {
			return status
		}
	}
	start, value, violation := slices.Clone(g.X()), g.Value(), max(g.Rows.Violation(g.X()), constraint.Tolerance)
	g.MoveTo(target)
	if now := g.Rows.Violation(target); !(g.Value() <= math.MaxFloat64) || now > violation || violation == constraint.Tolerance && g.Value() >= value {
		g.MoveTo(start)
	} else {
		g.last.Iteration++
	}
	g.last.Optimality, g.gap = g.optimality(), math.Inf(1)
	return status
}

// search takes the step of the Armijo rule towards the target, and reports whether there is one. The merit function is the
// Lagrangian with the model's multipliers. That falls along the way, whether the point meets the rows or not.
func (g *general) search(target []float64) bool {
	start := slices.Clone(g.X())
	for j, x := range start {
		g.step[j] = target[j] - x
	}
	alpha, backtracks := 1.0, 0
	if !g.model.IsExact() {
		alpha, backtracks = g.backtrack(target)
	}
	if backtracks > 0 {
		for j, x := range start {
			term := g.Term(j)
			target[j] = term.Clip(x + alpha*g.step[j])
		}
	}
	g.MoveTo(target)
	g.last = solver.Iterate{Iteration: g.last.Iteration + 1, Step: alpha, Backtracks: backtracks, Free: len(g.model.Chosen())}
	g.backtracks, g.gap = g.backtracks+backtracks, math.Inf(1)
	if backtracks > 0 {
		g.damping = min(g.damping*math.Pow(3, float64(backtracks)), 1)
	} else if g.F.Own.Convex {
		g.damping = max(g.damping/10, leastDamping)
	}
	return !slices.Equal(start, target)
}

func (g *general) backtrack(target []float64) (alpha float64, backtracks int) {
	const leastStep = 1e-15
	f, to := g.F, make([]float64, len(target))
	for j, x := range target {
		to[j] = g.Coordinate(j, x)
	}
	// The rest of the Lagrangian is convex, so the whole step's change bounds that of any share.
	lagrangian, _ := g.model.Gradient()
	promise, rest := -f.Penalty.LinearChange(f.All, f.X, to), 0.0
	for j, d := range g.step {
		promise -= lagrangian[j] * d
	}
	for j, slope := range f.Gradient() {
		rest -= slope * g.step[j]
	}
	promise = max(promise, 0) // Along a flat direction it is only rounding error.
	rest -= promise
	for alpha = 1; alpha > leastStep && !g.team.Stopped(); alpha, backtracks = alpha*g.Beta, backtracks+1 {
		for j, u := range f.X {
			to[j] = f.Penalty.Clip(j, u+alpha*g.step[j])
		}
		if change, _ := f.Try(f.All, to); change+alpha*rest <= -g.Sigma*alpha*promise+f.Noise(1e-14) {
			return alpha, backtracks
		}
	}
	return 0, backtracks + 1
}

func (g *general) report() {
	g.last.Objective, g.last.Gamma = g.Value(), g.F.Penalty.Gamma
	if g.Observe != nil && (g.last.Iteration > g.Spent || g.Spent == 0) {
		g.Observe(g.last)
	}
}

// optimality is the largest entry of the Lagrangian's least subgradient, as a share of its scale.
func (g *general) optimality() (worst float64) {
	gradient, scale := g.model.Gradient()
	for j, u := range g.F.X {
		if v := math.Abs(g.F.Penalty.Subgradient(j, u, gradient[j])); !(v <= worst*scale[j]) {
			worst = v / scale[j]
		}
	}
	if !(worst <= 1) {
		return 1
	}
	return worst
}

// isOptimal reports whether the point meets the rows and the tolerance and, if the problem is convex, has its proof.
func (g *general) isOptimal() bool {
	if g.last.Optimality > max(g.Tol, g.RoughTol) || g.last.Backtracks > 0 || g.Rows.Violation(g.X()) > constraint.Tolerance {
		return false
	}
	if !g.F.Convex || g.RoughTol > 0 {
		return true
	}
	enough := g.F.Smooth.Resolution() + g.Accuracy()*math.Abs(g.last.Objective)
	g.gap, g.rounding = g.model.Gap(enough)
	return g.gap <= enough+solver.PromisedGap*g.rounding
}

// chooseCoordinates gives the model those that are free or in a row, and as many again of the others that are nearest to
// leaving their breaks. It keeps the last choice while that serves. It reports whether the programme is within the limits.
func (s *Solver) chooseCoordinates() bool {
	const fewest = 30
	if s.model == nil {
		if s.model = sqp.New(s.team, s.Problem); !s.needsGeneral() {
			s.model.Seconds = mostChosenSeconds
		}
	}
	s.model.Bytes = s.plain.Room()
	f, h := s.F, s.F.Penalty
	var which, held []int
	for j, u := range f.X {
		if s.Rows.Involves(j) || h.Inside(j, u) {
			which = append(which, j)
		} else if !h.IsFixed(j) {
			held = append(held, j)
		}
	}
	room := len(which) + fewest
	if len(held) <= room {
		return s.model.Choose(f.All)
	}
	g, scale := s.model.Gradient()
	margin := func(j int) float64 {
		left, right := h.Subdifferential(j, f.X[j])
		return min(g[j]+right, -g[j]-left) / scale[j]
	}
	slices.SortFunc(held, func(a, b int) int { return cmp.Compare(margin(a), margin(b)) })
	violators, _ := slices.BinarySearchFunc(held, 0.0, func(j int, zero float64) int { return cmp.Compare(margin(j), zero) })
	last := s.model.Chosen()
	isLacking := func(j int) bool { _, ok := slices.BinarySearch(last, j); return !ok }
	if last != nil && len(last) <= 2*room && !slices.ContainsFunc(which, isLacking) && !slices.ContainsFunc(held[:violators], isLacking) {
		return true
	}
	which = append(which, held[:min(room, violators+room/2)]...)
	slices.Sort(which)
	return s.model.Choose(which)
}
