// Package certificate proves things of an objective's current point: by a
// duality gap that it is nearly optimal, or by a ray that no point is.
package certificate

import (
	"math"

	"github.com/twometric/twometric/engine/internal/objective"
	"github.com/twometric/twometric/engine/internal/smooth"
	"github.com/twometric/twometric/engine/internal/team"
)

// Certificate examines one objective, with buffers of its own. It never moves the point.
type Certificate struct {
	Rays
	gap *linearGap // nil where no dual is known
}

// New returns the certificate of f.
func New(t *team.Team, f *objective.Objective) *Certificate {
	c := &Certificate{Rays: Rays{f: f}}
	if model, ok := f.Smooth.(*smooth.Linear); ok && f.Convex {
		c.gap = newLinearGap(t, f, model)
	}
	return c
}

// Gap bounds the objective's excess over the optimum, or is +Inf. It stops
// looking for a better bound once it has one within enough. The objective must
// have been refreshed.
func (c *Certificate) Gap(enough float64) float64 {
	if c.gap == nil {
		return math.Inf(1)
	}
	return c.gap.least(enough)
}
