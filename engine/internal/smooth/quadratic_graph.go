package smooth

import (
	"github.com/twometric/twometric/engine/internal/sparse"
	"github.com/twometric/twometric/engine/internal/team"
)

// sparseQuadraticHessian is a sparse Q.
type sparseQuadraticHessian struct {
	*quadraticHessian
	team *team.Team
}

// Product takes dot products where every coordinate is selected, which Q's
// symmetry allows and which are faster than a combination.
func (h sparseQuadraticHessian) Product(v, out []float64) {
	if h.isWhole {
		h.q.MulTrans(v, out)
	} else {
		h.quadraticHessian.Product(v, out)
	}
}

func (h sparseQuadraticHessian) FormGraph(which []int, most int, graph *sparse.Lines, diagonal []float64) bool {
	entries := 0
	for _, j := range which {
		entries += h.q.Count(j)
	}
	if entries > most {
		return false
	}
	for k, j := range which {
		h.position[j], diagonal[k] = int32(k+1), h.diagonal[j]
	}
	sparse.Principal(h.team, h.q.Lines(), which, h.position, graph)
	for _, j := range which {
		h.position[j] = 0
	}
	return true
}

func (h sparseQuadraticHessian) GraphSeconds(which []int) float64 { return h.RowsSeconds(which, 0) }

func (h sparseQuadraticHessian) Envelope(most float64) (sparse.Envelope, bool) {
	v := sparse.SymmetricEnvelope(h.q.Lines(), most)
	return v, v.Squares <= most
}
