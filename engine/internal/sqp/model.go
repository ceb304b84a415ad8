// Package sqp states an objective's local model as a quadratic programme, and has package qp minimise it. That is the
// direction of sequential quadratic programming. The multipliers that come with it give the duality gap.
//
// The model is exact for a quadratic, for least squares, and for a loss made of pieces, such as Huber's or the
// quantile's. It takes no groups. Vectors are by coordinate, unless they are said to be packed or by node.
package sqp

import (
	"math"
	"slices"

	"github.com/twometric/twometric/engine/internal/family"
	"github.com/twometric/twometric/engine/internal/qp"
	"github.com/twometric/twometric/engine/internal/scratch"
	"github.com/twometric/twometric/engine/internal/smooth"
	"github.com/twometric/twometric/engine/internal/team"
)

// CoordinateBytes is the memory of a Model for each coordinate, row and sample, beside its matrices and factors.
const CoordinateBytes = qp.NodeBytes + 48

// Model is the programme of one Problem, on some of its coordinates. The others stay where they are.
type Model struct {
	Problem
	// Bytes and Seconds are the most that a factor may take.
	Bytes, Seconds float64

	team *team.Team
	// linear is nil unless the function is a sum over samples, and pieces unless the programme holds their losses whole.
	linear *smooth.Linear
	pieces family.Piecewise
	// layout is nil until the coordinates are chosen.
	*layout

	target, gradient, size []float64
	// y is by node, and nil unless the last programme was of this layout.
	y []float64
	// shift is the share of the typical curvature that last made an indefinite Hessian definite.
	shift float64
	proof proof
}

// New returns the model without any limit, and with no coordinates yet.
func New(t *team.Team, p Problem) *Model {
	vector := func() []float64 { return team.Make[float64](t, len(p.F.X)) }
	m := &Model{Problem: p, Bytes: math.Inf(1), Seconds: math.Inf(1), team: t, target: vector(), gradient: vector(), size: vector()}
	if m.linear, _ = p.Own.(*smooth.Linear); m.linear != nil {
		m.pieces, _ = m.linear.Family.(family.Piecewise)
	}
	return m
}

// IsExact reports whether the model lies nowhere below the objective, so that the full step to its minimiser is safe.
func (m *Model) IsExact() bool { return m.F.Own.ConstantHessian || m.pieces != nil }

// Choose takes the coordinates which, and reports whether their programme is within the limits. They must ascend, and include all that a row has.
func (m *Model) Choose(which []int) bool {
	if m.layout != nil && slices.Equal(which, m.which) {
		return true
	}
	m.Release()
	m.layout = m.layOut(which)
	return m.layout != nil
}

// Chosen lists the coordinates, or is nil.
func (m *Model) Chosen() []int {
	if m.layout == nil {
		return nil
	}
	return m.which
}

// Release frees the programme's memory, until the next Choose.
func (m *Model) Release() {
	if m.layout != nil {
		m.release()
	}
	m.layout, m.y = nil, nil
}

// Forget keeps the next minimiser from depending on the last.
func (m *Model) Forget() {
	if m.y = nil; m.layout != nil {
		m.solver.Forget()
	}
}

// Minimise returns an x within the bounds, which lasts until the next call, and reports whether it minimises the model at the point. The
// Hessian has that damping.
func (m *Model) Minimise(damping float64) (x []float64, isSolved bool) {
	p := &m.programme
	copy(m.target, m.X())
	if !m.load(m.X(), damping) {
		return m.target, false
	}
	p.Gradient = scratch.Pack(p.Gradient, m.smoothGradient(), m.which)
	for k, j := range m.which {
		p.Terms[k] = m.Term(j)
	}
	for i := range m.Rows.Count {
		p.Terms[len(m.which)+i] = m.rowTerm(i)
	}
	if p.Value = 0; m.pieces == nil {
		p.Value = m.Own.Value()
	}
	if m.pieces == nil && m.F.BoundedBelow {
		p.GradientSize = scratch.Pack(p.GradientSize, m.F.Scales(m.which), m.which)
	}
	packed, y, isSolved := m.solver.Solve()
	if slices.ContainsFunc(packed, isNotFinite) || slices.ContainsFunc(y, isNotFinite) {
		return m.target, false
	}
	scratch.Unpack(m.target, packed, m.which)
	if m.y = y; isSolved {
		m.Rows.Polish(m.target, m.NearestBreak)
	}
	return m.target, isSolved
}

func isNotFinite(v float64) bool { return !(math.Abs(v) <= math.MaxFloat64) }

// smoothGradient is that of all that the programme's terms do not hold.
func (m *Model) smoothGradient() []float64 {
	f := m.F
	if m.pieces == nil {
		copy(m.gradient, f.Gradient())
	} else {
		m.setTilt(m.gradient)
		copy(m.gradient, f.Penalty.Gradient(f.All, f.X, m.gradient, f.Typical))
	}
	if f.Penalty.Traits().IsConvex {
		return m.gradient
	}
	for i, entry := range m.penaltyEntries {
		_, slope := f.Penalty.RowTerm(entry)
		row := m.Rows.Line(i)
		for e, j := range row.Index {
			m.gradient[j] += slope * row.Value[e] / m.Rows.Scale[i]
		}
	}
	return m.gradient
}

// setTilt sets g to the gradient that a centre adds to the function's.
func (m *Model) setTilt(g []float64) {
	if clear(g); m.shifted != nil {
		copy(g, m.shifted.Tilt)
	}
}

// Multipliers returns the last programme's for the rows, or nil.
func (m *Model) Multipliers() []float64 {
	if m.y == nil {
		return nil
	}
	return m.y[len(m.which):][:m.Rows.Count]
}

// floorShare of its least terms keeps a gradient that is all rounding error from seeming large.
const floorShare = 1e-3

// Gradient returns the Lagrangian's at the point, with the last multipliers, and the scales of its entries. Before
// any, it is the objective's own. Both last until the next call of any method.
func (m *Model) Gradient() (g, scale []float64) {
	copy(m.size, m.F.Scales(m.F.All))
	if m.y == nil {
		return m.F.Gradient(), m.size
	}
	g = m.smoothGradient()
	if m.pieces != nil {
		length := m.addSamplePull(m.y[m.firstOwn():], g)
		for j, norm := range m.linear.Lengths() {
			m.size[j] += norm * length
		}
	}
	m.addRowPull(m.Multipliers(), g, m.size)
	for k, j := range m.which {
		m.size[j] += floorShare * m.solver.LeastTerms(k)
	}
	return g, m.size
}
