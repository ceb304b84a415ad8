// Package constraint holds a problem's linear rows: its constraints, and the rows of a penalty matrix.
package constraint

import (
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"

	"github.com/twometric/twometric/engine/internal/compensated"
	"github.com/twometric/twometric/engine/internal/kernel"
	"github.com/twometric/twometric/engine/internal/sparse"
	"github.com/twometric/twometric/engine/internal/team"
)

// Tolerance is the most Violation that a solution has.
const Tolerance = 1e-9

// Rows are the constraints Lower ≤ Cx ≤ Upper, and after them the rows of D in γ‖Dx‖₁. Each is multiplied by
// its Scale, a power of two that gives it entries of about 1. Once complete they do not change, so fits may share them.
type Rows struct {
	sparse.Lines
	// Lower and Upper have an entry for each constraint, and Scale for each row.
	Lower, Upper, Scale []float64

	isInvolved []bool
	columns    func() sparse.Lines
}

// New returns no rows yet.
func New(variables int) *Rows {
	r := &Rows{Lines: sparse.Lines{Length: variables, Start: []int{0}}, isInvolved: make([]bool, variables)}
	r.columns = sync.OnceValue(func() sparse.Lines {
		lines := make([]int32, len(r.Index))
		for i := range r.Count {
			for e := r.Start[i]; e < r.Start[i+1]; e++ {
				lines[e] = int32(i)
			}
		}
		return sparse.FromTriplets(r.Length, r.Count, r.Index, lines, r.Value)
	})
	return r
}

// Reserve takes room for so many rows and entries from a team's memory. It must come before any row.
func (r *Rows) Reserve(t *team.Team, rows, entries int) {
	r.Index, r.Value = team.Take[int32](t, entries)[:0], team.Take[float64](t, entries)[:0]
	r.Start, r.Scale = team.Take[int](t, rows+1)[:1], team.Take[float64](t, rows)[:0]
	r.Start[0] = 0
}

// Limit adds a constraint on the variables from the first on. It must come before any row of the penalty. A row without indices is dense.
func (r *Rows) Limit(row sparse.Vector, first int, lower, upper float64) {
	if math.IsInf(lower, -1) && math.IsInf(upper, 1) {
		row = sparse.Vector{}
	}
	r.Penalise(row, first)
	scale := r.Scale[r.Count-1]
	r.Lower, r.Upper = append(r.Lower, scale*lower), append(r.Upper, scale*upper)
}

// Penalise adds a row of the penalty likewise.
func (r *Rows) Penalise(row sparse.Vector, first int) {
	var largest float64
	for _, v := range row.Value {
		if v = math.Abs(v); v > largest {
			largest = v
		}
	}
	_, exponent := math.Frexp(largest)
	scale, count := math.Ldexp(1, min(1-exponent, 1000)), 0
	index, value := slices.Grow(r.Index, len(row.Value)), slices.Grow(r.Value, len(row.Value))
	newIndex, newValue, isInvolved := index[len(index):cap(index)], value[len(value):cap(value)], r.isInvolved
	for e, v := range row.Value {
		j := int32(first + e)
		if row.Index != nil {
			j = int32(first) + row.Index[e]
		}
		if v != 0 {
			newIndex[count], newValue[count], isInvolved[j] = j, scale*v, true
			count++
		}
	}
	r.Index, r.Value = index[:len(index)+count], value[:len(value)+count]
	r.Start, r.Scale, r.Count = append(r.Start, len(r.Index)), append(r.Scale, scale), r.Count+1
}

// First returns so many of the constraints, which must have only so many of the variables.
func (r *Rows) First(count, variables int) *Rows {
	end := r.Start[count]
	return &Rows{
		Lines: sparse.Lines{Count: count, Length: variables, Start: r.Start[:count+1], Index: r.Index[:end], Value: r.Value[:end]},
		Lower: r.Lower[:count], Upper: r.Upper[:count], Scale: r.Scale[:count],
	}
}

// Constraints counts the rows before the penalty's.
func (r *Rows) Constraints() int { return len(r.Lower) }

// HasPenalty reports whether any row is the penalty's.
func (r *Rows) HasPenalty() bool { return r.Count > r.Constraints() }

// Involves reports whether any row has coordinate j. Nil rows have none.
func (r *Rows) Involves(j int) bool { return r != nil && j < r.Length && r.isInvolved[j] }

// SeesShift reports whether a number added to those coordinates changes any row.
func (r *Rows) SeesShift(members []int) bool {
	if r == nil {
		return false
	}
	sums := map[int32]float64{}
	for _, j := range members {
		column := r.columns().Line(j)
		for e, row := range column.Index {
			sums[row] += column.Value[e]
		}
	}
	for _, sum := range sums {
		if sum != 0 {
			return true
		}
	}
	return false
}

