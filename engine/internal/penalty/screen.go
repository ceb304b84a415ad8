package penalty

import (
	"math/bits"

	"github.com/twometric/twometric/engine/internal/kernel"
)

// AppendLive lists the coordinates that are not surely optimal at 0 under that γ,
// where gⱼ is known to within radius·lengthⱼ. Of a wide problem's, they are few.
func (p *Penalty) AppendLive(list []int, gamma float64, x, g []float64, radius float64, length []float64) []int {
	if p.groups != nil {
		p.markLiveGroups(gamma, x, g, radius, length)
	}
	// The kernel passes over most of those that the ℓ1 term holds at 0, and the rest are judged one by one.
	var room [256]uint8
	for from := 0; from < len(x); from += len(room) * kernel.ScreenBits {
		count := min(len(x)-from, len(room)*kernel.ScreenBits)
		masks := room[:kernel.CeilDiv(count, kernel.ScreenBits)]
		if clear(masks); p.groups == nil && gamma > 0 {
			kernel.Screen(masks[:count/kernel.ScreenBits], x[from:], g[from:], p.Weight[from:], length[from:], gamma, radius)
		}
		for k, mask := range masks {
			for left := ^mask; left != 0; left &= left - 1 {
				j := from + k*kernel.ScreenBits + bits.TrailingZeros8(left)
				if j < len(x) && (x[j] != 0 && p.groups == nil || p.isLive(j, x[j], g[j], gamma*p.Weight[j]-radius*length[j])) {
					list = append(list, j)
				}
			}
		}
	}
	return list
}

// isLive takes the size of gradient that a coordinate in no group is sure to withstand.
func (p *Penalty) isLive(j int, x, g, limit float64) bool {
	if k := p.groupOf(j); k >= 0 {
		return p.groups.list[k].stamp == p.groups.stamp
	}
	return x != 0 || !(g < limit || p.Lower[j] == 0) || !(-g < limit || p.Upper[j] == 0)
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
