package penalty

import (
	"math"
	"slices"
)

// leastDirection keeps every member of a group at 0 on its break.
const leastDirection = 1e-100

// groups replace the ℓ1 term of their members by γN, where N = ‖s∘x‖ and s holds the
// members' weights. Near a point that is the ℓ1 term with the weights s∘|u|, for the
// unit vector u along s∘x or, from 0, along the steepest way out. follow writes those
// to Weight, so that optimality is judged a coordinate at a time.
type groups struct {
	list []Block
	// The rest is by coordinate: its place in list or −1, s, and u.
	of               []int32
	scale, direction []float64
	width            float64 // the mean of the members

	stamp   int
	touched []*Block
	spare   []float64
	// least and most are the ends of the Terms last gathered, by coordinate.
	least, most []float64
}

// A Block is coordinates that reach and leave 0 together: the members of a group.
type Block struct {
	// Index is below Traits.Blocks.
	Index   int
	Members []int
	// Norm is N, at the last Gradient.
	Norm float64
	// pull, at 0, is the least γ that holds the group there.
	pull float64
	// typical is about the function's curvature along u, in units of N.
	typical   float64
	canVanish bool // Its bounds allow 0.
	isLoose   bool // during AppendLoose
	stamp     int
}

// SetGroups joins the penalised coordinates that share a label. It must come after
// the weights and bounds are set.
func (p *Penalty) SetGroups(label func(j int) int) {
	n, places := len(p.Weight), map[int]int{}
	var list []Block
	for j, weight := range p.Weight {
		if weight == 0 {
			continue
		}
		k, isKnown := places[label(j)]
		if !isKnown {
			k, list = len(list), append(list, Block{canVanish: true})
			places[label(j)] = k
		}
		list[k].Members, list[k].canVanish = append(list[k].Members, j), list[k].canVanish && p.Clip(j, 0) == 0
	}
	// The norm of one entry is its ℓ1 term.
	list = slices.DeleteFunc(list, func(g Block) bool { return len(g.Members) == 1 })
	if len(list) == 0 {
		return
	}
	vector := func() []float64 { return make([]float64, n) }
	p.groups = &groups{
		list: list, of: slices.Repeat([]int32{-1}, n), scale: slices.Clone(p.Weight),
		direction: vector(), spare: vector(), least: vector(), most: vector(),
	}
	for k, g := range list {
		list[k].Index = k
		p.groups.width += float64(len(g.Members)) / float64(len(list))
		for _, j := range g.Members {
			p.groups.of[j] = int32(k)
		}
	}
}

// groupOf numbers the group of coordinate j, or is −1.
func (p *Penalty) groupOf(j int) int {
	if p.groups == nil {
		return -1
	}
	return int(p.groups.of[j])
}

// Block returns the one that coordinate j is in, or nil.
func (p *Penalty) Block(j int) *Block {
	if k := p.groupOf(j); k >= 0 && p.Gamma > 0 {
		return &p.groups.list[k]
	}
	return nil
}

// Blocks lists those with a member in which, until the next call of any method on a list.
func (p *Penalty) Blocks(which []int) []*Block {
	if p.Gamma == 0 {
		return nil
	}
	return p.groupsIn(which)
}

// Strength is coordinate j's weight as given. In a block, Weight is only the share of it that acts at the current point.
func (p *Penalty) Strength(j int) float64 {
	if p.groups == nil {
		return p.Weight[j]
	}
	return p.groups.scale[j]
}

// groupsIn is Blocks at any γ.
func (p *Penalty) groupsIn(which []int) []*Block {
	gs := p.groups
	if gs == nil {
		return nil
	}
	gs.stamp, gs.touched = gs.stamp+1, gs.touched[:0]
	for _, j := range which {
		gs.touch(j)
	}
	return gs.touched
}

// touch lists coordinate j's group, unless it has none or that has been listed under this stamp.
func (gs *groups) touch(j int) {
	if k := gs.of[j]; k >= 0 && gs.list[k].stamp != gs.stamp {
		gs.list[k].stamp, gs.touched = gs.stamp, append(gs.touched, &gs.list[k])
	}
}

// length is ‖s∘v‖ over the group or, with a nil s, ‖v‖. It neither overflows nor underflows.
func (g *Block) length(s, v []float64) float64 {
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

// follow brings the groups in which to the point x, where the function has the gradient
// g and about those curvatures. Members outside which are taken to be held.
func (p *Penalty) follow(which []int, x, g []float64, typical func(j int) float64) {
	gs := p.groups
	if gs == nil {
		return
	}
	touched := p.groupsIn(which)
	for _, group := range touched {
		group.Norm = group.length(gs.scale, x)
		for _, j := range group.Members {
			gs.direction[j] = gs.scale[j] * x[j]
		}
	}
	for _, j := range which {
		if k := gs.of[j]; k >= 0 && gs.list[k].Norm == 0 && (g[j] < 0 && p.Upper[j] > 0 || g[j] > 0 && p.Lower[j] < 0) {
			gs.direction[j] = -g[j] / gs.scale[j]
		}
	}
	for _, group := range touched {
		p.aim(group, typical)
	}
}

// aim makes the group's direction a unit vector, and sets what follows from it.
func (p *Penalty) aim(group *Block, typical func(j int) float64) {
	gs, length, least := p.groups, group.Norm, 0.0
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

// groupSlope is the derivative of coordinate j's group along it, and 0 if it has none.
func (p *Penalty) groupSlope(j int) float64 {
	if p.groupOf(j) < 0 {
		return 0
	}
	return p.Gamma * p.groups.scale[j] * p.groups.direction[j]
}

// Collapse is the share of d at which a group, going from x, stops pointing along u.
// That is its break: it is to be 0 from there on. It is +Inf if the whole of d does not
// get there, a bound comes first, or a member that d leaves alone is not 0.
func (p *Penalty) Collapse(group *Block, x, d []float64) float64 {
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
	gs, touched := p.groups, p.groupsIn(which)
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
