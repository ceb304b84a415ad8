// Package normal reduces a tall least-squares problem to a square one with the
// same objective, by way of its normal equations.
//
// One pass over the data gives the moments of each group of rows. Those of any
// union of groups are their sum, so the folds of a cross-validation cost one pass
// in all. Squaring loses digits, so each result comes with a bound on its error.
package normal

import (
	"math"

	"github.com/twometric/twometric/engine/internal/dense"
	"github.com/twometric/twometric/engine/internal/design"
	"github.com/twometric/twometric/engine/internal/kernel"
	"github.com/twometric/twometric/engine/internal/team"
)

const epsilon = 0x1p-52

// Data is the problem Σᵢ wᵢ(aᵢ·x + c − bᵢ)²/2, with c = 0 unless it has an intercept.
type Data struct {
	A design.Source
	B []float64
	// Weights is nil for ones.
	Weights   []float64
	Intercept bool
}

// Moments are Σᵢ wᵢvᵢvᵢᵀ over some rows, for vᵢ = (aᵢ, bᵢ, 1) less an origin.
type Moments struct {
	origin    []float64 // of a and b; 0 without an intercept
	intercept bool
	sums      [][]float64 // the lower triangle
	// share bounds an entry's error, as a share of the root of its two diagonal entries.
	share float64
}

// Accumulate returns the moments of each group of rows, which must have weights
// above 0. It returns nil if the team is stopped or the squares leave float64's range.
func Accumulate(t *team.Team, d Data, groups [][]int32) []Moments {
	_, n := d.A.Dims()
	origin, moments := d.origin(groups), make([]Moments, len(groups))
	for g := range moments {
		moments[g] = Moments{origin: origin, intercept: d.Intercept, sums: dense.Triangle(t, n+2)}
	}
	if d.A.IsSparse() {
		d.sumSparse(t, groups, moments)
	} else {
		d.sumDense(t, groups, moments)
	}
	if t.Stopped() || !d.isInRange(groups, moments) {
		return nil
	}
	return moments
}

// roundingShare estimates generously the relative error of a sum whose longest
// chain of additions has that many terms.
func roundingShare(terms int) float64 { return epsilon * (16 + math.Sqrt(float64(terms))) }

// isInRange tells columns that are truly constant from those whose squares vanished.
func (d *Data) isInRange(groups [][]int32, moments []Moments) bool {
	for j, origin := range moments[0].origin {
		var square float64
		for _, m := range moments {
			square += m.sums[j][j]
		}
		if !(square <= design.LargestSquare) || square < design.SmallestSquare && !d.isConstant(j, origin, groups) {
			return false
		}
	}
	return true
}

// Sum returns the moments of all groups but the one to skip, which may be -1.
// Of no groups it returns nil.
func Sum(t *team.Team, groups []Moments, skip int) *Moments {
	switch len(groups) {
	case 0:
		return nil
	case 1:
		return &groups[0]
	}
	total := &Moments{origin: groups[0].origin, intercept: groups[0].intercept, sums: dense.Triangle(t, len(groups[0].sums))}
	for i, row := range total.sums {
		clear(row)
		for g := range groups {
			if g != skip {
				kernel.Axpy(1, groups[g].sums[i], row)
			}
		}
	}
	for _, m := range groups {
		total.share = max(total.share, m.share)
	}
	total.share += epsilon * math.Sqrt(float64(len(groups)))
	return total
}

// Loss returns the rows' loss at x and c, and a bound on its error.
func (m *Moments) Loss(x []float64, c float64) (loss, doubt float64) {
	n := len(x)
	v := append(append(make([]float64, 0, n+2), x...), -1, c+kernel.Dot(x, m.origin)-m.origin[n])
	var magnitude float64
	for i, row := range m.sums {
		if v[i] != 0 {
			loss += v[i] * (kernel.Dot(row[:i], v) + row[i]*v[i]/2)
			magnitude += math.Abs(v[i]) * math.Sqrt(row[i])
		}
	}
	return loss, m.share * magnitude * magnitude
}
