package penalty

import (
	"math"
	"slices"
)

// leastDirection keeps every member of a group at 0 on its break.
const leastDirection = 1e-100

// groups replace the ℓ1 term of their members by γN, where N = ‖s∘x‖ and s holds the
// members' weights. Near a point that is the ℓ1 term with the weights s∘|u|, for the
// unit vector u along s∘x or, from 0, along the steepest way out. Follow writes those
// to Weight, so that optimality is judged a coordinate at a time.
type groups struct {
	list []Group
	// The rest is by coordinate: its place in list or −1, s, and u.
	of               []int32
	scale, direction []float64
	width            float64 // the mean of the members

	stamp   int
	touched []*Group
	spare   []float64
}

// A Group is coordinates that reach and leave 0 together.
type Group struct {
	Members []int
	// norm is N. At 0, pull is the least γ that holds the group there.
	norm, pull float64
	// typical is about the function's curvature along u, in units of N.
	typical   float64
	canVanish bool
	stamp     int
}

// SetGroups joins the penalised coordinates that share a label. It must come after
// the weights and bounds are set.
func (p *Penalty) SetGroups(label func(j int) int) {
	n, places := len(p.Weight), map[int]int{}
	var list []Group
	for j, weight := range p.Weight {
		if weight == 0 {
			continue
		}
		k, isKnown := places[label(j)]
		if !isKnown {
			k, list = len(list), append(list, Group{canVanish: true})
			places[label(j)] = k
		}
		list[k].Members, list[k].canVanish = append(list[k].Members, j), list[k].canVanish && p.Clip(j, 0) == 0
	}
	// The norm of one entry is its ℓ1 term.
	list = slices.DeleteFunc(list, func(g Group) bool { return len(g.Members) == 1 })
	if len(list) == 0 {
		return
	}
	p.groups = &groups{list: list, of: slices.Repeat([]int32{-1}, n), scale: slices.Clone(p.Weight), direction: make([]float64, n), spare: make([]float64, n)}
	for k, g := range list {
		p.groups.width += float64(len(g.Members)) / float64(len(list))
		for _, j := range g.Members {
			p.groups.of[j] = int32(k)
		}
	}
}

// HasGroups reports whether the penalty couples any coordinates.
func (p *Penalty) HasGroups() bool { return p.groups != nil && p.Gamma > 0 }

// GroupCount bounds what GroupOf returns.
func (p *Penalty) GroupCount() int {
	if p.groups == nil {
		return 0
	}
	return len(p.groups.list)
}

// GroupOf numbers the group of coordinate j, or is −1.
func (p *Penalty) GroupOf(j int) int {
	if p.groups == nil {
		return -1
	}
	return int(p.groups.of[j])
}

// Peers lists the members of coordinate j's group, or is nil.
func (p *Penalty) Peers(j int) []int {
	if k := p.GroupOf(j); k >= 0 {
		return p.groups.list[k].Members
	}
	return nil
}

// Width is how many coordinates a group has on average, and 1 without any.
func (p *Penalty) Width() float64 {
	if !p.HasGroups() {
		return 1
	}
	return p.groups.width
}

// Strength is the factor of |xⱼ| where that is its group's only non-zero, over γ.
func (p *Penalty) Strength(j int) float64 {
	if p.groups == nil {
		return p.Weight[j]
	}
	return p.groups.scale[j]
}

// GroupsIn lists the groups with a member in which, until the next call of any method on a list.
func (p *Penalty) GroupsIn(which []int) []*Group {
	gs := p.groups
	if gs == nil {
		return nil
	}
	gs.stamp, gs.touched = gs.stamp+1, gs.touched[:0]
	for _, j := range which {
		if k := gs.of[j]; k >= 0 && gs.list[k].stamp != gs.stamp {
			gs.list[k].stamp, gs.touched = gs.stamp, append(gs.touched, &gs.list[k])
		}
	}
	return gs.touched
}

// length is ‖s∘v‖ over the group or, with a nil s, ‖v‖. It neither overflows nor underflows.
func (g *Group) length(s, v []float64) float64 {
	entry := func(j int) float64 {
		if s == nil {
			return v[j]
		}
		return s[j] * v[j]
	}
	var squares, length float64
	for _, j := range g.Members {
		squares += entry(j) * entry(j)
	}
	if 1e-280 < squares && squares < 1e280 {
		return math.Sqrt(squares)
	}
	for _, j := range g.Members {
		if v[j] != 0 {
			length = math.Hypot(length, entry(j))
		}
	}
	return length
}

