package smooth

import (
	"slices"

	"github.com/twometric/twometric/engine/internal/scratch"
	"github.com/twometric/twometric/engine/internal/sparse"
)

// augmentedGraph is an augmentedHessian that can list its entries.
type augmentedGraph struct {
	*augmentedHessian
	// The inner function's part, and the rows'.
	own, below, ofRows sparse.Lines
	ownDiagonal        []float64
	rows               [][]float64
}

func (h *augmentedGraph) FormGraph(which []int, most int, graph *sparse.Lines, diagonal []float64) bool {
	variables, _ := slices.BinarySearch(which, h.f.system.Variables)
	h.ownDiagonal = scratch.Resize(h.ownDiagonal, variables)
	h.columns.Select(which)
	if h.columns.Pairs() > 64*most || !h.formOwn(which[:variables], most/2) || !h.columns.SparseGram(h.f.weight, most/4, &h.below, diagonal) {
		return false
	}
	sparse.Mirror(h.f.team, h.below, &h.ofRows)
	for k, entry := range h.ownDiagonal {
		diagonal[k] += entry
	}
	h.merge(variables, graph)
	return true
}

// formOwn lists every entry of a dense function's.
func (h *augmentedGraph) formOwn(which []int, most int) bool {
	k := len(which)
	if graph, ok := h.inner.(Graph); ok && k > 0 {
		return graph.FormGraph(which, most, &h.own, h.ownDiagonal)
	}
	if k*k > most {
		return false
	}
	h.rows = scratch.Resize(h.rows, k)
	for i := range h.rows {
		h.rows[i] = scratch.Resize(h.rows[i], i+1)
	}
	if k > 0 {
		h.inner.Select(which)
		h.inner.Rows(0, h.rows)
	}
	g := sparse.Lines{Count: k, Length: k, Start: append(h.own.Start[:0], 0), Index: h.own.Index[:0], Value: h.own.Value[:0]}
	for i := range k {
		for j := range k {
			if i != j {
				g.Index, g.Value = append(g.Index, int32(j)), append(g.Value, h.rows[max(i, j)][min(i, j)])
			}
		}
		g.Start, h.ownDiagonal[i] = append(g.Start, len(g.Index)), h.rows[i][i]
	}
	h.own = g
	return !h.f.team.Stopped()
}

// merge adds the two parts, of which the inner function's has so many lines.
func (h *augmentedGraph) merge(variables int, graph *sparse.Lines) {
	g := sparse.Lines{Count: h.ofRows.Count, Length: h.ofRows.Count, Start: append(graph.Start[:0], 0), Index: graph.Index[:0], Value: graph.Value[:0]}
	for k := range g.Count {
		var own sparse.Vector
		if k < variables {
			own = h.own.Line(k)
		}
		other := h.ofRows.Line(k)
		for a, b := 0, 0; a < len(own.Index) || b < len(other.Index); {
			switch {
			case b == len(other.Index) || a < len(own.Index) && own.Index[a] < other.Index[b]:
				g.Index, g.Value, a = append(g.Index, own.Index[a]), append(g.Value, own.Value[a]), a+1
			case a == len(own.Index) || other.Index[b] < own.Index[a]:
				g.Index, g.Value, b = append(g.Index, other.Index[b]), append(g.Value, other.Value[b]), b+1
			default:
				g.Index, g.Value, a, b = append(g.Index, own.Index[a]), append(g.Value, own.Value[a]+other.Value[b]), a+1, b+1
			}
		}
		g.Start = append(g.Start, len(g.Index))
	}
	*graph = g
}

func (h *augmentedGraph) GraphSeconds(which []int) float64 {
	seconds := h.pairs(which)*pairSeconds + float64(len(which))*formedLineSeconds
	h.estimated = h.f.appendInner(h.estimated[:0], which)
	if graph, ok := h.inner.(Graph); ok {
		return seconds + graph.GraphSeconds(h.estimated)
	}
	return seconds + h.inner.RowsSeconds(h.estimated, 0) + float64(len(h.estimated)*len(h.estimated))*pairSeconds
}

// Envelope finds none, since the slacks lie far from their rows' coordinates.
func (h *augmentedGraph) Envelope(float64) (sparse.Envelope, bool) { return sparse.Envelope{}, false }
