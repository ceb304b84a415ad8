package objective

import (
	"math"

	"github.com/twometric/twometric/engine/internal/scratch"
	"github.com/twometric/twometric/engine/internal/team"
)

// A Bend is the penalty's Hessian beside its ridge, where each part was last updated: a
// diagonal less, for each group, the outer product of its couplings. Its vectors are by
// coordinate, and are nil until an update has had something to store.
type Bend struct {
	Diagonal, Coupling []float64

	f    *Objective
	sums []float64 // by group, and 0 between calls
}

// NewBend returns one that has yet to be updated.
func (o *Objective) NewBend() *Bend { return &Bend{f: o} }

// IsKept reports whether an update has stored anything.
func (b *Bend) IsKept() bool { return b.Diagonal != nil }

// Update brings it to the point, on which and its groups, with that share of any concavity.
func (b *Bend) Update(which []int, concavity float64) {
	f, p := b.f, b.f.Penalty
	if !p.IsBent() {
		clear(b.Diagonal)
		clear(b.Coupling)
		return
	}
	if !b.IsKept() {
		b.Diagonal, b.Coupling = team.Make[float64](f.team, len(f.X)), team.Make[float64](f.team, len(f.X))
		b.sums = scratch.Zeroed(b.sums, p.GroupCount())
	}
	for _, j := range which {
		if p.GroupOf(j) < 0 {
			b.Diagonal[j], b.Coupling[j] = p.Bend(j, f.X[j], concavity)
		}
	}
	for _, group := range p.GroupsIn(which) {
		for _, j := range group.Members {
			b.Diagonal[j], b.Coupling[j] = p.Bend(j, f.X[j], concavity)
		}
	}
}

// Drift estimates the relative error that coordinate j's stored part makes in a Newton step.
func (b *Bend) Drift(j int) float64 {
	// The function's curvature covers an error, but not along its flatter directions.
	const flatShare = 0.1
	diagonal, coupling := b.f.Penalty.Bend(j, b.f.X[j], 1)
	then, thenCoupling := b.At(j), 0.0
	if b.IsKept() {
		thenCoupling = b.Coupling[j]
	}
	if diagonal == then && coupling == thenCoupling {
		return 0
	}
	if !(then > 0 && diagonal > 0) {
		return math.Inf(1)
	}
	typical := b.f.Typical(j)
	turn := math.Abs(coupling - thenCoupling*math.Sqrt(diagonal/then))
	return math.Abs(diagonal-then)/(min(diagonal, then)+flatShare*typical) + turn/math.Sqrt(typical)
}

// At is the entry of the diagonal.
func (b *Bend) At(j int) float64 {
	if !b.IsKept() {
		return 0
	}
	return b.Diagonal[j]
}

// Couple calls add with each row's entry of minus the outer products times v, for a v that is 0 outside cols.
func (b *Bend) Couple(rows, cols []int, v []float64, add func(j int, product float64)) {
	p := b.f.Penalty
	if !b.IsKept() || !p.HasGroups() {
		return
	}
	for _, j := range cols {
		if k := p.GroupOf(j); k >= 0 {
			b.sums[k] += b.Coupling[j] * v[j]
		}
	}
	for _, j := range rows {
		if k := p.GroupOf(j); k >= 0 {
			add(j, -b.Coupling[j]*b.sums[k])
		}
	}
	for _, j := range cols {
		if k := p.GroupOf(j); k >= 0 {
			b.sums[k] = 0
		}
	}
}

// AddProduct adds all of it times v to out, on which.
func (b *Bend) AddProduct(which []int, v, out []float64) {
	if !b.IsKept() {
		return
	}
	for _, j := range which {
		out[j] += b.Diagonal[j] * v[j]
	}
	b.Couple(which, which, v, func(j int, product float64) { out[j] += product })
}
