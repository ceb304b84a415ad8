package sqp

import (
	"math"
	"slices"

	"github.com/twometric/twometric/engine/internal/dense"
	"github.com/twometric/twometric/engine/internal/design"
	"github.com/twometric/twometric/engine/internal/qp"
	"github.com/twometric/twometric/engine/internal/scratch"
	"github.com/twometric/twometric/engine/internal/smooth"
	"github.com/twometric/twometric/engine/internal/sparse"
	"github.com/twometric/twometric/engine/internal/team"
)

// A layout is the programme on one list of coordinates. Its nodes are those, then the problem's rows, and then the
// function's own rows. Those are its samples or its factors, where the Hessian does not hold them.
type layout struct {
	which     []int
	programme qp.Programme
	solver    *qp.Solver
	scope     *team.Team
	release   func()

	// samples is nil unless they are the function's own rows, and hessian is nil if they are.
	samples *samples
	hessian smooth.Hessian
	// triangle is for a dense Hessian.
	triangle [][]float64
	// own is the function's part of the diagonal, and isFormed says that it and the rest have been computed.
	own      []float64
	isFormed bool
}

// graphEntryBytes is for an entry of a Hessian's graph, and its share of a dense triangle.
const graphEntryBytes = 12 + 4

// layOut returns nil if the programme is beyond the limits, or if the team is stopped.
func (m *Model) layOut(which []int) *layout {
	l, k := &layout{which: slices.Clone(which)}, len(which)
	l.scope, l.release = m.team.Scope()
	vector := func() []float64 { return team.Make[float64](l.scope, k) }
	p := &l.programme
	p.Gradient, p.Origin, p.Diagonal, l.own = vector(), vector(), vector(), vector()
	rows, ok := m.divide(l)
	if ok {
		p.Rows = m.joinRows(l, rows)
		nodes := k + p.Rows.Count
		if p.Samples != nil {
			nodes += len(m.linear.W)
		}
		if room := m.Bytes - CoordinateBytes*float64(nodes) - graphEntryBytes*float64(len(p.Hessian.Index)+2*len(rows.Index)); room > 0 {
			p.Terms = team.Take[qp.Term](l.scope, nodes)
			l.solver = qp.New(l.scope, p, room, m.Seconds)
		}
	}
	if l.solver == nil {
		l.release()
		return nil
	}
	return l
}

// divide shares the function between the Hessian, rows of its own, and samples that the programme eliminates. It returns the rows.
func (m *Model) divide(l *layout) (rows sparse.Lines, ok bool) {
	// With fewer samples than coordinates, they are cheaper to factorise than their Gram matrix.
	isWide := m.linear != nil && 2*len(m.linear.W) <= len(l.which)
	if isWide || m.pieces != nil {
		l.samples = newSamples(l.scope, m.linear, l.which, m.Bytes)
		if isWide {
			return l.samples.rows()
		}
		l.programme.Samples = l.samples
		return rows, m.linear.A.GramSeconds(l.which, 0) <= m.Seconds
	}
	l.hessian = m.Own.NewHessian()
	if factored, ok := l.hessian.(smooth.Factored); ok {
		l.hessian, rows = factored.Split(l.which)
	}
	return rows, m.formHessian(l, 1)
}

// joinRows puts the problem's rows before the function's, with the coordinates' places in the layout for indices.
func (m *Model) joinRows(l *layout, own sparse.Lines) sparse.Lines {
	all := m.Rows.Lines
	if all.Length = len(l.which); len(l.which) == len(m.target) && own.Count == 0 {
		return all
	}
	place := make([]int32, len(m.target))
	for k, j := range l.which {
		place[j] = int32(k)
	}
	all.Start, all.Index, all.Value = slices.Clone(all.Start), slices.Concat(all.Index, own.Index), slices.Concat(all.Value, own.Value)
	for e, j := range m.Rows.Index {
		all.Index[e] = place[j]
	}
	for i := range own.Count {
		all.Start, all.Count = append(all.Start, len(m.Rows.Index)+own.Start[i+1]), all.Count+1
	}
	return all
}

// firstOwn is the node of the function's first row.
func (m *Model) firstOwn() int { return len(m.which) + m.Rows.Count }

// formHessian reports whether it is within the limits.
func (m *Model) formHessian(l *layout, damping float64) bool {
	if l.isFormed && m.F.Own.ConstantHessian {
		return true
	}
	k, graph, most := float64(len(l.which)), &l.programme.Hessian, m.Bytes/graphEntryBytes/2
	l.hessian.Update(damping)
	if sparseHessian, ok := l.hessian.(smooth.Graph); ok {
		l.isFormed = sparseHessian.GraphSeconds(l.which) <= m.Seconds && sparseHessian.FormGraph(l.which, int(min(most, math.MaxInt32)), graph, l.own)
		return l.isFormed
	}
	if k*k > most || l.hessian.RowsSeconds(l.which, 0)+k*k*k/3*design.GramFlopSeconds > m.Seconds {
		return false
	}
	if l.triangle == nil {
		l.triangle = dense.Triangle(l.scope, len(l.which))
	}
	l.hessian.Select(l.which)
	l.hessian.Rows(0, l.triangle)
	sparse.GraphOfTriangle(l.scope, l.triangle, graph, l.own)
	l.isFormed = !m.team.Stopped()
	return l.isFormed
}

// load gives the programme that origin, the function's curvature at its point, and the terms of the function's rows.
func (m *Model) load(origin []float64, damping float64) bool {
	p := &m.programme
	p.Origin = scratch.Pack(p.Origin, origin, m.which)
	switch own := p.Terms[m.firstOwn():]; {
	case m.pieces != nil:
		m.samples.setPieces(own, m.pieces)
	case m.samples != nil:
		m.samples.setSquares(own, p.Origin, damping)
	case !m.formHessian(m.layout, damping):
		return false
	default:
		for i := range own { // A factor adds half the square of its row's change.
			at, row := 0.0, p.Rows.Line(m.Rows.Count+i)
			for e, k := range row.Index {
				at += row.Value[e] * p.Origin[k]
			}
			own[i] = qp.Term{Lower: at, Upper: at, Softness: 1}
		}
	}
	// Where a loss has gone flat, its model may have no minimiser though the loss has one.
	const proximalShare = 1e-6
	if m.IsExact() {
		m.setDiagonal(0)
	} else {
		m.setDiagonal(proximalShare * damping)
	}
	return m.F.Own.Convex || m.linear != nil || m.makeConvex()
}

// setDiagonal adds the ridge to the function's, and that share of the typical curvature.
func (m *Model) setDiagonal(shift float64) {
	for k, j := range m.which {
		if m.programme.Diagonal[k] = m.own[k] + m.F.Penalty.Curvature(j); shift > 0 {
			m.programme.Diagonal[k] += shift * m.F.Typical(j)
		}
	}
}

// makeConvex raises an indefinite Hessian's diagonal by little more than it needs. The step is then a proximal one.
func (m *Model) makeConvex() bool {
	const leastShift, mostShift = 1e-6, 1e12
	if m.solver.IsConvex() {
		return true
	}
	for m.shift = max(m.shift/2, leastShift); m.shift <= mostShift && !m.team.Stopped(); m.shift *= 2 {
		if m.setDiagonal(m.shift); m.solver.IsConvex() {
			return true
		}
	}
	return false
}
