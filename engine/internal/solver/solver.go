// Package solver minimises a smooth function plus a penalty. Each method has a
// file of its own; they share the metrics, the line search and the stopping rules,
// and see the problem only through the objective's interfaces.
package solver

import (
	"fmt"
	"math"

	"github.com/twometric/twometric/engine/internal/certificate"
	"github.com/twometric/twometric/engine/internal/metric"
	"github.com/twometric/twometric/engine/internal/objective"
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

	// Spent is how many iterations an earlier run has taken towards the same solution.
	Spent int
	// RoughTol, if above 0, lets Auto stop without a certificate once its
	// predictions are about that accurate, for a point that is only scored.
	RoughTol float64
	// HasNoMinimiser says that a ray along which the objective falls for ever is already known. A run that
	// starts far along it sees only a vanishing gradient, but must still end as Unbounded.
	HasNoMinimiser bool
	// IsAtGammaMax says that γ is enough to hold every penalised coordinate. That was found to within Tol, so
	// a smaller violation is no reason to free one.
	IsAtGammaMax bool
	// HoldsMultipliers minimises an augmented Lagrangian as it stands.
	HoldsMultipliers bool

	// Observe, if not nil, is called with the start and after each step.
	Observe func(Iterate)
	// ExactTrace makes each Iterate's optimality cover every coordinate, at the
	// cost of a full gradient where the method needs only part.
	ExactTrace bool
}

// Accuracy is the relative error of the objective that Converged allows.
func (s *Settings) Accuracy() float64 { return 5 * max(s.Tol, 1e-9) }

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
	// Infeasible and TooLarge are only for a problem with rows. The second means that it needs a factor beyond the budget.
	Infeasible
	TooLarge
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
	Gap float64
	// Resolution is the least change of the objective that is more than rounding error.
	Resolution float64
	// Dependent lists coordinates whose columns depend on each other but for rounding.
	Dependent              []int
	Metric                 metric.Kind
	Iterations, Backtracks int
	// IsRough means that no evidence was gathered, as RoughTol allows.
	IsRough bool
	// WasPrecise means that the run needed QR.
	WasPrecise bool
}

// IsProved reports whether the run converged with all the evidence that its settings promise.
func (o *Outcome) IsProved(isConvex bool, settings *Settings) bool {
	// An exact fit has no digits to prove.
	const exactFit = 1e4
	return o.Status == Converged && (!isConvex || o.IsRough || o.Gap <= max(PromisedGap*settings.Accuracy()*math.Abs(o.Objective), exactFit*o.Resolution))
}

// Solver runs methods on one objective, whose point it moves. It keeps its
// metric from run to run, so a path or a batch shares factorisations.
type Solver struct {
	Settings
	team        *team.Team
	f           *objective.Objective
	certificate *certificate.Certificate

	setup   metric.Setup
	metrics map[metric.Kind]metric.Metric
	metric  metric.Metric
	damping float64
	// isPrecise means that this run has gone over to QR and twice the precision.
	isPrecise bool

	auto       *auto       // nil until it is used
	paperState *paperState // nil until it is used
	to         []float64   // by coordinate: the point to try

	last       Iterate
	reported   int // iterations that the observer has had
	backtracks int
	evidence   string
	proof      proof // read through currentProof
	stall      stall
}

// New returns a solver for about that many related runs, whose Hessians and
// factors may take that many bytes.
func New(t *team.Team, f *objective.Objective, solves int, cacheBytes float64) *Solver {
	n, setup := len(f.X), metric.Setup{Team: t, F: f, Solves: solves, Budget: &metric.Budget{Bytes: cacheBytes}}
	return &Solver{
		team: t, f: f, certificate: certificate.New(setup), damping: 1, setup: setup,
		metrics: map[metric.Kind]metric.Metric{}, to: team.Take[float64](t, n),
	}
}

// Room is the memory that is left for Hessians and factors.
func (s *Solver) Room() float64 { return s.setup.Budget.Room() }

// Restart prepares for a run that does not go on from the last one's point.
func (s *Solver) Restart() {
	s.damping = 1
	s.setPrecise(false)
}

// Approach minimises the objective from its point, which must be feasible.
func (s *Solver) Approach(settings Settings) Status {
	s.Settings = settings
	s.metric = s.metricOf(s.Metric)
	s.setPrecise(false)
	s.last, s.backtracks, s.evidence, s.proof = Iterate{Iteration: s.Spent}, 0, "", proof{}
	s.reported = 0
	s.stall.reset()
	return s.Method(s)
}

func (s *Solver) metricOf(kind metric.Kind) metric.Metric {
	if s.metrics[kind] == nil {
		s.metrics[kind] = metric.New(kind, s.setup)
	}
	return s.metrics[kind]
}

// Run is Approach, followed by the evidence for where it ends, unless that is rough.
func (s *Solver) Run(settings Settings) Outcome {
	status := s.Approach(settings)
	if s.RoughTol > 0 && !s.currentProof().hasGap {
		return Outcome{
			Status: status, Objective: s.f.Value(), Gap: math.Inf(1), IsRough: true,
			Iterations: s.last.Iteration, Backtracks: s.backtracks, WasPrecise: s.isPrecise,
		}
	}
	optimality := s.confirmedOptimality()
	if s.evidence == "" {
		s.evidence = fmt.Sprintf("optimality %.2g, tol %.2g", optimality, s.Tol)
	}
	gap := s.finalGap(status)
	return Outcome{
		Status: status, Evidence: s.evidence, Objective: s.f.Value(), Optimality: optimality, Gap: gap, Resolution: s.f.Smooth.Resolution(), Dependent: s.currentProof().Dependent,
		Metric: s.stepKind(), Iterations: s.last.Iteration, Backtracks: s.backtracks, WasPrecise: s.isPrecise,
	}
}

// usePrecise switches to metric m and twice the precision until the run ends. It drops the damping, which
// would hide the nearly flat directions that m is meant to resolve.
func (s *Solver) usePrecise(m metric.Metric) {
	s.metric, s.damping = m, leastDamping
	s.setPrecise(true)
}

func (s *Solver) setPrecise(on bool) {
	if f, ok := s.f.Smooth.(smooth.Cancelling); ok && on != s.isPrecise {
		f.SetPrecise(on)
		s.isPrecise = on
	}
}

// plan describes a step of Auto's on the free set.
func (s *Solver) plan(free []int, optimality float64) metric.Plan {
	return metric.Plan{Free: free, Damping: s.damping, Optimality: optimality, Tol: s.Tol, MayLag: s.last.Backtracks == 0}
}

// report passes the current point to the observer.
func (s *Solver) report(optimality float64) {
	s.last.Optimality, s.last.Gamma = optimality, s.f.Penalty.Gamma
	if s.Observe != nil && s.last.Iteration >= s.reported {
		s.reported = s.last.Iteration + 1
		s.last.Objective = s.f.Value()
		s.Observe(s.last)
	}
}
