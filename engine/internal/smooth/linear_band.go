package smooth

import (
	"math"

	"github.com/twometric/twometric/engine/internal/family"
	"github.com/twometric/twometric/engine/internal/scratch"
)

// A Band describes the function Σᵢ Wᵢ·max{u·Zᵢ − u²/2 : |u| ≤ Width}, at its point.
type Band struct {
	Width float64
	Z, W  []float64
}

// Banded is such a function of Z = Ax − b, if its trait says so.
type Banded interface {
	Band() Band
	// Image sets dz = A·d, and Dots g = Aᵀu, on which.
	Image(which []int, d, dz []float64)
	Dots(which []int, u, g []float64)
	// SetCurvature makes each Hessian's next Update take these for the samples', until it is given nil.
	SetCurvature([]float64)
}

// Rows is about how many samples give the function curvature: those within the
// band, and shares of those near it.
func (b Band) Rows() (count float64) {
	for i, z := range b.Z {
		if b.W[i] > 0 {
			count += b.Width / max(math.Abs(z), b.Width)
		}
	}
	return count
}

// Band implements Banded.
func (l *Linear) Band() Band { return Band{l.Family.(family.Banded).Width(), l.now.Z, l.W} }

// Image implements Banded.
func (l *Linear) Image(which []int, d, dz []float64) {
	l.columns.Select(which)
	l.packed = scratch.Pack(l.packed, d, which)
	l.columns.Combine(l.packed, dz)
}

// Dots implements Banded.
func (l *Linear) Dots(which []int, u, g []float64) {
	l.columns.Select(which)
	l.packed = scratch.Resize(l.packed, len(which))
	l.columns.Dots(u, l.packed)
	scratch.Unpack(g, l.packed, which)
}

// SetCurvature implements Banded.
func (l *Linear) SetCurvature(c []float64) {
	l.curvature = c
	l.journey.jumps++
}
