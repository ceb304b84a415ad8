package certificate

import (
	"math"
	"slices"

	"github.com/twometric/twometric/engine/internal/metric"
	"github.com/twometric/twometric/engine/internal/objective"
	"github.com/twometric/twometric/engine/internal/penalty"
	"github.com/twometric/twometric/engine/internal/scratch"
	"github.com/twometric/twometric/engine/internal/smooth"
	"github.com/twometric/twometric/engine/internal/team"
)

// A face is the coordinates at which the dual point is made to cancel the
// penalty's slope exactly, so that they add nothing to the gap. Its vectors are by
// coordinate, and are taken when first needed.
type face struct {
	team *team.Team
	f    *objective.Objective
	dual smooth.Dual

	members  []int
	isMember []bool
	// slope is that of the piecewise linear penalty, and y is x after the
	// corrections, where the ridge's gradient is taken.
	slope, y []float64
	// q is what the corrections have left of the gradient, and d the metric's step for it.
	q, d, bd []float64
	packed   []float64
	hessian  smooth.Hessian

	terms           []penalty.Term
	loose, doubtful []int

	// penaltyHessian is the blocks' curvature, and turn is its product with the corrections.
	penaltyHessian *objective.PenaltyHessian
	turn           []float64
}

func newFace(s metric.Setup, dual smooth.Dual) *face {
	t, n := s.Team, len(s.F.X)
	return &face{team: t, f: s.F, dual: dual, penaltyHessian: s.F.NewPenaltyHessian(), members: team.List[int](t, n), isMember: team.Make[bool](t, n), terms: team.List[penalty.Term](t, n)}
}

func (c *face) clear() {
	for _, j := range c.members {
		c.isMember[j] = false
	}
	c.members = c.members[:0]
}

func (c *face) add(j int) { c.members, c.isMember[j] = append(c.members, j), true }

func (c *face) choose(which []int) {
	c.clear()
	length := c.dual.Lengths()
	for _, j := range which {
		if length[j] > 0 {
			c.add(j)
		}
	}
}

func (c *face) chooseInside() {
	c.clear()
	_, live := c.f.Screened()
	length := c.dual.Lengths()
	for _, j := range live {
		if length[j] > 0 && c.f.Penalty.Inside(j, c.f.X[j]) {
			c.add(j)
		}
	}
}

// chooseUnrestrained takes the coordinates that could run off with no penalty. It
// reports whether they are at most so many, and whether any other is restrained.
func (c *face) chooseUnrestrained(most int) (isFew, isPart bool) {
	// A gradient of this share of its scale holds a coordinate at its bound even
	// after a correction.
	const firm = 1e-7
	p, x, length := c.f.Penalty, c.f.X, c.dual.Lengths()
	isRestrained := func(j int) bool { return p.Grows(j) || !p.IsOpen(j, 1) && !p.IsOpen(j, -1) }
	g, live := c.f.ScreenedSmooth(0)
	c.clear()
	for k, j := range live {
		if length[j] == 0 || isRestrained(j) {
			continue
		}
		if firmly := firm * c.f.Scales(live[k : k+1])[j]; p.Inside(j, x[j]) || p.IsOpen(j, 1) && g[j] < firmly || p.IsOpen(j, -1) && g[j] > -firmly {
			c.add(j)
		}
		if len(c.members) > most {
			return false, false
		}
	}
	return true, len(c.members) > 0 && slices.ContainsFunc(c.f.All, func(j int) bool { return length[j] > 0 && isRestrained(j) })
}

// admitDoubtful adds the coordinates that spoilt the last gap, and reports whether there were any.
func (c *face) admitDoubtful() bool {
	before, length := len(c.members), c.dual.Lengths()
	for _, j := range c.doubtful {
		if length[j] > 0 {
			c.add(j)
		}
	}
	c.doubtful = c.doubtful[:0]
	return len(c.members) > before
}

// prove first tries the factor in hand, though its Hessian may be an old one.
func (c *face) prove(m metric.Metric, enough float64) Proof {
	// A converged point's gap has this much to spare, and far more.
	const mostExcess = 1e4
	c.dual.Reset()
	c.doubtful = c.doubtful[:0]
	s := c.examine(m, mostExcess)
	proof := c.refine(m, s, enough)
	if proof.Gap-proof.Rounding > enough && (s.excess > 1 || s.wasCutShort) && !c.team.Stopped() {
		c.dual.Reset()
		proof = c.refine(m, c.examine(m, 1), enough)
	}
	return proof
}

