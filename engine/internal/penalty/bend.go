package penalty

import "math"

const (
	// mostStiffness, times the function's curvature, is the most that a tiny group gets.
	// Beyond it, rounding would hide the function's curvature along u.
	mostStiffness = 1e11
	// entrantShare is the N at which an entering group's curvature is taken, as a share of
	// where a diagonal Hessian would put it. A stiff guess keeps its step near u.
	entrantShare = 0.5
)

// IsBent reports whether h has any curvature beside its ridge.
func (p *Penalty) IsBent() bool { return p.HasGroups() || p.IsFolded() }

// Bend is coordinate j's part of that. It is a diagonal less, for each group, the outer
// product of its couplings; for a norm, (γ/N)·S(I − uuᵀ)S. It counts only that share
// of a fold's concavity. A group must have been followed to x.
func (p *Penalty) Bend(j int, x, concavity float64) (diagonal, coupling float64) {
	if p.Strength(j) == 0 {
		return 0, 0
	}
	n, along := p.term(j, x)
	slope, concave := p.Gamma, 0.0
	if p.IsFolded() {
		r := p.ramp(j)
		slope, concave = slope-r.slope(n), concavity*r.curvature(n)
	}
	k := p.GroupOf(j)
	if k < 0 {
		return -concave * along * along, 0
	}
	group, s := &p.groups.list[k], p.groups.scale[j]
	if n == 0 {
		n = entrantShare * (group.pull - p.Gamma) / group.typical
	}
	stiffness := mostStiffness * group.typical
	if slope < n*stiffness {
		stiffness = slope / n
	}
	return stiffness * s * s, math.Sqrt(stiffness+concave) * along
}