// Product returns row i times x in twice the precision, and the size of its terms.
func (r *Rows) Product(i int, x []float64) (value compensated.Sum, size float64) {
	return product(r.Line(i), x, 0)
}

func product(row sparse.Vector, x []float64, less float64) (sum compensated.Sum, size float64) {
	sum.High = -less
	for e, j := range row.Index {
		if x[j] != 0 {
			sum, size = sum.Plus(row.Value[e], x[j]), size+math.Abs(row.Value[e]*x[j])
		}
	}
	return sum.Normal(), size
}

// excess is how far constraint i's value lies beyond a limit, with its sign, and that as a share of the row's terms, up to 1.
func (r *Rows) excess(i int, x []float64) (excess, share float64) {
	return r.excessOver(i, x, r.Lower[i], r.Upper[i])
}

func (r *Rows) excessOver(i int, x []float64, lower, upper float64) (excess, share float64) {
	value, size := r.Product(i, x)
	if excess = value.High - min(max(value.High, lower), upper); excess == 0 {
		return 0, 0
	}
	return excess, min(math.Abs(excess)/size, 1)
}

// Violated yields each constraint that x violates, with the excess as a share of its terms. A plain product
// clears most of them at little cost, and can miss only an excess within its own rounding.
func (r *Rows) Violated(x []float64) func(yield func(i int, share float64) bool) {
	return func(yield func(int, float64) bool) {
		var block [64]float64
		all := kernel.Compressed(r.Start, r.Index, r.Value, r.Length)
		for top := 0; top < r.Constraints(); top += len(block) {
			values := block[:min(len(block), r.Constraints()-top)]
			some := all.Slice(top, top+len(values))
			some.Dots(x[:r.Length], values)
			for k, v := range values {
				if i := top + k; !(r.Lower[i] < v && v < r.Upper[i]) {
					if _, share := r.excess(i, x); share != 0 && !yield(i, share) {
						return
					}
				}
			}
		}
	}
}

// Violation is the worst excess of x over a constraint, as a share of the row's terms, up to 1. A limit that was
// computed to be 0 is often a rounding error off, which exact zeros would seem to violate in full. So it may be met as 0.
func (r *Rows) Violation(x []float64) (worst float64) {
	const rounding = 1e-14
	var largest float64
	for i, share := range r.Violated(x) {
		if share > Tolerance {
			if largest == 0 {
				largest = floats.Norm(x[:r.Length], math.Inf(1))
			}
			rounded := func(limit float64) float64 {
				if math.Abs(limit) <= rounding*largest {
					return 0
				}
				return limit
			}
			_, lenient := r.excessOver(i, x, rounded(r.Lower[i]), rounded(r.Upper[i]))
			share = min(share, lenient)
		}
		worst = max(worst, share)
	}
	return worst
}

// Polish removes the last traces of violation from a nearly feasible x, by Kaczmarz's projections. Each entry moves
// in proportion to its distance from its nearest break, and never beyond that.
func (r *Rows) Polish(x []float64, nearestBreak func(j int, x float64) float64) {
	const mostSweeps, aim = 30, Tolerance / 100
	for sweep, isDone := 0, false; sweep < mostSweeps && !isDone; sweep++ {
		isDone = true
		for i, share := range r.Violated(x) {
			if share > aim {
				r.project(i, x, nearestBreak)
				isDone = false
			}
		}
	}
}

func (r *Rows) project(i int, x []float64, nearestBreak func(j int, x float64) float64) {
	row, total := r.Line(i), 0.0
	for e, j := range row.Index {
		total += math.Abs(row.Value[e] * (x[j] - nearestBreak(int(j), x[j])))
	}
	excess, _ := r.excess(i, x)
	for e := 0; e < len(row.Index) && total > 0; e++ {
		j, share := row.Index[e], min(math.Abs(excess)/total, 1)
		edge := nearestBreak(int(j), x[j])
		if move := -math.Copysign(share*(x[j]-edge), excess*math.Copysign(1, row.Value[e])); move == edge-x[j] {
			x[j] = edge
		} else {
			x[j] += move
		}
	}
}

// Rate is how fast a direction changes row i. It is 0 within that share of its terms.
func (r *Rows) Rate(i int, d []float64, tolerance float64) float64 {
	if rate, size := r.Product(i, d); math.Abs(rate.High) > tolerance*size {
		return rate.High
	}
	return 0
}

// Stop reports whether a direction moves any constraint towards a limit, by more than that share of its terms.
func (r *Rows) Stop(d []float64, tolerance float64) bool {
	for i := range r.Constraints() {
		if rate := r.Rate(i, d, tolerance); rate > 0 && !math.IsInf(r.Upper[i], 1) || rate < 0 && !math.IsInf(r.Lower[i], -1) {
			return true
		}
	}
	return false
}
