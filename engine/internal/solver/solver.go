// Package solver minimises a smooth function plus a penalty. Each method has a
// file of its own; they share the metrics, the line search and the stopping rules.
package solver

import (
	"fmt"
	"math"

	"github.com/twometric/twometric/engine/internal/metric"
	"github.com/twometric/twometric/engine/internal/penalty"
	"github.com/twometric/twometric/engine/internal/smooth"
	"github.com/twometric/twometric/engine/internal/team"
)

// Settings are a method's parameters, with every default filled in.
type Settings struct {
	Method        Method
	Metric        metric.Kind
	Tol           float64
	MaxIterations int

	Epsilon, Sigma, Beta, Eta, Gamma0 float64

	// Observe, if not nil, is called with the start and after each step.
	Observe func(Iterate)
	// ExactTrace makes each Iterate's optimality cover every coordinate, at the
	// cost of a full gradient where the method needs only part.
	ExactTrace bool
}

// A Method takes steps until it has a reason to stop.
type Method func(*Solver) Status

// Status is why a method stopped.
type Status int

// The statuses.
const (
	running Status = iota
	Converged
	Stalled
	IterationLimit
	Unbounded
	// Stopped means that the team's context ended.
	Stopped
)

// Iterate describes a point, and the step that led to it.
type Iterate struct {
	Iteration             int
	Objective, Optimality float64
	Step                  float64
	Backtracks, Free      int
	Gamma                 float64
}

// Outcome describes the point at which a run leaves the function.
type Outcome struct {
	Status Status
	// Evidence compares what the method stops on with its threshold.
	Evidence              string
	Objective, Optimality float64
	// Gap is +Inf where no bound is known.
	Gap                    float64
	Metric                 metric.Kind
	Iterations, Backtracks int
}

// Solver runs methods on one function, whose point it moves. It keeps its
// metric from run to run, so a path or a batch shares factorisations.
type Solver struct {
	Settings
	team    *team.Team
	f       *smooth.Function
	penalty *penalty.Penalty

	solves  int
	metrics map[metric.Kind]metric.Metric
	metric  metric.Metric

	// By coordinate: the point to try, the slope on the free set, the
	// direction, and B times it.
	to, q, d, bd []float64
	extra        []float64
	free         []int
	unsettled    []int // by the last full gradient
	contested    []int // in the duality gap
	ray          ray
	auto         auto

	last       Iterate
	backtracks int
	evidence   string
	gap        float64 // at the current point, or NaN if it is not computed
	stall      stall
}

// New returns a solver for about that many related runs.
func New(t *team.Team, f *smooth.Function, solves int) *Solver {
	n := len(f.X)
	all := team.Take[float64](t, 4*n)
	s := &Solver{team: t, f: f, solves: solves, metrics: map[metric.Kind]metric.Metric{}}
	s.to, s.q, s.d, s.bd = all[:n], all[n:2*n], all[2*n:3*n], all[3*n:]
	s.unsettled, s.contested = team.Take[int](t, n)[:0], team.Take[int](t, n)[:0]
	s.free = team.List[int](t, n)
	s.auto.Solver = s
	return s
}

// Approach minimises the function plus p, from the function's point, which must
// be feasible.
func (s *Solver) Approach(p *penalty.Penalty, settings Settings) Status {
	s.Settings, s.penalty = settings, p
	if s.metric = s.metrics[s.Metric]; s.metric == nil {
		s.metric = metric.New(s.Metric, s.team, s.f, s.solves)
		s.metrics[s.Metric] = s.metric
	}
	s.last, s.backtracks, s.evidence, s.gap = Iterate{}, 0, "", math.NaN()
	s.stall.reset()
	return s.Method(s)
}

// Run is Approach, followed by the evidence for where it ends.
func (s *Solver) Run(p *penalty.Penalty, settings Settings) Outcome {
	status := s.Approach(p, settings)
	optimality := s.confirmedOptimality()
	if s.evidence == "" {
		s.evidence = fmt.Sprintf("optimality %.2g, tol %.2g", optimality, s.Tol)
	}
	return Outcome{
		Status: status, Evidence: s.evidence, Objective: s.objective(), Optimality: optimality, Gap: s.dualityGap(),
		Metric: s.metric.Kind(), Iterations: s.last.Iteration, Backtracks: s.backtracks,
	}
}

func (s *Solver) objective() float64 { return s.f.Value() + s.penalty.Value(s.f.Support(), s.f.X) }

// report passes the current point to the observer.
func (s *Solver) report(optimality float64) {
	s.last.Optimality, s.last.Gamma = optimality, s.penalty.Gamma
	if s.Observe != nil {
		s.last.Objective = s.objective()
		s.Observe(s.last)
	}
}
