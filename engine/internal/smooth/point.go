package smooth

import (
	"slices"

	"github.com/twometric/twometric/engine/internal/team"
)

// Point is a vector X that knows where it is not 0.
type Point struct {
	X []float64
	// Support lists those coordinates, in no particular order.
	Support []int
}

func newPoint(t *team.Team, n int) Point {
	return Point{X: team.Make[float64](t, n), Support: team.List[int](t, n)}
}

func (p *Point) set(x []float64) {
	copy(p.X, x)
	p.Support = p.Support[:0]
	for j, v := range p.X {
		if v != 0 {
			p.Support = append(p.Support, j)
		}
	}
}

func (p *Point) take(step *Step) {
	for k, j := range step.Which {
		if p.X[j] == 0 {
			p.Support = append(p.Support, j)
		}
		p.X[j] = step.To[k]
	}
	p.Support = slices.DeleteFunc(p.Support, func(j int) bool { return p.X[j] == 0 })
}
