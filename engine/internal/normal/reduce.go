package normal

import (
	"math"

	"github.com/twometric/twometric/engine/internal/dense"
	"github.com/twometric/twometric/engine/internal/design"
	"github.com/twometric/twometric/engine/internal/kernel"
	"github.com/twometric/twometric/engine/internal/sparse"
	"github.com/twometric/twometric/engine/internal/team"
)

// mostCancellation is how many times a column's sum of squares may exceed what
// centring leaves of it.
const mostCancellation = 1e3

// Reduced is ‖Ax − B‖²/2, which is the rows' loss at x with the best intercept.
// Its n + 1 rows are the Cholesky factor of the centred moments.
type Reduced struct {
	A design.Source
	B []float64
	// Gram is the lower triangle of AᵀA.
	Gram [][]float64
	// Deviation is each column's weighted population standard deviation in the
	// rows, if it was asked for.
	Deviation []float64
	// Uncertainty bounds the error in a product of two columns, or of one with B,
	// as a share of their lengths.
	Uncertainty float64

	// Weight is the rows' total.
	Weight float64

	mean []float64 // of the columns and b; 0 without an intercept
}

// Mean is column j's, or 0 without an intercept.
func (r *Reduced) Mean(j int) float64 { return r.mean[j] }

// Intercept is the best one for x.
func (r *Reduced) Intercept(x []float64) float64 { return r.mean[len(x)] - kernel.Dot(x, r.mean) }

// Reduce returns nil where centring would lose too many digits, or the team is stopped.
func (m *Moments) Reduce(t *team.Team, deviations bool) *Reduced {
	n := len(m.sums) - 2
	sum, weight := m.sums[n+1], m.sums[n+1][n+1]
	r := &Reduced{Weight: weight, mean: make([]float64, n+1)}
	spread, cancellation := make([]float64, n+1), 1.0
	for j := range spread {
		spread[j] = max(0, m.sums[j][j]-sum[j]/weight*sum[j])
		if m.sums[j][j] > 0 && (m.intercept || deviations && j < n) {
			cancellation = max(cancellation, m.sums[j][j]/spread[j])
		}
	}
	if cancellation > mostCancellation || m.hasFarColumn(spread, deviations) {
		return nil
	}
	if deviations {
		r.Deviation = spread[:n]
		for j, squares := range r.Deviation {
			r.Deviation[j] = math.Sqrt(squares / weight)
		}
	}
	gram := dense.Triangle(t, n+1)
	for i, row := range gram {
		copy(row, m.sums[i])
		if m.intercept {
			r.mean[i] = m.origin[i] + sum[i]/weight
			kernel.Axpy(-sum[i]/weight, sum[:i+1], row)
		}
	}
	r.Uncertainty, r.Gram = m.share, gram[:n]
	if m.intercept {
		r.Uncertainty *= cancellation
	}
	if !r.factorise(t, gram) {
		return nil
	}
	return r
}

// hasFarColumn reports whether centring or standardising would make much of some
// column's own rounding, which only the data can judge.
func (m *Moments) hasFarColumn(spread []float64, deviations bool) bool {
	n := len(m.sums) - 2
	sum, weight := m.sums[n+1], m.sums[n+1][n+1]
	for j, squares := range spread[:n] {
		if (m.intercept || deviations) && squares > 0 && math.Sqrt(squares/weight)*design.FarBeyond < math.Abs(m.origin[j]+sum[j]/weight) {
			return true
		}
	}
	return false
}

// factorise sets A and B. Where rounding has left dependent columns a little
// indefinite, it raises the diagonal by as much as it is uncertain.
func (r *Reduced) factorise(t *team.Team, gram [][]float64) bool {
	const mostTries = 4
	factor, size := dense.NewCholesky(dense.NewOps(t)), len(gram)
	fill := func(i int, row []float64) {
		copy(row, gram[i])
		if row[i] == 0 { // a constant column, which is put back below
			row[i] = 1
		}
	}
	for tries := 1; !factor.Append(size, fill); tries++ {
		if tries == mostTries {
			return false
		}
		for i, row := range gram {
			row[i] *= 1 + r.Uncertainty
		}
		r.Uncertainty *= 2
	}
	columns := team.Make[float64](t, size*size)
	for j, row := range gram {
		if row[j] != 0 {
			factor.Row(j, columns[j*size:])
		}
	}
	r.A = design.Source{Lines: sparse.Lines{Count: size - 1, Length: size, Value: columns[:size*(size-1)]}}
	r.B = columns[size*(size-1):]
	return true
}
