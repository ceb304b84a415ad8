package certificate

import (
	"math"
	"slices"

	"github.com/twometric/twometric/engine/internal/penalty"
	"github.com/twometric/twometric/engine/internal/team"
)

func (c *face) isGrouped(j int) bool { return c.f.Penalty.HasGroups() && c.f.Penalty.GroupOf(j) >= 0 }

// addTerm sets apart the members of groups, whose gaps are not sums over coordinates.
func (c *face) addTerm(t term) {
	j := t.coordinate
	if !c.isGrouped(j) {
		c.terms = append(c.terms, t)
		return
	}
	if c.t.Least == nil {
		c.t = penalty.Interval{Least: team.Make[float64](c.team, len(c.f.X)), Most: team.Make[float64](c.team, len(c.f.X))}
	}
	c.grouped, c.t.Least[j], c.t.Most[j] = append(c.grouped, j), t.least, t.most
}

// narrowGroups computes the gradient of the groups that the doubt takes beyond their norm's reach.
func (c *face) narrowGroups(slack float64) {
	p, length := c.f.Penalty, c.dual.Lengths()
	var which []int
	for _, group := range p.GroupsIn(c.grouped) {
		if share, _ := p.GroupShare(group, c.f.X, c.t); share < 1 {
			which = append(which, group.Members...)
		}
	}
	which = slices.DeleteFunc(which, func(j int) bool { return c.isMember[j] })
	if len(which) == 0 {
		return
	}
	g := c.q // It is in use only at the members.
	c.dual.Gradient(which, g)
	for _, j := range which {
		doubt := slack*length[j] + epsilon*math.Abs(g[j])
		c.t.Least[j], c.t.Most[j] = -g[j]-doubt, -g[j]+doubt
	}
}

// withGroupShares lowers the largest shares of the other coordinates to those of all.
func (c *face) withGroupShares(feasible, byL1 float64) (float64, float64) {
	for _, group := range c.f.Penalty.GroupsIn(c.grouped) {
		share, isNeeded := c.f.Penalty.GroupShare(group, c.f.X, c.t)
		byL1 = min(byL1, share)
		if isNeeded {
			feasible = min(feasible, share)
		}
	}
	return feasible, byL1
}
