package interior

import (
	"math"

	"github.com/twometric/twometric/engine/internal/objective"
	"github.com/twometric/twometric/engine/internal/penalty"
	"github.com/twometric/twometric/engine/internal/scratch"
	"github.com/twometric/twometric/engine/internal/smooth"
)

// parabola is a function with a constant Hessian.
type parabola struct {
	walled
	f       *objective.Objective
	hessian smooth.Hessian
	// g is the gradient at the method's point. All three are packed.
	g, step, image []float64
}

func (p *parabola) scale(gain float64) (first, last, weight float64) {
	const gainShare, fall = 0.1, 1e-9
	first = gainShare * gain / float64(len(p.f.X))
	return first, fall * first, 1
}

// margins are a share of the mean distance to a wall, in each coordinate's units.
func (p *parabola) margins(which []int, piece func(int) penalty.Piece, product float64) func(j int) float64 {
	const share = 0.3 // From 0.1 to 1 takes the same steps, to within a tenth.
	sum, count := math.Sqrt(product), 1.0
	for _, j := range which {
		if ends, x := piece(j), p.f.X[j]; !math.IsInf(ends.From, 0) || !math.IsInf(ends.To, 0) {
			sum, count = sum+min(x-ends.From, ends.To-x)*math.Sqrt(p.f.Typical(j)), count+1
		}
	}
	return func(j int) float64 { return share * sum / count / math.Sqrt(p.f.Typical(j)) }
}

func (p *parabola) start(which []int, move []float64, _ float64) {
	p.g, p.image = scratch.Pack(p.g, p.f.SmoothGradient(), which), scratch.Resize(p.image, len(which))
	p.hessian.Update(0)
	p.hessian.Select(which)
	p.accept(which, move, 1, 1)
}

func (p *parabola) gradient(which []int, g []float64) { scratch.Unpack(g, p.g, which) }

func (p *parabola) accept(which []int, d []float64, primal, _ float64) {
	p.step = scratch.Pack(p.step, d, which)
	p.hessian.Product(p.step, p.image)
	for k, v := range p.image {
		p.g[k] += primal * v
	}
}
