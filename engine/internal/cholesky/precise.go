package cholesky

import (
	"math"

	"github.com/twometric/twometric/engine/internal/compensated"
	"github.com/twometric/twometric/engine/internal/sparse"
	"github.com/twometric/twometric/engine/internal/team"
)

// Precise is LDLᵀ in twice the precision, for a matrix whose condition float64 cannot hold. It is
// computed a row at a time, with plain loops (Davis, "Algorithm 849: a concise sparse Cholesky factorization package").
type Precise struct {
	team     *team.Team
	analysis *Analysis

	// Column j of L has the entries from start[j] up to end[j], whose rows are places.
	start, end []int
	rows       []int32
	values     []compensated.Sum
	// The rest is by place.
	pivots, work   []compensated.Sum
	visited, stack []int32
}

// PreciseCost estimates the time of a Precise factor, and its memory.
func (a *Analysis) PreciseCost() (seconds, bytes float64) {
	const productSeconds, entryBytes, rowBytes = 2.5e-9, 20, 56
	for _, count := range a.count {
		c := float64(count)
		seconds, bytes = seconds+(c*c/2+4*c)*productSeconds, bytes+(c-1)*entryBytes+rowBytes
	}
	return seconds, bytes
}

// NewPrecise returns a factor for the analysis as it stands.
func NewPrecise(a *Analysis) *Precise {
	t, n := a.team, len(a.order)
	f := &Precise{
		team: t, analysis: a, start: team.Make[int](t, n+1), end: team.Take[int](t, n),
		pivots: team.Take[compensated.Sum](t, n), work: team.Take[compensated.Sum](t, n), visited: team.Take[int32](t, n), stack: team.Take[int32](t, n),
	}
	for j, count := range a.count {
		f.start[j+1] = f.start[j] + int(count) - 1
	}
	f.rows, f.values = team.Take[int32](t, f.start[n]), team.Take[compensated.Sum](t, f.start[n])
	return f
}

// Factorise is that of a Factor.
func (f *Precise) Factorise(m Matrix) bool {
	copy(f.end, f.start)
	clear(f.work)
	for k, row := range f.analysis.order {
		i, sign := int32(k), m.sign(row)
		f.visited[i], f.pivots[i] = i, compensated.Sum{High: sign}
		if !m.IsOmitted[row] {
			f.pivots[i] = f.eliminate(i, m.Diagonal[row], f.load(i, m.Graph.Line(int(row)), m.IsOmitted))
		}
		if pivot := sign * f.pivots[i].High; !(pivot > 0 && pivot <= math.MaxFloat64) || k%stopInterval == 0 && f.team.Stopped() {
			return false
		}
	}
	return true
}

// load spreads the entries before place i over work. It lists the columns in which row i of L has an entry, each before its parent.
func (f *Precise) load(i int32, line sparse.Vector, isOmitted []bool) (columns []int32) {
	a, top := f.analysis, len(f.stack)
	for e, other := range line.Index {
		j := a.place[other]
		if j > i || isOmitted[other] {
			continue
		}
		f.work[j].High = line.Value[e]
		length := 0
		for ; f.visited[j] != i; j = a.parent[j] {
			f.stack[length], f.visited[j] = j, i
			length++
		}
		top -= copy(f.stack[top-length:], f.stack[:length])
	}
	return f.stack[top:]
}

// eliminate turns work into row i of L, and returns its pivot.
func (f *Precise) eliminate(i int32, diagonal float64, columns []int32) compensated.Sum {
	pivot, work := compensated.Sum{High: diagonal}, f.work
	for _, j := range columns {
		own, end := work[j].Normal(), f.end[j]
		if work[j] = (compensated.Sum{}); own.High == 0 {
			continue
		}
		values := f.values[f.start[j]:end]
		for e, k := range f.rows[f.start[j]:end] {
			work[k] = work[k].Minus(values[e], own)
		}
		entry := own.Over(f.pivots[j])
		pivot, f.rows[end], f.values[end], f.end[j] = pivot.Minus(entry, own), i, entry, end+1
	}
	return pivot.Normal()
}

// Solve overwrites v with the solution of LDLᵀx = v.
func (f *Precise) Solve(v []float64) {
	x, order := f.work, f.analysis.order
	for j, row := range order {
		x[j] = compensated.Sum{High: v[row]}
	}
	for j := range x {
		own := x[j].Normal()
		for e := f.start[j]; e < f.end[j]; e++ {
			x[f.rows[e]] = x[f.rows[e]].Minus(f.values[e], own)
		}
		x[j] = own.Over(f.pivots[j])
	}
	for j := len(x) - 1; j >= 0; j-- {
		own := x[j]
		for e := f.start[j]; e < f.end[j]; e++ {
			own = own.Minus(f.values[e], x[f.rows[e]])
		}
		x[j] = own.Normal()
		v[order[j]] = x[j].High
	}
}
