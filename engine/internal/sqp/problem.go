package sqp

import (
	"math"

	"github.com/twometric/twometric/engine/internal/constraint"
	"github.com/twometric/twometric/engine/internal/design"
	"github.com/twometric/twometric/engine/internal/objective"
	"github.com/twometric/twometric/engine/internal/qp"
	"github.com/twometric/twometric/engine/internal/smooth"
)

// A Problem is an objective with its rows, seen in the coordinates x that the rows act on. The objective's
// own are x less the penalty's centre.
type Problem struct {
	F *objective.Objective
	// Rows may be nil.
	Rows *constraint.Rows
	// Own is the smooth function of x.
	Own     smooth.Function
	shifted *smooth.Shifted // nil without a centre
}

// NewProblem takes nil for no rows.
func NewProblem(f *objective.Objective, rows *constraint.Rows) Problem {
	if rows == nil {
		rows = constraint.New(0)
	}
	p := Problem{F: f, Rows: rows, Own: f.Smooth}
	if shifted, ok := f.Smooth.(*smooth.Shifted); ok {
		p.Own, p.shifted = shifted.Inner, shifted
	}
	return p
}

// X is the point, until it moves.
func (p *Problem) X() []float64 { return p.Own.Point().X }

// MoveTo goes to a copy of x.
func (p *Problem) MoveTo(x []float64) {
	p.Own.MoveTo(x)
	p.Rejoin()
}

// Rejoin brings the objective to the point of Own, and must follow any direct change to that.
func (p *Problem) Rejoin() {
	if p.shifted != nil {
		p.shifted.Rejoin()
	}
}

// Centre is the penalty's, or nil.
func (p *Problem) Centre() []float64 {
	if p.shifted == nil {
		return nil
	}
	return p.shifted.Centre
}

// Coordinate turns x's entry j into the objective's.
func (p *Problem) Coordinate(j int, x float64) float64 {
	if p.shifted == nil {
		return x
	}
	return x - p.shifted.Centre[j]
}

// Term is the bounds and the ℓ1 term of x's entry j.
func (p *Problem) Term(j int) qp.Term {
	h := p.F.Penalty
	t := qp.Term{Lower: h.Lower[j], Upper: h.Upper[j], Left: -h.L1(j), Right: h.L1(j)}
	if p.shifted != nil {
		t.Lower, t.Upper, t.Kink = p.shifted.Place(j, t.Lower), p.shifted.Place(j, t.Upper), p.shifted.Centre[j]
	}
	return t
}

// NearestBreak is that of entry j's Term.
func (p *Problem) NearestBreak(j int, x float64) float64 {
	t := p.Term(j)
	return t.NearestBreak(x)
}

// rowTerm is row i's limits or its ℓ1 term.
func (p *Problem) rowTerm(i int) qp.Term {
	r, h := p.Rows, p.F.Penalty
	if i < r.Constraints() {
		return qp.Term{Lower: r.Lower[i], Upper: r.Upper[i]}
	}
	t := qp.Free()
	t.Right = h.Gamma * h.RowWeight / r.Scale[i]
	if t.Left = -t.Right; p.shifted != nil {
		centre, _ := r.Product(i, p.shifted.Centre)
		t.Kink = centre.High
	}
	return t
}

// penaltyEntries yields each row of the penalty, with its entry of D times the objective's point.
func (p *Problem) penaltyEntries(yield func(i int, entry float64) bool) {
	for i := p.Rows.Constraints(); i < p.Rows.Count; i++ {
		if value, _ := p.Rows.Product(i, p.F.X); !yield(i, value.High/p.Rows.Scale[i]) {
			return
		}
	}
}

// PenaltyValue is the whole penalty's, as a function of x.
func (p *Problem) PenaltyValue() float64 {
	sum := p.F.Penalty.Value(p.F.Support, p.F.X)
	for _, entry := range p.penaltyEntries {
		value, _ := p.F.Penalty.RowTerm(entry)
		sum += value
	}
	if p.shifted != nil {
		sum += p.shifted.Added()
	}
	return sum
}

// Value is the whole objective's.
func (p *Problem) Value() float64 { return p.Own.Value() + p.PenaltyValue() }

// RowNorm is what γ multiplies in the penalty's rows. An entry within the rounding of its terms counts as 0.
func (p *Problem) RowNorm() (sum float64) {
	for i, entry := range p.penaltyEntries {
		if _, size := p.Rows.Product(i, p.X()); math.Abs(entry)*p.Rows.Scale[i] > design.DependentWithin*size {
			sum += p.F.Penalty.RowWeight * math.Abs(entry)
		}
	}
	return sum
}