// Follow brings the groups in which to the point x, where the function has the gradient
// g and about those curvatures. Members outside which are taken to be held.
func (p *Penalty) Follow(which []int, x, g []float64, typical func(j int) float64) {
	gs := p.groups
	if gs == nil {
		return
	}
	touched := p.GroupsIn(which)
	for _, group := range touched {
		group.norm = group.length(gs.scale, x)
		for _, j := range group.Members {
			gs.direction[j] = gs.scale[j] * x[j]
		}
	}
	for _, j := range which {
		if k := gs.of[j]; k >= 0 && gs.list[k].norm == 0 && (g[j] < 0 && p.Upper[j] > 0 || g[j] > 0 && p.Lower[j] < 0) {
			gs.direction[j] = -g[j] / gs.scale[j]
		}
	}
	for _, group := range touched {
		p.aim(group, typical)
	}
}

// aim makes the group's direction a unit vector, and sets what follows from it.
func (p *Penalty) aim(group *Group, typical func(j int) float64) {
	gs, length, least := p.groups, group.norm, 0.0
	group.pull, group.typical = 0, 0
	if length == 0 {
		group.pull = group.length(nil, gs.direction)
		length, least = max(group.pull, math.SmallestNonzeroFloat64), leastDirection
	}
	for _, j := range group.Members {
		u, s := gs.direction[j]/length, gs.scale[j]
		gs.direction[j], p.Weight[j] = u, s*max(math.Abs(u), least)
		group.typical += typical(j) * (u / s) * (u / s)
	}
}

// GroupSlope is the derivative of coordinate j's group along it, and 0 if it has none.
func (p *Penalty) GroupSlope(j int) float64 {
	if p.GroupOf(j) < 0 {
		return 0
	}
	return p.Gamma * p.groups.scale[j] * p.groups.direction[j]
}

// GroupNorm is the N of coordinate j's group.
func (p *Penalty) GroupNorm(j int) float64 { return p.groups.list[p.groups.of[j]].norm }

// Collapse is the share of d at which a group, going from x, stops pointing along u.
// That is its break: it is to be 0 from there on. It is +Inf if the whole of d does not
// get there, a bound comes first, or a member that d leaves alone is not 0.
func (p *Penalty) Collapse(group *Group, x, d []float64) float64 {
	gs := p.groups
	var along, rate float64
	for _, j := range group.Members {
		along, rate = along+gs.direction[j]*gs.scale[j]*x[j], rate+gs.direction[j]*gs.scale[j]*d[j]
	}
	if rate >= 0 || along+rate > 0 || !group.canVanish {
		return math.Inf(1)
	}
	share := max(0, -along/rate)
	for _, j := range group.Members {
		if end := x[j] + share*d[j]; d[j] == 0 && x[j] != 0 || p.Clip(j, end) != end {
			return math.Inf(1)
		}
	}
	return share
}

// groupChanges yields, for each group in which, its first member, its N at x, and what that gains at "to".
func (p *Penalty) groupChanges(which []int, x, to []float64, yield func(j int, norm, by float64)) {
	gs, touched := p.groups, p.GroupsIn(which)
	if len(touched) == 0 {
		return
	}
	for _, group := range touched {
		for _, j := range group.Members {
			gs.spare[j] = x[j]
		}
	}
	for _, j := range which {
		gs.spare[j] = to[j]
	}
	for _, group := range touched {
		// A difference of the two norms would lose a short step.
		norm, by := group.length(gs.scale, x), 0.0
		sum := norm + group.length(gs.scale, gs.spare)
		for _, j := range group.Members {
			if s := gs.scale[j]; gs.spare[j] != x[j] {
				by += s * (gs.spare[j] - x[j]) * (s * (gs.spare[j] + x[j]) / sum)
			}
		}
		yield(group.Members[0], norm, by)
	}
}

// markLiveGroups stamps those that are not surely optimal at 0, as AppendLive means it.
func (p *Penalty) markLiveGroups(gamma float64, x, g []float64, radius float64, length []float64) {
	gs := p.groups
	gs.stamp++
	for k := range gs.list {
		group := &gs.list[k]
		var squares float64
		for _, j := range group.Members {
			var pull float64
			if p.Upper[j] > 0 {
				pull = max(pull, radius*length[j]-g[j])
			}
			if p.Lower[j] < 0 {
				pull = max(pull, radius*length[j]+g[j])
			}
			share := pull / (gamma * gs.scale[j])
			squares += share * share
			if x[j] != 0 {
				squares++
			}
		}
		if !(squares < 1) {
			group.stamp = gs.stamp
		}
	}
}
