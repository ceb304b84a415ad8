package constraint

import (
	"math"

	"github.com/twometric/twometric/engine/internal/sparse"
)

// System is some constraints as the equations Cu − s = b, where u is x less a centre.
// An inequality has a slack s within its limits, and an equality has its limit for b.
type System struct {
	// Rows and Columns are both [C, −I], whose slacks follow the Variables.
	Rows, Columns sparse.Lines
	Variables     int
	// The rest is by row. Given is its place among all the constraints, and centred the size of its terms at the centre.
	Lower, Upper, centred []float64
	Given                 []int

	// Own has the same constraints, on x.
	Own *Rows
}

// Equations returns those of some constraints, on so many variables. The centre may be nil.
func (r *Rows) Equations(which []int, variables int, centre []float64) *System {
	s := &System{Variables: variables, Given: which, centred: make([]float64, len(which)), Own: New(r.Length)}
	var line, index []int32
	var value []float64
	columns := variables
	for k, i := range which {
		row, shift := r.Line(i), 0.0
		s.Own.Limit(row, 0, r.Lower[i], r.Upper[i])
		if centre != nil {
			sum, size := r.Product(i, centre)
			shift, s.centred[k] = sum.High, size
		}
		s.Lower, s.Upper, index, value = append(s.Lower, r.Lower[i]-shift), append(s.Upper, r.Upper[i]-shift), append(index, row.Index...), append(value, row.Value...)
		if s.Lower[k] < s.Upper[k] {
			index, value, columns = append(index, int32(columns)), append(value, -1), columns+1
		}
		for len(line) < len(index) {
			line = append(line, int32(k))
		}
	}
	s.Rows, s.Columns = sparse.FromTriplets(len(which), columns, line, index, value), sparse.FromTriplets(columns, len(which), index, line, value)
	return s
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

// Terms are row i's entries in C.
func (s *System) Terms(i int) sparse.Vector { return s.Own.Line(i) }

// Bound sets the slacks' entries of a box.
func (s *System) Bound(lower, upper []float64) {
	for i := range s.Count() {
		if j := s.Slack(i); j >= 0 {
			lower[j], upper[j] = s.Lower[i], s.Upper[i]
		}
	}
}

// Residual is row i's Cu − s − b, with the size of its terms.
func (s *System) Residual(i int, u []float64) (residual, size float64) {
	var b float64
	if s.Slack(i) < 0 {
		b = s.Lower[i]
	}
	sum, size := product(s.Rows.Line(i), u, b)
	return sum.High, size + math.Abs(b) + s.centred[i]
}

// FitSlacks sets each slack in u to the nearest to its row's value.
func (s *System) FitSlacks(u []float64) {
	for i := range s.Count() {
		if j := s.Slack(i); j >= 0 {
			value, _ := product(s.Terms(i), u, 0)
			u[j] = min(max(value.High, s.Lower[i]), s.Upper[i])
		}
	}
}
