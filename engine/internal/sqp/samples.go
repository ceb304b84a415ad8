package sqp

import (
	"math"
	"slices"

	"github.com/twometric/twometric/engine/internal/dense"
	"github.com/twometric/twometric/engine/internal/design"
	"github.com/twometric/twometric/engine/internal/family"
	"github.com/twometric/twometric/engine/internal/kernel"
	"github.com/twometric/twometric/engine/internal/qp"
	"github.com/twometric/twometric/engine/internal/smooth"
	"github.com/twometric/twometric/engine/internal/sparse"
	"github.com/twometric/twometric/engine/internal/team"
)

// samples are the rows of a linear model's A, on some of its columns. They implement qp.Samples.
type samples struct {
	team    *team.Team
	linear  *smooth.Linear
	which   []int
	columns *design.Columns
	typical []float64 // packed
	image   []float64 // by sample
	// mostEntries is for any matrix made of them.
	mostEntries float64

	// The Gram matrix is formed in triangle, or in half if it is sparse.
	isSparse bool
	triangle [][]float64
	half     sparse.Lines
}

func newSamples(t *team.Team, l *smooth.Linear, which []int, bytes float64) *samples {
	s := &samples{team: t, linear: l, which: which, columns: l.A.NewColumns(), image: team.Take[float64](t, len(l.W)), mostEntries: min(bytes/graphEntryBytes/2, math.MaxInt32)}
	s.columns.Select(which)
	for _, j := range which {
		s.typical = append(s.typical, l.Lengths()[j]/math.Sqrt(l.TotalWeight()))
	}
	// A dense factor of so few columns takes about a millisecond.
	const fewColumns = 400
	s.isSparse = l.A.IsSparse() && len(which) > fewColumns
	return s
}

func (s *samples) Combine(x, out []float64) { s.columns.Combine(x, out) }
func (s *samples) Dots(y, out []float64)    { s.columns.Dots(y, out) }
func (s *samples) Typical() []float64       { return s.typical }

func (s *samples) Gram(w []float64, graph *sparse.Lines, diagonal []float64) bool {
	if s.isSparse {
		if !s.columns.SparseGram(w, int(s.mostEntries/2), &s.half, diagonal) {
			return false
		}
		sparse.Mirror(s.team, s.half, graph)
		return true
	}
	if k := len(s.which); s.triangle == nil {
		if float64(k)*float64(k) > s.mostEntries {
			return false
		}
		s.triangle = dense.Triangle(s.team, k)
	}
	s.columns.Reweigh()
	s.columns.Gram(0, w, s.triangle)
	sparse.GraphOfTriangle(s.team, s.triangle, graph, diagonal)
	return !s.team.Stopped()
}

// rows lists their entries, and reports whether those are few enough.
func (s *samples) rows() (sparse.Lines, bool) {
	a, entries := s.linear.A, 0
	for _, j := range s.which {
		entries += a.Count(j)
	}
	if float64(2*entries) > s.mostEntries {
		return sparse.Lines{}, false
	}
	a.Fetch(s.which)
	row, place, value := make([]int32, 0, entries), make([]int32, 0, entries), make([]float64, 0, entries)
	for k, j := range s.which {
		for i, v := range a.Entries(j) {
			if v != 0 && s.linear.W[i] > 0 {
				row, place, value = append(row, int32(i)), append(place, int32(k)), append(value, v)
			}
		}
	}
	return sparse.FromTriplets(a.Rows, len(s.which), row, place, value), true
}

// pieceTerm is sample i's weighted loss, as a function of its argument less base.
func pieceTerm(l *smooth.Linear, loss family.Piecewise, i int, base float64) qp.Term {
	t, w := qp.Free(), l.W[i]
	if w == 0 {
		return t
	}
	p := loss.Pieces(l.B[i])
	t.Kink, t.Left, t.Right, t.Softness = p.Kink-base, w*p.Least, w*p.Most, p.Softness/w
	if math.IsInf(t.Left, -1) {
		t.Lower, t.Left = t.Kink, t.Right
	} else if math.IsInf(t.Right, 1) {
		t.Upper, t.Right = t.Kink, t.Left
	}
	return t
}

// setPieces gives each its whole loss. The other coordinates, the offset and the target are the base of its argument.
func (s *samples) setPieces(terms []qp.Term, loss family.Piecewise) {
	l := s.linear
	others := slices.DeleteFunc(slices.Clone(l.Point().Support), func(j int) bool {
		_, isChosen := slices.BinarySearch(s.which, j)
		return isChosen
	})
	l.Image(others, l.Point().X, s.image)
	if kernel.Axpy(1, l.Offset, s.image); l.Family.Traits().OfResidual {
		kernel.Axpy(-1, l.B, s.image)
	}
	for i, base := range s.image {
		terms[i] = pieceTerm(l, loss, i, base)
	}
}

// setSquares gives each its curvature times half the square of its change from a packed origin.
func (s *samples) setSquares(terms []qp.Term, origin []float64, damping float64) {
	s.linear.Curvatures(s.image, damping)
	for i, at := range s.columns.Image(origin) {
		if terms[i] = (qp.Term{Lower: at, Upper: at, Softness: 1 / s.image[i]}); isNotFinite(terms[i].Softness) {
			terms[i] = qp.Free()
		}
	}
}
