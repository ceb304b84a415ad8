package certificate

import (
	"math"
	"slices"

	"github.com/twometric/twometric/engine/internal/objective"
	"github.com/twometric/twometric/engine/internal/scratch"
	"github.com/twometric/twometric/engine/internal/smooth"
)

// Rays looks for directions along which the objective falls for ever.
type Rays struct {
	f   *objective.Objective
	ray smooth.Ray
	// rowSlope is nil, or what some rows add to the slope along a direction, which is by coordinate.
	rowSlope func(d []float64) float64
	// receding has the main coordinates of the last ray that receded.
	receding []int
}

// NewRays returns them for an objective with rows, which add rowSlope far along a direction. That is +Inf where they stop it.
func NewRays(f *objective.Objective, rowSlope func(d []float64) float64) *Rays {
	return &Rays{f: f, rowSlope: rowSlope}
}

// Receding lists the coordinates that carry the last ray found, until the next is.
func (r *Rays) Receding() []int { return r.receding }

// Along examines a direction, without the entries that a bound would stop.
// direction gives the entry for coordinate j, which is which[k].
func (r *Rays) Along(which []int, direction func(k, j int) float64) smooth.Recession {
	if !r.f.MayRecede {
		return smooth.NoRecession
	}
	r.trim(which, direction)
	if len(r.ray.Which) == 0 {
		return smooth.NoRecession
	}
	if r.rowSlope != nil {
		d := make([]float64, len(r.f.X))
		scratch.Unpack(d, r.ray.Direction, r.ray.Which)
		if r.ray.Slope += r.rowSlope(d); math.IsInf(r.ray.Slope, 1) {
			return smooth.NoRecession
		}
	}
	recession := r.f.Smooth.Recession(r.ray)
	if recession == smooth.Receding {
		r.noteReceding()
	}
	return recession
}

// noteReceding leaves out the coordinates that the ray moves only because they are still converging.
func (r *Rays) noteReceding() {
	const leastShare = 1e-3
	size := func(k int) float64 { return math.Abs(r.ray.Direction[k]) * math.Sqrt(r.f.Typical(r.ray.Which[k])) }
	var largest float64
	for k := range r.ray.Which {
		largest = max(largest, size(k))
	}
	r.receding = r.receding[:0]
	for k, j := range r.ray.Which {
		if !(size(k) < leastShare*largest) {
			r.receding = append(r.receding, j)
		}
	}
}

// trim makes the ray of those entries of a direction that could go on for ever.
func (r *Rays) trim(which []int, direction func(k, j int) float64) {
	ray := &r.ray
	ray.Which, ray.Direction = slices.Grow(ray.Which[:0], len(which)), slices.Grow(ray.Direction[:0], len(which))
	mayRunOff := r.f.MayRunOff()
	for k, j := range which {
		if mayRunOff[j] {
			ray.Which, ray.Direction = append(ray.Which, j), append(ray.Direction, direction(k, j))
		}
	}
	ray.Which, ray.Direction, ray.Slope, ray.Curvature = r.f.Penalty.Ray(ray.Which, r.f.X, ray.Direction, r.f.BoundedBelow)
}

func (r *Rays) position(_, j int) float64 { return r.f.X[j] }

// Recedes looks along the last step and along x itself. The rest of x would hide the entries that have no curvature, so those are also tried alone.
func (r *Rays) Recedes() bool {
	step := r.f.LastStep()
	return r.Along(step.Which, func(k, _ int) float64 { return step.By[k] }) == smooth.Receding ||
		r.Along(r.f.Support, r.position) == smooth.Receding || !r.f.BoundedBelow && r.Along(r.f.Support, r.flatPosition) == smooth.Receding
}

func (r *Rays) flatPosition(_, j int) float64 {
	if r.f.Smooth.TypicalCurvature(j) > 0 {
		return 0
	}
	return r.f.X[j]
}

// RecedesDownValley looks along the flat parts of x and of the last step, since steps that zigzag down
// a flat valley never point along it. It spends at most that many products on each try.
func (r *Rays) RecedesDownValley(products int) bool {
	const mostRounds = 3
	flattener, ok := r.f.Smooth.(smooth.Flattener)
	if !ok || !r.f.MayRecede {
		return false
	}
	recedesFlat := func(which []int, direction func(k, j int) float64) bool {
		r.trim(which, direction)
		// Flattening may turn some entries towards a bound. The others must then make up for them.
		for range mostRounds {
			which, flat := slices.Clone(r.ray.Which), slices.Clone(r.ray.Direction)
			if len(which) == 0 || !flattener.Flatten(which, flat, products) {
				return false
			}
			if r.Along(which, func(k, _ int) float64 { return flat[k] }) == smooth.Receding {
				return true
			}
			if len(r.ray.Which) == len(which) {
				return false
			}
		}
		return false
	}
	// Steps that crawl would be too short to count.
	step := r.f.LastStep()
	stretch := r.size(r.f.Support, r.position) / r.size(step.Which, func(k, _ int) float64 { return step.By[k] })
	return recedesFlat(r.f.Support, r.position) ||
		stretch <= math.MaxFloat64 && recedesFlat(step.Which, func(k, _ int) float64 { return stretch * step.By[k] })
}

// size is a direction's largest entry, by its effect on the objective.
func (r *Rays) size(which []int, direction func(k, j int) float64) (largest float64) {
	for k, j := range which {
		largest = max(largest, math.Abs(direction(k, j))*math.Sqrt(r.f.Typical(j)))
	}
	return largest
}
