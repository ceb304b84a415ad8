package smooth

import (
	"math"

	"github.com/twometric/twometric/engine/internal/family"
)

// HuberLike is a function whose samples are quadratic within some width of 0 and linear beyond, if its trait says so.
type HuberLike interface {
	// QuadraticRows estimates how many samples give it curvature. One in the quadratic zone counts
	// as 1, and one outside it as the width over its residual.
	QuadraticRows() float64
}

// QuadraticRows implements HuberLike.
func (l *Linear) QuadraticRows() (count float64) {
	width := l.Family.(family.HuberLike).Width()
	for i, z := range l.now.z {
		if l.W[i] > 0 {
			count += width / max(math.Abs(z), width)
		}
	}
	return count
}
