package certificate

import (
	"math"

	"github.com/twometric/twometric/engine/internal/metric"
	"github.com/twometric/twometric/engine/internal/team"
)

// Indefiniteness is a share of a constant Hessian's diagonal that makes it
// semidefinite when added, as a Cholesky factor shows. It is 0 if float64's
// rounding is all that is lacking. It is +Inf if more than most is, or if a
// factor would take more than those seconds. The metric keeps what it has computed.
func (c *Certificate) Indefiniteness(m metric.Metric, most, seconds float64) float64 {
	f := c.setup.F
	vector := func() []float64 { return team.Make[float64](c.setup.Team, len(f.X)) }
	extra, zero, d, bd := vector(), vector(), vector(), vector()
	suffices := func(share float64) bool {
		for j := range extra {
			extra[j] = share * f.Smooth.TypicalCurvature(j)
		}
		m.Begin(metric.Plan{Free: f.All, Extra: extra, Settled: true, Proof: &metric.ProofNeeds{FactorSeconds: seconds}})
		return m.Kind() == metric.Newton && m.Solve(f.All, zero, d, bd)
	}
	switch {
	case suffices(0):
		return 0
	case m.Kind() != metric.Newton || !suffices(most):
		return math.Inf(1)
	case suffices(min(4*float64(len(f.X))*epsilon, mostFactorError)):
		return 0
	case suffices(most / 8):
		return most / 8
	}
	return most
}

// mostFactorError is far above any that is seen, though the worst case grows with the size.
const mostFactorError = 1e-11
