// Package constraint holds linear constraints, Lower ≤ Cx ≤ Upper, as the equations Cx − s = b.
// An inequality has a slack s within its limits, and an equality has its limit for b.
package constraint

import (
	"math"

	"github.com/twometric/twometric/engine/internal/compensated"
	"github.com/twometric/twometric/engine/internal/sparse"
)

// Tolerance is the most Violation that a solution has.
const Tolerance = 1e-9

// A Row is one constraint as it was given. Its indices ascend.
type Row struct {
	sparse.Vector
	Lower, Upper float64
}

// System is the rows that have any limit, each scaled by a power of two to entries of about 1.
// It does not change, so fits may share it.
type System struct {
	// Rows and Columns are both [C, −I], whose slacks follow the Variables.
	Rows, Columns sparse.Lines
	Variables     int
	// The rest is by row. Given is its place among those given, and Unit what it was multiplied by.
	Lower, Upper, Unit []float64
	Given              []int
}

// New returns the system of rows on so many variables.
func New(rows []Row, variables int) *System {
	s := &System{Variables: variables}
	var line, index []int32
	var value []float64
	columns := variables
	for given, row := range rows {
		if math.IsInf(row.Lower, -1) && math.IsInf(row.Upper, 1) {
			continue
		}
		i, unit := int32(len(s.Given)), unitOf(row)
		s.Lower, s.Upper, s.Unit, s.Given = append(s.Lower, unit*row.Lower), append(s.Upper, unit*row.Upper), append(s.Unit, unit), append(s.Given, given)
		for e, j := range row.Index {
			if row.Value[e] != 0 {
				line, index, value = append(line, i), append(index, j), append(value, unit*row.Value[e])
			}
		}
		if row.Lower < row.Upper {
			line, index, value, columns = append(line, i), append(index, int32(columns)), append(value, -1), columns+1
		}
	}
	s.Rows, s.Columns = sparse.FromTriplets(len(s.Given), columns, line, index, value), sparse.FromTriplets(columns, len(s.Given), index, line, value)
	return s
}

func unitOf(row Row) float64 {
	var largest float64
	for _, v := range row.Value {
		largest = max(largest, math.Abs(v))
	}
	_, exponent := math.Frexp(largest)
	return math.Ldexp(1, min(1-exponent, 1000))
}

// Count is the number of rows.
func (s *System) Count() int { return len(s.Given) }

// Slack is the coordinate of row i's, or −1 for an equality.
func (s *System) Slack(i int) int {
	if s.Lower[i] == s.Upper[i] {
		return -1
	}
	return int(s.Rows.Index[s.Rows.Start[i+1]-1])
}

// Target is row i's b.
func (s *System) Target(i int) float64 {
	if s.Slack(i) < 0 {
		return s.Lower[i]
	}
	return 0
}

// Terms are row i's entries in C.
func (s *System) Terms(i int) sparse.Vector {
	row := s.Rows.Line(i)
	if last := len(row.Index) - 1; s.Slack(i) >= 0 {
		return sparse.Vector{Index: row.Index[:last], Value: row.Value[:last]}
	}
	return row
}

// Bound sets the slacks' entries of a box.
func (s *System) Bound(lower, upper []float64) {
	for i := range s.Count() {
		if j := s.Slack(i); j >= 0 {
			lower[j], upper[j] = s.Lower[i], s.Upper[i]
		}
	}
}

// product returns some entries times x less a number, in twice the precision, and the size of the products.
func product(row sparse.Vector, x []float64, less float64) (value, size float64) {
	sum := compensated.Sum{High: -less}
	for e, j := range row.Index {
		if x[j] != 0 {
			sum, size = sum.Plus(row.Value[e], x[j]), size+math.Abs(row.Value[e]*x[j])
		}
	}
	return sum.Value(), size
}

// Residual is row i's Cx − s − b, with the size of its terms.
func (s *System) Residual(i int, x []float64) (residual, size float64) {
	residual, size = product(s.Rows.Line(i), x, s.Target(i))
	return residual, size + math.Abs(s.Target(i))
}

// FitSlacks sets each slack in x to the nearest to its row's value.
func (s *System) FitSlacks(x []float64) {
	for i := range s.Count() {
		if j := s.Slack(i); j >= 0 {
			value, _ := product(s.Terms(i), x, 0)
			x[j] = min(max(value, s.Lower[i]), s.Upper[i])
		}
	}
}

// excess is how far row i's value lies beyond a limit, with its sign, and that as a share of the row's terms, up to 1.
func (s *System) excess(i int, x []float64) (excess, share float64) {
	value, size := product(s.Terms(i), x, 0)
	excess = value - min(max(value, s.Lower[i]), s.Upper[i])
	if excess == 0 {
		return 0, 0
	}
	return excess, min(math.Abs(excess)/size, 1)
}

// Violation is the worst excess of x over a row, as a share of the row's terms, up to 1.
func (s *System) Violation(x []float64) (worst float64) {
	for i := range s.Count() {
		_, share := s.excess(i, x)
		worst = max(worst, share)
	}
	return worst
}

// Polish removes the last traces of violation from a nearly feasible x, by Kaczmarz's
// projections. Each entry moves in proportion to its room: its distance from 0 or a bound.
func (s *System) Polish(x, lower, upper []float64) {
	const mostSweeps, aim = 30, Tolerance / 100
	room := func(j int32) float64 { return min(math.Abs(x[j]), x[j]-lower[j], upper[j]-x[j]) }
	for sweep, isDone := 0, false; sweep < mostSweeps && !isDone; sweep++ {
		isDone = true
		for i := range s.Count() {
			excess, share := s.excess(i, x)
			if share <= aim {
				continue
			}
			row, total := s.Terms(i), 0.0
			for e, j := range row.Index {
				total += math.Abs(row.Value[e]) * room(j)
			}
			for e := 0; e < len(row.Index) && total > 0; e++ {
				j := row.Index[e]
				x[j] = min(max(x[j]-math.Copysign(min(math.Abs(excess)/total, 1)*room(j), excess*math.Copysign(1, row.Value[e])), lower[j]), upper[j])
			}
			isDone = false
		}
	}
}