// refine corrects the dual point by Newton steps, until the gap is enough or
// stops falling. A well-conditioned face needs none.
func (c *face) refine(m metric.Metric, s spectrum, enough float64) Proof {
	const mostCorrections = 5
	proof := Proof{Gap: math.Inf(1), Rounding: c.dual.ValueError(), Entrant: -1, IsBlind: !s.isTrusted, Dependent: s.dependent}
	if !s.isTrusted {
		return proof
	}
	enough += proof.Rounding
	doubt := c.start()
	if r := c.bound(s, doubt, func(j int) float64 { return c.q[j] }); r.Length*r.Length <= enough {
		proof.Gap = c.gap(r, enough, true) + c.flatGain(s.dependent)
	}
	if proof.Gap > enough && s.excess == 1 {
		doubt = c.measure()
	}
	last := math.Inf(1)
	for round := 0; proof.Gap > enough && round <= mostCorrections && c.solve(m); round++ {
		r := c.remainder(s, doubt)
		proof.Gap = min(proof.Gap, c.gap(r, enough, true)+c.flatGain(s.dependent))
		proof.Entrant = c.worstViolator()
		if proof.Gap <= enough || s.excess > 1 || !(r.Length < last/2) {
			break
		}
		last = r.Length
		c.dual.Accept()
		for _, j := range c.members {
			c.y[j] += c.d[j]
		}
		c.penaltyHessian.AddProduct(c.members, c.d, c.turn)
		doubt = c.measure()
	}
	return proof
}

// flatGain bounds what the slope left on dependent columns can gain before a
// break stops it. Where no break would, that slope is taken to be their rounding.
func (c *face) flatGain(dependent []int) float64 {
	p := c.f.Penalty
	var share, boxed float64
	for _, j := range dependent {
		if p.L1(j) > 0 {
			share = max(share, math.Abs(c.q[j])/p.L1(j))
		} else if width := p.Upper[j] - p.Lower[j]; width <= math.MaxFloat64 {
			boxed += math.Abs(c.q[j]) * width
		}
	}
	return boxed + min(share*float64(len(dependent)), 1)*p.Value(dependent, c.f.X)
}

// start sets the slopes and q from the function's gradient, whose error per unit
// of length it returns.
func (c *face) start() (doubt float64) {
	c.reserve()
	g, _ := c.f.Screened()
	for _, j := range c.members {
		left, right := c.f.Penalty.Subdifferential(j, c.f.X[j])
		c.slope[j], c.y[j] = min(max(-g[j], left), right), c.f.X[j]
		c.q[j], c.turn[j] = g[j]+c.slope[j], 0
	}
	return c.dual.Drift()
}

func (c *face) reserve() {
	if c.q == nil {
		vector := func() []float64 { return team.Take[float64](c.team, len(c.f.X)) }
		c.slope, c.y, c.q, c.d, c.bd, c.turn = vector(), vector(), vector(), vector(), vector(), vector()
	}
}

// target is minus the gradient that a member is to have.
func (c *face) target(j int) float64 {
	if c.slope == nil || !c.f.Penalty.Grows(j) && c.f.Penalty.Inside(j, c.f.X[j]) {
		return 0
	}
	return c.slope[j] + c.f.Penalty.Curvature(j)*c.y[j] + c.turn[j]
}

// measure sets q from the dual point itself, and returns its error per unit of length.
func (c *face) measure() (doubt float64) {
	c.dual.Gradient(c.members, c.q)
	for _, j := range c.members {
		c.q[j] += c.target(j)
	}
	return c.dual.Rounding()
}

func (c *face) solve(m metric.Metric) bool {
	return len(c.members) == 0 || m.Solve(c.members, c.q, c.d, c.bd)
}

// bound is for the step that cancels a gradient, known to within doubt times each length.
func (c *face) bound(s spectrum, doubt float64, gradient func(j int) float64) smooth.Remainder {
	k := len(c.members)
	size := c.norm(gradient) + doubt*math.Sqrt(float64(k))
	r := smooth.Remainder{Length: size / math.Sqrt(s.least/s.excess)}
	if s.dependent == nil {
		r.Longest = c.dual.Leverage(k) * size / (s.least / s.excess)
	}
	return r
}

// norm is the Euclidean one of a gradient over the lengths.
func (c *face) norm(gradient func(j int) float64) float64 {
	return math.Sqrt(team.Merge(c.team, c.members, scaled{gradient, c.dual.Lengths()}, scaled.squares, team.Sum))
}

// scaled is a gradient over the lengths.
type scaled struct {
	gradient func(j int) float64
	length   []float64
}

func (s scaled) squares(which []int) (sum float64) {
	for _, j := range which {
		v := s.gradient(j) / s.length[j]
		sum += v * v
	}
	return sum
}

// remainder bounds the true Newton step for q by the metric's, and by what that
// leaves over. The metric is at most twice the Hessian, once it is trusted.
func (c *face) remainder(s spectrum, doubt float64) smooth.Remainder {
	var energy float64
	for _, j := range c.members {
		energy += c.d[j] * c.bd[j]
	}
	r := c.bound(s, doubt, func(j int) float64 { return c.q[j] + c.bd[j] })
	r.Length += math.Sqrt(2 * s.excess * math.Abs(energy))
	if s.excess > 1 {
		r.Longest = c.dual.Leverage(len(c.members)) * r.Length / math.Sqrt(s.least/s.excess)
		return r
	}
	c.packed = scratch.Pack(c.packed, c.d, c.members)
	r.Longest += 2 * c.dual.Try(c.members, c.packed)
	return r
}
