package penalty

import "slices"

// Extend makes p the same penalty as another, with further coordinates up to that count. It leaves those as they
// were, and so at first fixed at 0.
func (p *Penalty) Extend(from *Penalty, count int) {
	pad := func(old, own []float64) []float64 {
		if own == nil {
			return nil
		}
		if old == nil {
			old = make([]float64, count)
		}
		copy(old, own)
		return old
	}
	*p = Penalty{
		Gamma: from.Gamma, Weight: pad(p.Weight, from.Weight), Lower: pad(p.Lower, from.Lower), Upper: pad(p.Upper, from.Upper),
		Ridge: pad(p.Ridge, from.Ridge), Elastic: pad(p.Elastic, from.Elastic), groups: from.groups, concave: from.concave, total: p.total,
	}
	if gs := from.groups; gs != nil && len(gs.of) < count {
		more := count - len(gs.of)
		gs.of = append(gs.of, slices.Repeat([]int32{-1}, more)...)
		for _, v := range []*[]float64{&gs.scale, &gs.direction, &gs.spare, &gs.least, &gs.most} {
			*v = append(*v, make([]float64, more)...)
		}
	}
}
