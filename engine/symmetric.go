package engine

import (
	"slices"

	"github.com/twometric/twometric/engine/internal/design"
	"github.com/twometric/twometric/engine/internal/sparse"
)

// symmetricPart returns (Q + Qᵀ)/2 by columns, which for a symmetric matrix are
// also its rows.
func (a *Matrix) symmetricPart() design.Source {
	lines := a.lines()
	if a.indptr != nil {
		return design.Source{Lines: sparseSymmetricPart(lines)}
	}
	n, copied := a.rows, false
	for i := range n {
		for j := range i {
			if below, above := a.data[i*n+j], a.data[j*n+i]; below != above {
				if !copied {
					lines.Value, copied = slices.Clone(a.data), true
				}
				lines.Value[i*n+j], lines.Value[j*n+i] = below/2+above/2, below/2+above/2
			}
		}
	}
	return design.Source{Lines: lines}
}

func sparseSymmetricPart(q sparse.Lines) sparse.Lines {
	if isSymmetric(q) {
		return q
	}
	entries := len(q.Value)
	line, index, value := make([]int32, 2*entries), make([]int32, 2*entries), make([]float64, 2*entries)
	for i := range q.Count {
		for k := q.Start[i]; k < q.Start[i+1]; k++ {
			line[k], index[k], value[k] = int32(i), q.Index[k], q.Value[k]/2
			line[entries+k], index[entries+k], value[entries+k] = index[k], line[k], value[k]
		}
	}
	return sparse.FromTriplets(q.Count, q.Count, line, index, value)
}

// isSymmetric pairs each entry with its mirror image, which in a symmetric matrix
// is the first of its line that has yet to be paired.
func isSymmetric(q sparse.Lines) bool {
	next := slices.Clone(q.Start[:q.Count])
	for i := range q.Count {
		for k := q.Start[i]; k < q.Start[i+1]; k++ {
			j := q.Index[k]
			mirror := next[j]
			if mirror == q.Start[j+1] || int(q.Index[mirror]) != i || q.Value[mirror] != q.Value[k] {
				return false
			}
			next[j]++
		}
	}
	return true
}
