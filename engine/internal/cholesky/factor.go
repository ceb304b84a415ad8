package cholesky

import (
	"sync/atomic"

	"github.com/twometric/twometric/engine/internal/sparse"
	"github.com/twometric/twometric/engine/internal/team"
)

// Matrix is a symmetric matrix. In the rows and columns that are omitted, the
// identity's take the place of its own, so one analysis serves all its principal
// submatrices.
type Matrix struct {
	Graph     sparse.Lines
	Diagonal  []float64
	IsOmitted []bool
	// Negative counts the last rows, which make a negative definite block. An Envelope takes none.
	Negative int
}

// sign is that of a row's pivot.
func (m *Matrix) sign(row int32) float64 {
	if int(row) >= m.Graph.Count-m.Negative {
		return -1
	}
	return 1
}

// Factor is L in LSLᵀ, where S holds the signs of the pivots. It is computed by the left-looking supernodal method (Ng and
// Peyton, 1993). Its numbers do not depend on how many threads there are.
type Factor struct {
	team     *team.Team
	analysis *Analysis

	nodes []supernode // and one more, where the arrays end
	owner []int32     // by place: its supernode
	rows  []int32     // as places
	// values is L, and signed is LS. They share their memory unless a pivot is negative.
	values, signed []float64
	signs          []float64 // by place, or empty if all are positive
	updates        []update
	inverse        []float64 // by place: Sⱼ/Lⱼⱼ
	work           []float64 // by place, for Solve
	bytes          float64

	record  record
	seconds float64

	matrix   Matrix // during Factorise
	workers  []*worker
	schedule schedule
	failed   atomic.Bool
}

// NewFactor returns a factor that follows a. After each Analyse it must be prepared again.
func NewFactor(a *Analysis) *Factor { return &Factor{team: a.team, analysis: a} }

// Factorise computes the factor of a matrix whose graph it was prepared for. Unless
// it was told to Forget, it recomputes only what the diagonal and the omissions change.
// It returns false if a pivot has the wrong sign or is not finite, or the team is stopped.
func (f *Factor) Factorise(m Matrix) bool {
	f.matrix = m
	f.failed.Store(false)
	f.placeSigns()
	f.seconds = f.markStale(m)
	threads := f.threadsFor(f.seconds)
	f.hire(threads)
	if threads > 1 {
		f.factoriseTogether(threads)
	} else {
		for s := 0; s < len(f.nodes)-1 && f.goesOn(s); s++ {
			f.workers[0].factorise(s)
		}
	}
	f.record.isValid = !f.failed.Load() && !f.team.Stopped()
	return f.record.isValid
}

// placeSigns does its work once for each layout.
func (f *Factor) placeSigns() {
	if f.matrix.Negative == 0 || len(f.signs) > 0 {
		return
	}
	f.signs, f.signed = team.Regrow(f.team, f.signs, len(f.owner)), team.Take[float64](f.team, len(f.values))
	for j, row := range f.analysis.order {
		f.signs[j] = f.matrix.sign(row)
	}
}

// signAt is that of the pivot in a place.
func (f *Factor) signAt(j int32) float64 {
	if len(f.signs) == 0 {
		return 1
	}
	return f.signs[j]
}

// goesOn reports whether supernode s is still worth computing.
func (f *Factor) goesOn(s int) bool {
	if (s%stopInterval == 0 || f.nodes[s].height > widest) && f.team.Stopped() {
		f.failed.Store(true)
	}
	return !f.failed.Load()
}

// Pivot returns the square of the factor's diagonal entry for a row.
func (f *Factor) Pivot(row int) float64 {
	inverse := f.inverse[f.analysis.place[row]]
	return 1 / (inverse * inverse)
}

// A worker is one thread's means to compute supernodes.
type worker struct {
	*Factor
	offsets []int32 // by place: of that row in the current supernode
	// Tiles of the kernels' layout, for what does not fill one in a supernode.
	tile, triangle [tileSize]float64
	inverses       [tileColumns]float64
}

func (f *Factor) hire(count int) {
	for len(f.workers) < count {
		f.workers = append(f.workers, &worker{Factor: f})
	}
	for _, w := range f.workers[:count] {
		w.offsets = team.Regrow(f.team, w.offsets, len(f.owner))
	}
}

// factorise computes supernode s, whose descendants are done, if it is stale.
func (w *worker) factorise(s int) {
	if !w.record.isStale[s] {
		return
	}
	node := &w.nodes[s]
	w.load(node)
	w.gather(s, 0, int(node.height))
	if node.width == 1 {
		w.finishColumn(node)
		return
	}
	w.finishDiagonal(node)
	w.divide(node, diagonalRows(node), int(node.height))
}

// locate makes s the current supernode.
func (w *worker) locate(s *supernode) {
	for i, place := range w.rowsOf(s) {
		w.offsets[place] = int32(offset(i, int(s.width)))
	}
}

// load makes s the current supernode, and sets it to the matrix's columns.
func (w *worker) load(s *supernode) {
	w.locate(s)
	m, a, values := &w.matrix, w.analysis, w.valuesOf(s)
	clear(values)
	for k, row := range a.order[s.first:][:s.width] {
		j, column := s.first+int32(k), values[k*panelRows:]
		if m.IsOmitted[row] {
			column[w.offsets[j]] = m.sign(row)
			continue
		}
		column[w.offsets[j]] = m.Diagonal[row]
		entries := m.Graph.Value[m.Graph.Start[row]:]
		for e, other := range neighbours(&m.Graph, row) {
			if i := a.place[other]; i > j && !m.IsOmitted[other] {
				column[w.offsets[i]] = entries[e]
			}
		}
	}
}
