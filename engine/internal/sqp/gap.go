package sqp

import (
	"math"

	"github.com/twometric/twometric/engine/internal/compensated"
	"github.com/twometric/twometric/engine/internal/design"
	"github.com/twometric/twometric/engine/internal/kernel"
	"github.com/twometric/twometric/engine/internal/penalty"
	"github.com/twometric/twometric/engine/internal/scratch"
	"github.com/twometric/twometric/engine/internal/smooth"
	"github.com/twometric/twometric/engine/internal/team"
)

const epsilon = 0x1p-52

// proof is a dual point: a tangent of the function, and the multipliers of the rows and of any samples.
type proof struct {
	dual smooth.Dual // nil where the samples' multipliers stand for it
	// change is by node: what corrections have added to the point and to the multipliers. It is kept apart, since
	// huge multipliers would round it away. step is the last correction.
	change, step []float64
	// g is the Lagrangian's gradient without the penalty's, and doubt what the data's rounding could make of it.
	g, doubt, spare []float64
	low             []float64
	terms           []penalty.Term
}

// Gap bounds the objective's excess over the optimum, or is +Inf, after a step to the model's minimiser. It stops looking
// for a better bound once it has one within enough. It also returns the part that is only the objective's rounding.
//
// The gap is the sum of the Fenchel gaps of the function, the penalty and the rows. A coordinate that nothing restrains
// needs a gradient of exactly 0, which Newton's steps on the face approach. What they leave is taken for 0 once a
// change of the data within its rounding would make it so.
func (m *Model) Gap(enough float64) (gap, rounding float64) {
	const mostCorrections = 4
	if m.y == nil || !m.F.Convex {
		return math.Inf(1), 0
	}
	m.beginProof()
	gap, rounding = m.gapHere()
	gap = min(gap, m.gapToLeastLoss()+rounding)
	for round := 0; round < mostCorrections && !(gap <= enough+rounding) && m.correct(); round++ {
		better, _ := m.gapHere()
		gap = min(gap, better)
	}
	return gap, rounding
}

// gapToLeastLoss is the gap at the dual point 0, which proves an exact fit.
func (m *Model) gapToLeastLoss() float64 {
	switch {
	case m.linear == nil:
		return math.Inf(1)
	case m.pieces != nil:
		return m.Value()
	}
	return m.proof.dual.Gap(0, smooth.Remainder{}) + m.PenaltyValue()
}

func (m *Model) beginProof() {
	c := &m.proof
	if c.g == nil {
		vector := func() []float64 { return team.Take[float64](m.team, len(m.target)) }
		if c.g, c.doubt = vector(), vector(); m.pieces == nil {
			c.dual = m.F.Smooth.(smooth.Conjugate).NewDual()
		}
	}
	if c.change = scratch.Zeroed(c.change, len(m.y)); c.dual != nil {
		c.dual.Reset()
	}
}

// measure computes the gradient at the dual point.
func (m *Model) measure() {
	// A Dual's Rounding is this share of the terms that it sums.
	const roundingShare = 4 * epsilon
	c, first := &m.proof, m.firstOwn()
	var length float64
	var lengths []float64
	if c.dual != nil {
		c.dual.Gradient(m.F.All, c.g)
		length, lengths = c.dual.Rounding()/roundingShare, c.dual.Lengths()
	} else {
		c.step = append(c.step[:0], m.y[first:]...)
		kernel.Axpy(1, c.change[first:], c.step)
		m.setTilt(c.g)
		length, lengths = m.addSamplePull(c.step, c.g), m.linear.Lengths()
	}
	for j, g := range c.g {
		c.doubt[j] = length*lengths[j] + math.Abs(g)
	}
	m.addRowPull(m.Multipliers(), c.g, c.doubt)
	m.addRowPull(c.change[len(m.which):first], c.g, c.doubt)
	for k, j := range m.which {
		c.doubt[j] += m.solver.LeastTerms(k)
	}
}

