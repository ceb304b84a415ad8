package cholesky

import (
	"math"

	"github.com/twometric/twometric/engine/internal/sparse"
	"github.com/twometric/twometric/engine/internal/team"
)

// Simplicial is LDLᵀ for a factor with very short columns, such as a chain's. It lists in advance where each
// product goes, so that a factorisation is one pass with no searching.
type Simplicial struct {
	analysis *Analysis
	// Column j has the entries from start[j] up to start[j+1]. Their rows are places, which ascend.
	start, rows []int32
	// sources has each entry's place in the graph, or none for fill.
	sources []int32
	// targets has, for each pair of entries of each column in turn, the entry that their product changes.
	targets []int32
	values  []float64
	// By place: 1/Dⱼ, which is 0 for an omitted row, and Solve's vector.
	inverse, work []float64
}

// SimplicialCost estimates the time of a Simplicial factor, and its memory.
func (a *Analysis) SimplicialCost() (seconds, bytes float64) {
	const productSeconds, entrySeconds, rowSeconds, entryBytes, rowBytes = 0.8e-9, 2e-9, 5e-9, 16, 24
	var entries, products float64
	for _, count := range a.count {
		entries, products = entries+float64(count-1), products+float64(count-1)*float64(count-2)/2
	}
	rows := float64(len(a.count))
	if entries+products > math.MaxInt32 {
		return math.Inf(1), math.Inf(1)
	}
	return products*productSeconds + entries*entrySeconds + rows*rowSeconds, 4*products + entries*entryBytes + rows*rowBytes
}

// NewSimplicial lays one out for the graph that the analysis is of.
func NewSimplicial(a *Analysis, graph sparse.Lines) *Simplicial {
	t, n := a.team, len(a.order)
	f := &Simplicial{analysis: a, start: team.Make[int32](t, n+1), inverse: team.Take[float64](t, n), work: team.Take[float64](t, n)}
	products := 0
	for j, count := range a.count {
		f.start[j+1], products = f.start[j]+count-1, products+int(count-1)*int(count-2)/2
	}
	entries := int(f.start[n])
	f.rows, f.sources, f.values = team.Take[int32](t, entries), team.Refill[int32](t, nil, entries, none), team.Take[float64](t, entries)
	f.listRows(&graph)
	f.listTargets(team.Take[int32](t, products)[:0])
	return f
}

// listRows climbs from each entry of each row to the diagonal, and gives the row to the columns on the way.
func (f *Simplicial) listRows(graph *sparse.Lines) {
	a, end := f.analysis, f.analysis.spare[0]
	copy(end, f.start)
	for k, row := range a.order {
		i := int32(k)
		for e, other := range neighbours(graph, row) {
			first := a.place[other]
			for j := first; j < i && (end[j] == f.start[j] || f.rows[end[j]-1] != i); j = a.parent[j] {
				f.rows[end[j]] = i
				end[j]++
			}
			if first < i {
				f.sources[end[first]-1] = int32(graph.Start[row] + e)
			}
		}
	}
}

func (f *Simplicial) listTargets(targets []int32) {
	for j := range len(f.inverse) {
		rows := f.rows[f.start[j]:f.start[j+1]]
		for k, column := range rows {
			e := f.start[column]
			for _, row := range rows[k+1:] {
				for f.rows[e] != row {
					e++
				}
				targets = append(targets, e)
			}
		}
	}
	f.targets = targets
}

// Factorise is that of a Factor, but an omitted row's entry of a solution is 0.
func (f *Simplicial) Factorise(m Matrix) bool {
	values, pivots, targets, order := f.values, f.inverse, f.targets, f.analysis.order
	for e, source := range f.sources {
		if values[e] = 0; source != none {
			values[e] = m.Graph.Value[source]
		}
	}
	for j, row := range order {
		pivots[j] = m.Diagonal[row]
	}
	for j, row := range order {
		inverse := 0.0
		if !m.IsOmitted[row] {
			if pivot := m.sign(row) * pivots[j]; !(pivot > 0 && pivot <= math.MaxFloat64) {
				return false
			}
			inverse = 1 / pivots[j]
		}
		pivots[j] = inverse
		rows, column := f.rows[f.start[j]:f.start[j+1]], values[f.start[j]:f.start[j+1]]
		for k, v := range column {
			entry := v * inverse
			pivots[rows[k]] -= entry * v
			for l, other := range column[k+1:] {
				values[targets[l]] -= entry * other
			}
			column[k], targets = entry, targets[len(column)-k-1:]
		}
	}
	return !f.analysis.team.Stopped()
}

// Solve overwrites v with the solution of LDLᵀx = v.
func (f *Simplicial) Solve(v []float64) {
	x, order, start, rows, values := f.work, f.analysis.order, f.start, f.rows, f.values
	for j, row := range order {
		x[j] = v[row]
	}
	for j, own := range x {
		for e := start[j]; e < start[j+1]; e++ {
			x[rows[e]] -= values[e] * own
		}
	}
	for j := len(x) - 1; j >= 0; j-- {
		own := x[j] * f.inverse[j]
		// The nearest rows, which were solved last, come last.
		for e := start[j+1] - 1; e >= start[j]; e-- {
			own -= values[e] * x[rows[e]]
		}
		x[j], v[order[j]] = own, own
	}
}
