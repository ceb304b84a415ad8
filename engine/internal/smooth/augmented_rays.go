package smooth

import "github.com/twometric/twometric/engine/internal/scratch"

// Recession implements Function. Only a ray that no row stops counts.
func (f *Augmented) Recession(r Ray) Recession {
	// A ray that the rows stop only by this share of their terms may yet straighten.
	const nearly = 1e-3
	clear(f.spare)
	scratch.Unpack(f.spare, r.Direction, r.Which)
	if r.Which = f.appendInner(nil, r.Which); len(r.Which) == 0 || f.system.Own.Stop(f.spare, nearly) {
		return NoRecession
	}
	r.Direction = scratch.Pack(nil, f.spare, r.Which)
	recession := f.Inner.Recession(r)
	if recession == Receding && f.system.Own.Stop(f.spare, RayTolerance) {
		return Inconclusive
	}
	return recession
}
