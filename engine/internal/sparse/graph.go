package sparse

import "github.com/twometric/twometric/engine/internal/team"

// A symmetric matrix's graph is the lines of its entries off the diagonal.

// Mirror sets graph to that of the symmetric matrix that has those lines on one side
// of its diagonal.
func Mirror(t *team.Team, half Lines, graph *Lines) {
	n := half.Count
	graph.reserve(t, n, 2*len(half.Index))
	// Shifted by one, the offsets serve as cursors and end up in their places.
	start := graph.Start[:n+2]
	clear(start)
	for _, i := range half.Index {
		start[i+2]++
	}
	for j := range n {
		start[j+2] += start[j+1] + half.Start[j+1] - half.Start[j]
	}
	cursors, index, value := start[1:], graph.Index, graph.Value
	for j := range n {
		own := cursors[j]
		for e := half.Start[j]; e < half.Start[j+1]; e++ {
			i, v := half.Index[e], half.Value[e]
			index[own], value[own] = i, v
			index[cursors[i]], value[cursors[i]] = int32(j), v
			own++
			cursors[i]++
		}
		cursors[j] = own
	}
}

// Principal sets graph to that of a principal submatrix of the symmetric a. The
// list which must ascend, and position be 1 + each line's place in it, or 0.
func Principal(t *team.Team, a Lines, which []int, position []int32, graph *Lines) {
	most := 0
	for _, j := range which {
		most += a.Start[j+1] - a.Start[j]
	}
	graph.reserve(t, len(which), most)
	index, value, count := graph.Index, graph.Value, 0
	for k, j := range which {
		graph.Start[k] = count
		for e := a.Start[j]; e < a.Start[j+1]; e++ {
			if i := a.Index[e]; position[i] > 0 && int(i) != j {
				index[count], value[count] = position[i]-1, a.Value[e]
				count++
			}
		}
	}
	graph.Start[len(which)], graph.Index, graph.Value = count, index[:count], value[:count]
}

// reserve makes a square matrix with arbitrary contents, and one spare offset.
func (a *Lines) reserve(t *team.Team, size, entries int) {
	*a = Lines{size, size, team.Regrow(t, a.Start, size+2)[:size+1], team.Regrow(t, a.Index, entries), team.Regrow(t, a.Value, entries)}
}

// Add sets sum to the graph of a + b, where a may lack b's last lines. It keeps entries that are 0.
func Add(t *team.Team, a, b Lines, sum *Lines) {
	sum.reserve(t, b.Count, len(a.Index)+len(b.Index))
	index, value := sum.Index[:0], sum.Value[:0]
	for k := range b.Count {
		sum.Start[k] = len(index)
		var u Vector
		if k < a.Count {
			u = a.Line(k)
		}
		v := b.Line(k)
		for i, j := 0, 0; i < len(u.Index) || j < len(v.Index); {
			switch {
			case j == len(v.Index) || i < len(u.Index) && u.Index[i] < v.Index[j]:
				index, value, i = append(index, u.Index[i]), append(value, u.Value[i]), i+1
			case i == len(u.Index) || v.Index[j] < u.Index[i]:
				index, value, j = append(index, v.Index[j]), append(value, v.Value[j]), j+1
			default:
				index, value, i, j = append(index, u.Index[i]), append(value, u.Value[i]+v.Value[j]), i+1, j+1
			}
		}
	}
	sum.Start[b.Count], sum.Index, sum.Value = len(index), index, value
}

// GraphOfTriangle sets graph and diagonal to those of the matrix with that lower triangle. It keeps entries that are 0.
func GraphOfTriangle(t *team.Team, triangle [][]float64, graph *Lines, diagonal []float64) {
	n := len(triangle)
	graph.reserve(t, n, n*max(n-1, 0))
	for i, row := range triangle {
		graph.Start[i], diagonal[i] = i*(n-1), row[i]
		for j, v := range row[:i] {
			graph.Index[i*(n-1)+j], graph.Value[i*(n-1)+j] = int32(j), v
			graph.Index[j*(n-1)+i-1], graph.Value[j*(n-1)+i-1] = int32(i), v
		}
	}
	graph.Start[n] = len(graph.Index)
}