// addRowPull adds Cᵀy to g in twice the precision, and the sizes of its terms to size.
func (m *Model) addRowPull(y, g, size []float64) {
	low, r := scratch.Zeroed(m.proof.low, len(g)), m.Rows
	for i, multiplier := range y {
		for e := r.Start[i]; e < r.Start[i+1] && multiplier != 0; e++ {
			j := r.Index[e]
			sum := compensated.Sum{High: g[j], Low: low[j]}.Plus(r.Value[e], multiplier)
			g[j], low[j], size[j] = sum.High, sum.Low, size[j]+math.Abs(r.Value[e]*multiplier)
		}
	}
	kernel.Axpy(1, low, g)
	m.proof.low = low
}

// addSamplePull adds Aᵀu to g. It returns the number that, times a column's length, bounds that entry's terms.
func (m *Model) addSamplePull(u, g []float64) float64 {
	m.proof.spare = scratch.Resize(m.proof.spare, len(g))
	m.linear.A.MulTrans(u, m.proof.spare)
	kernel.Axpy(1, m.proof.spare, g)
	var squares float64
	for i, w := range m.linear.W {
		if w > 0 {
			squares += u[i] / w * u[i]
		}
	}
	return math.Sqrt(squares)
}

// gapHere sums the Fenchel gaps at the dual point.
func (m *Model) gapHere() (gap, rounding float64) {
	m.measure()
	c := &m.proof
	gap, rounding = m.penaltyGap(), 4*epsilon*math.Abs(m.PenaltyValue())+m.solver.Resolution()
	for j, x := range m.X() {
		rounding += epsilon * math.Abs(c.g[j]*x)
	}
	for i, y := range m.Multipliers() {
		t := m.rowTerm(i)
		value, size := m.Rows.Product(i, m.X())
		least, most := t.Domain()
		gap += t.Gap(value.High, value.Low, min(max(y+c.change[len(m.which)+i], least), most))
		rounding += epsilon * t.Right * size
	}
	if c.dual != nil {
		gap, rounding = gap+c.dual.Gap(1, smooth.Remainder{}), rounding+c.dual.ValueError()
	} else {
		gap, rounding = gap+m.sampleGap(), rounding+m.linear.ValueError()
	}
	if math.IsNaN(gap) {
		return math.Inf(1), rounding
	}
	return max(gap, 0) + rounding, rounding
}

// penaltyGap is +Inf if a coordinate that nothing restrains has more of a gradient than is in doubt.
func (m *Model) penaltyGap() (gap float64) {
	c, h, u := &m.proof, m.F.Penalty, m.F.X
	c.terms = c.terms[:0]
	for j, g := range c.g {
		t := -g
		if h.Curvature(j) == 0 {
			term := m.Term(j)
			least, most := term.Domain()
			t = min(max(t, least), most)
		}
		excess := math.Abs(t + g)
		if !(excess <= design.DependentWithin*c.doubt[j]) {
			return math.Inf(1)
		}
		gap, c.terms = gap+excess*math.Abs(u[j]), append(c.terms, penalty.Term{Coordinate: j, Least: t, Most: t})
	}
	return gap + h.Gap(u, c.terms, 1)
}

func (m *Model) sampleGap() (gap float64) {
	first := m.firstOwn()
	for i, z := range m.linear.Z() {
		if m.linear.W[i] > 0 {
			t := pieceTerm(m.linear, m.pieces, i, 0)
			least, most := t.Domain()
			gap += t.Gap(z, 0, min(max(m.y[first+i]+m.proof.change[first+i], least), most))
		}
	}
	return gap
}

// correct takes Newton's step of the dual point on the face, and reports whether it could.
func (m *Model) correct() bool {
	c, k := &m.proof, len(m.which)
	c.step = scratch.Zeroed(c.step, len(m.y))
	for place, j := range m.which {
		c.step[place] = c.g[j] + m.F.Penalty.Curvature(j)*(m.F.X[j]+c.change[place])
	}
	if m.team.Stopped() || !m.solver.Correct(c.step) {
		return false
	}
	if kernel.Axpy(1, c.step, c.change); c.dual != nil {
		c.dual.Try(m.which, c.step[:k])
		c.dual.Accept()
	}
	return true
}
