package constrained

import (
	"math"
	"slices"
	"sync"
	"sync/atomic"

	"gonum.org/v1/gonum/floats"

	"github.com/twometric/twometric/engine/internal/constraint"
	"github.com/twometric/twometric/engine/internal/design"
	"github.com/twometric/twometric/engine/internal/qp"
	"github.com/twometric/twometric/engine/internal/team"
)

// Feasibility is what is known of whether some rows can be met, which no objective changes. It is found when it is
// first asked for, since a solve that converges never needs it. Fits may share it.
type Feasibility struct {
	// Rows may be nil.
	Rows *constraint.Rows

	team *team.Team
	// own are the constraints of one class, and bounds those of its variables.
	own    *constraint.Rows
	bounds func(j int) (lower, upper float64)
	bytes  float64

	once       sync.Once
	nearest    []float64
	conflict   Conflict
	isConflict atomic.Bool
}

// A Conflict lists constraints that no x meets, and the variables whose bounds have a part in that.
type Conflict struct{ Rows, Bounded []int }

// NewFeasibility takes rows that repeat for so many classes. Its search may take that much memory.
func NewFeasibility(t *team.Team, rows *constraint.Rows, classes int, bounds func(j int) (lower, upper float64), bytes float64) *Feasibility {
	f := &Feasibility{Rows: rows, team: t, bounds: bounds, bytes: bytes}
	if rows != nil {
		f.own = rows.First(rows.Constraints()/classes, rows.Length/classes)
	}
	return f
}

// HasConflict reports whether it is proved that no x meets the constraints within the bounds.
func (f *Feasibility) HasConflict() bool {
	if f.own != nil && f.own.Count > 0 {
		f.once.Do(f.search)
	}
	return f.isConflict.Load()
}

func (f *Feasibility) isKnownConflict() bool { return f.isConflict.Load() }

// Conflict is empty unless there is one.
func (f *Feasibility) Conflict() Conflict {
	f.HasConflict()
	return f.conflict
}

// Nearest is the x of one class that violates the constraints least, as far as was found.
func (f *Feasibility) Nearest() []float64 {
	f.HasConflict()
	return f.nearest
}

// search minimises the rows' squared excesses within the bounds. Those excesses are then Farkas's certificate, if there is one.
func (f *Feasibility) search() {
	scope, release := f.team.Scope()
	defer release()
	rows, n := f.own, f.own.Length
	p := &qp.Programme{Gradient: make([]float64, n), Origin: make([]float64, n), Diagonal: make([]float64, n), Rows: rows.Lines}
	for j := range n {
		var t qp.Term
		t.Lower, t.Upper = f.bounds(j)
		p.Terms, p.Origin[j] = append(p.Terms, t), t.Clip(0)
	}
	if f.nearest = p.Origin; rows.Violation(f.nearest) == 0 {
		return
	}
	for i := range rows.Count {
		p.Terms = append(p.Terms, qp.Term{Lower: rows.Lower[i], Upper: rows.Upper[i], Softness: 1})
	}
	solver := qp.New(scope, p, f.bytes, math.Inf(1))
	if solver == nil {
		return
	}
	x, y, isSolved := solver.Solve()
	if slices.ContainsFunc(x, func(v float64) bool { return !(math.Abs(v) <= math.MaxFloat64) }) {
		return
	}
	f.nearest = slices.Clone(x)
	if isSolved && rows.Violation(x) > constraint.Tolerance {
		f.conflict = refute(p, x, y[n:])
		f.isConflict.Store(f.conflict.Rows != nil)
	}
	if !f.isConflict.Load() {
		rows.Polish(f.nearest, func(j int, x float64) float64 { return p.Terms[j].NearestBreak(x) })
	}
}

// refute checks that the rows, summed with the weights y, give one that no x within the bounds comes near to meeting. An entry
// of that sum is taken for 0 if it is within the data's rounding. The nearest x gives the sizes of the terms.
func refute(p *qp.Programme, x, y []float64) (c Conflict) {
	// Weights and entries below this share of the largest are not named.
	const leastShare = 1e-6
	n, largest := len(x), floats.Norm(y, math.Inf(1))
	sum, size := make([]float64, n), make([]float64, n)
	var shortfall, terms float64
	for i, weight := range y {
		if !(math.Abs(weight) > design.DependentWithin*largest) {
			continue
		}
		row, limit := p.Rows.Line(i), p.Terms[n+i].Lower
		if weight > 0 {
			limit = p.Terms[n+i].Upper
		}
		for e, j := range row.Index {
			sum[j], size[j] = sum[j]+weight*row.Value[e], size[j]+math.Abs(largest*row.Value[e])
		}
		if shortfall -= weight * limit; math.Abs(weight) >= leastShare*largest {
			c.Rows = append(c.Rows, i)
		}
	}
	for j, entry := range sum {
		best := p.Terms[j].Upper
		terms += size[j] * math.Abs(x[j])
		if math.Abs(entry) <= design.DependentWithin*size[j] {
			best = x[j]
		} else if entry > 0 {
			best = p.Terms[j].Lower
		}
		if shortfall += entry * best; math.Abs(entry) >= leastShare*largest {
			c.Bounded = append(c.Bounded, j)
		}
	}
	if !(shortfall > design.DependentWithin*terms) {
		return Conflict{}
	}
	return c
}
