package engine

import (
	"fmt"
	"math"
	"time"

	"github.com/twometric/twometric/engine/internal/compensated"
	"github.com/twometric/twometric/engine/internal/design"
	"github.com/twometric/twometric/engine/internal/metric"
	"github.com/twometric/twometric/engine/internal/objective"
	"github.com/twometric/twometric/engine/internal/smooth"
	"github.com/twometric/twometric/engine/internal/solver"
	"github.com/twometric/twometric/engine/internal/team"
)

const (
	// float32Error is the relative error of an entry computed in float32, or printed to 7 digits.
	float32Error = 0x1p-21
	// mostConvexitySeconds is the most that a factor may be expected to take, only to prove Q convex.
	mostConvexitySeconds = 5
)

// quadraticPart is xᵀQx/2 + cᵀx.
type quadraticPart struct {
	plainPart
	// raised is the share of its diagonal that has been added to Q.
	raised float64
}

// newQuadratic has the ridge in Q, since only their sum need be convex.
func (p *Problem) newQuadratic(t *team.Team, formsBytes float64) *smooth.Quadratic {
	source := p.Quadratic.Q.symmetricPart(p.Ridge)
	source.IsSymmetric = true
	var exposures *design.Matrix
	if p.Quadratic.Factors != nil {
		exposures = design.New(t, p.Quadratic.exposures().ByColumns(t), false)
	}
	return smooth.NewQuadratic(t, design.New(t, source.WithForms(t, formsBytes), false), exposures, p.Quadratic.C)
}

// exposures is Fᵀ.
func (q *Quadratic) exposures() design.Source {
	source := q.Factors.source()
	source.ByRows = !source.ByRows
	return source
}

// prepare factorises a Q whose entries alone do not settle it. If it is
// indefinite only as a rounded singular matrix is, Auto raises its diagonal. The
// stationary points of Q as sent lie at the bounds, where only its rounding sends them.
func (q *quadraticPart) prepare(f *fit) {
	if !f.f.MayBeConvex || f.ctx.Err() != nil {
		return
	}
	seconds := float64(mostConvexitySeconds)
	if deadline, ok := f.ctx.Deadline(); ok {
		seconds = min(seconds, time.Until(deadline).Seconds()/4)
	}
	// The errors of a row's entries add up as independent ones do.
	rowEntries := float64(len(f.problem.Quadratic.Q.stored.Values)) / float64(len(f.f.X))
	var share float64
	if !isConvexWithoutFactors(f, seconds/2) {
		share = f.solver.Indefiniteness(metric.Kind(f.options.Metric), float32Error*math.Sqrt(rowEntries)/2, seconds)
	}
	switch {
	case share == 0:
		f.f.Own.Convex = true
		f.f.SetPenalty(f.penalty)
	case isFinite(share) && f.options.Method == Auto:
		q.raiseDiagonal(f, 2*share)
	}
}

// isConvexWithoutFactors reports whether there are any, and Q alone is convex. Unlike their sum, that may have a sparse factor.
func isConvexWithoutFactors(f *fit, seconds float64) bool {
	scope, release := f.team.Scope()
	defer release()
	q := f.own.(*smooth.Quadratic).WithoutFactors(scope)
	if q == nil || !q.Traits().MayBeConvex {
		return false
	}
	alone := objective.New(scope, q, nil)
	alone.SetPenalty(f.penalty)
	return solver.New(scope, alone, 1, f.cacheBytes).Indefiniteness(metric.Cheapest, 0, seconds) == 0
}

func (q *quadraticPart) raiseDiagonal(f *fit, share float64) {
	q.raised, f.f.Own.Convex, f.penalty.Ridge = share, share > 0, nil
	if share > 0 {
		f.penalty.Ridge = team.Make[float64](f.team, len(f.f.X))
	}
	for j := range min(len(f.penalty.Ridge), f.size) {
		f.penalty.Ridge[j] = share * f.own.TypicalCurvature(j)
	}
	f.held.Ridge = f.penalty.Ridge
	f.f.SetPenalty(f.penalty)
}

// raisedValue is what the raised diagonal adds to the objective.
func (q *quadraticPart) raisedValue(f *fit) (sum float64) {
	for _, j := range f.f.Support {
		sum += q.raised * f.own.TypicalCurvature(j) * f.f.X[j] * f.f.X[j] / 2
	}
	return sum
}

// fallBack restores Q if only the raised diagonal keeps x from going further. Raising it
// has then changed the problem, and not just repaired rounding.
func (q *quadraticPart) fallBack(f *fit, outcome solver.Outcome, _ solver.Settings) (bool, error) {
	const mostShare = 1e-4
	leans := q.raised > 0 && outcome.Status != solver.Stopped && outcome.Objective < 0 && q.raisedValue(f) > -mostShare*outcome.Objective
	if leans {
		q.raiseDiagonal(f, 0)
	}
	return leans, nil
}

func (q *quadraticPart) caveat() string {
	if q.raised > 0 {
		return " for Q with its diagonal slightly raised"
	}
	return ""
}

func (q *quadraticPart) describe(f *fit, r *Result, _ solver.Outcome) {
	if q.raised > 0 {
		r.warn(fmt.Sprintf("quadratic.Q is indefinite, but only as much as a singular matrix rounded to float32 would be. "+
			"It was solved with its diagonal raised by a share of %.1g, and so has no duality_gap. Send it in float64, or add a ridge.", q.raised))
	}
	f.copyX(r)
}

func (q *quadraticPart) audit(f *fit, outcome solver.Outcome) solver.Outcome {
	if q.raised > 0 {
		outcome.Objective, outcome.Gap = outcome.Objective-q.raisedValue(f), math.Inf(1)
	}
	var length float64
	for _, j := range f.own.Point().Support {
		length += math.Sqrt(f.own.TypicalCurvature(j)) * math.Abs(f.own.Point().X[j])
	}
	// A sparse Q has far fewer terms than that length squared allows for.
	rows := float64(f.size)
	terms := length * length * float64(len(f.problem.Quadratic.Q.stored.Values)+f.problem.Quadratic.Factors.Shape().Entries) / rows / rows
	if epsilon*terms > objectiveError*math.Abs(outcome.Objective) && !f.isStopping() {
		return withObjective(outcome, q.exactObjective(f))
	}
	return outcome
}

func (q *quadraticPart) exactObjective(f *fit) float64 {
	p, x := f.problem, f.own.Point().X
	source, products := p.Quadratic.Q.source(), make([]compensated.Sum, f.size)
	source.AddProductPrecisely(f.team, f.own.Point().Support, x, products)
	total := compensated.Sum{High: f.whole.PenaltyValue() - q.raisedValue(f)}
	if factors := p.Quadratic.Factors; factors != nil {
		exposures, sums := p.Quadratic.exposures(), make([]compensated.Sum, factors.cols)
		exposures.AddProductPrecisely(f.team, f.own.Point().Support, x, sums)
		for _, sum := range sums {
			total = total.Plus(sum.High, sum.High/2).Plus(sum.High, sum.Low)
		}
	}
	for _, j := range f.own.Point().Support {
		twice := products[j].Plus(p.Ridge, x[j]).Plus(2, entry(p.Quadratic.C, j, 0))
		total = total.Plus(twice.High, x[j]/2).Plus(twice.Low, x[j]/2)
	}
	return total.Value()
}
