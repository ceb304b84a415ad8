package solver

import (
	"math"

	"github.com/twometric/twometric/engine/internal/metric"
	"github.com/twometric/twometric/engine/internal/smooth"
	"github.com/twometric/twometric/engine/internal/team"
)

const (
	// leastStint is the fewest steps in which momentum builds enough to judge it by.
	leastStint = 20
	// stintShare is the time of a stint, as a share of a Newton step's.
	stintShare = 0.5
	// mostStints bounds an outing, so that Newton's steps get their turn.
	mostStints = 32
	// backoffRatio makes failed outings a small share of a long run.
	backoffRatio = 4
)

// scout finds a large active set by first-order steps. Where a sparse Hessian
// couples only neighbours, a Newton step frees one layer of that set, and so can a
// gradient step, at a small share of the cost. An outing goes on in stints for as
// long as it changes the set faster than Newton's steps would.
type scout struct {
	s       *Solver
	hessian smooth.Hessian // nil where the problem does not suit
	steps   *accelerated   // nil until the first outing
	// stepSeconds is the time of one of them.
	stepSeconds float64

	target []float64 // the best point of an outing
	// newton is the time of the last Newton step, and credit that of all since the last outing.
	newton, credit float64
	// backoff is how many stints' worth of credit an outing needs. It grows when one fails.
	backoff float64
}

func newScout(s *Solver) scout {
	c := scout{s: s, backoff: 1}
	// Beyond the Hessian's rank, these steps free more than a solution can have.
	if !s.f.Own.ConstantHessian || s.f.IsStiff || len(s.f.X) > s.f.Rank {
		return c
	}
	h := s.f.Smooth.NewHessian()
	if _, isSparse := h.(smooth.Graph); isSparse {
		c.hessian, c.stepSeconds = h, h.ProductSeconds(s.f.All)+coordinateSeconds*float64(len(s.f.X))
	}
	return c
}

func (c *scout) reset() { c.newton, c.credit = 0, 0 }

// earn notes the time of a Newton step.
func (c *scout) earn(seconds float64) { c.newton, c.credit = seconds, c.credit+seconds }

// stint is how many steps pass between two looks at their progress.
func (c *scout) stint() float64 { return math.Ceil(max(leastStint, stintShare*c.newton/c.stepSeconds)) }

// suits reports whether the problem is sparse and quadratic, and the choice of metric is open.
func (c *scout) suits() bool {
	return c.hessian != nil && c.s.f.ConstantHessian && c.s.Metric == metric.Cheapest && !c.s.isPrecise
}

// isDue reports whether Newton's steps have cost enough to risk a stint.
func (c *scout) isDue() bool {
	return c.suits() && c.newton >= stintShare*leastStint*c.stepSeconds && c.credit >= c.backoff*c.stint()*c.stepSeconds
}

// explore sets target, and reports whether that is lower than the point. Newton's
// next step would free so many coordinates.
func (c *scout) explore(entrants int) bool {
	if c.steps == nil {
		c.steps, c.target = newAccelerated(c.s.team, c.s.f, c.hessian), team.Take[float64](c.s.team, len(c.s.f.X))
	}
	c.steps.start()
	copy(c.target, c.s.f.X)
	stint := c.stint()
	pace := float64(entrants) * stint * c.stepSeconds / c.newton
	var best float64
	c.credit, c.backoff = 0, backoffRatio*c.backoff
	for range mostStints {
		for k := 0; k < int(stint) && !c.s.team.Stopped(); k++ {
			c.steps.step()
		}
		change := c.steps.change()
		if !(change < best && change >= -math.MaxFloat64) {
			break
		}
		moved := c.countMoved()
		best = change
		copy(c.target, c.steps.x)
		if float64(moved) <= pace {
			break
		}
		c.backoff = 1
	}
	return best < 0
}

// countMoved counts the coordinates that have reached or left a break since target.
func (c *scout) countMoved() (count int) {
	h := c.s.f.Penalty
	for j, x := range c.steps.x {
		if h.Inside(j, x) != h.Inside(j, c.target[j]) {
			count++
		}
	}
	return count
}
