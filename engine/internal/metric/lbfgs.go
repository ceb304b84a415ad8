package metric

import (
	"math"
	"slices"

	"github.com/twometric/twometric/engine/internal/kernel"
	"github.com/twometric/twometric/engine/internal/objective"
	"github.com/twometric/twometric/engine/internal/scratch"
)

// secantMemory is the number of past steps that the estimate is built from.
const secantMemory = 10

// SecantVectors is how many vectors by coordinate the estimate keeps: each pair,
// and its two terms both whole and packed.
const SecantVectors = 6 * secantMemory

// secants is the limited-memory BFGS matrix in its direct form,
//
//	B = θT + Σₖ (yₖyₖᵀ/yₖᵀsₖ − BₖsₖsₖᵀBₖ/sₖᵀBₖsₖ),
//
// with T the typical curvatures. It is rebuilt at each step from the parts of s
// and y on the free set, so that coordinates at a bound do not distort it.
// Conjugate gradients invert it in one product for each term.
type secants struct {
	f     *objective.Objective
	x, g  []float64 // at the previous step
	pairs []secant  // oldest first
	theta float64

	terms   [][]float64 // by coordinate; B adds the outer products of the even ones and subtracts the odd
	used    int
	packed  [][]float64
	s, base []float64
}

type secant struct{ s, y []float64 }

func (b *secants) begin(plan Plan, preconditioner, added []float64) {
	b.remember()
	free := plan.Free
	b.base = scratch.Resize(b.base, len(free))
	for k, j := range free {
		b.base[k] = b.f.Typical(j)
	}
	b.rescale(free)
	for k, j := range free {
		b.base[k] *= b.theta
		preconditioner[j], added[j] = b.base[k], b.base[k]
	}
	b.used = 0
	for _, pair := range b.pairs {
		b.update(free, pair)
	}
}

// remember records the step that led to the current point.
func (b *secants) remember() {
	x, g := b.f.X, b.f.Gradient()
	if b.x == nil {
		b.x, b.g, b.theta = slices.Clone(x), slices.Clone(g), 1
	}
	if slices.Equal(b.x, x) {
		return
	}
	var pair secant
	if len(b.pairs) == secantMemory {
		pair = b.pairs[0]
		b.pairs = slices.Delete(b.pairs, 0, 1)
	}
	pair.s, pair.y = scratch.Resize(pair.s, len(x)), scratch.Resize(pair.y, len(x))
	for j := range x {
		pair.s[j], pair.y[j] = x[j]-b.x[j], g[j]-b.g[j]
	}
	b.pairs = append(b.pairs, pair)
	copy(b.x, x)
	copy(b.g, g)
}

// rescale sets θ from the newest pair. If that shows no positive curvature, the
// past is no guide and the steps should lengthen.
func (b *secants) rescale(free []int) {
	if len(b.pairs) == 0 {
		return
	}
	pair := b.pairs[len(b.pairs)-1]
	var sy, yy float64
	for k, j := range free {
		sy += pair.s[j] * pair.y[j]
		yy += pair.y[j] / b.base[k] * pair.y[j]
	}
	if theta := yy / sy; theta > 0 && theta <= math.MaxFloat64 {
		b.theta = theta
	} else {
		b.theta, b.pairs = max(b.theta/4, 1e-100), b.pairs[:0]
	}
}

// update adds one pair's two terms, unless that would spoil positive definiteness.
func (b *secants) update(free []int, pair secant) {
	for len(b.terms) < b.used+2 {
		b.terms, b.packed = append(b.terms, make([]float64, len(b.x))), append(b.packed, nil)
	}
	b.s = scratch.Pack(b.s, pair.s, free)
	y, bs := scratch.Pack(b.packed[b.used], pair.y, free), scratch.Resize(b.packed[b.used+1], len(free))
	b.packed[b.used], b.packed[b.used+1] = y, bs
	b.product(b.s, bs)
	var sbs, yy float64
	for k, s := range b.s {
		bs[k] += b.base[k] * s
		sbs += bs[k] * s
		yy += y[k] / b.base[k] * y[k]
	}
	sy := kernel.Dot(b.s, y)
	if !(sbs > 0 && sy > 1e-8*math.Sqrt(sbs)*math.Sqrt(yy)) {
		return
	}
	for k, j := range free {
		y[k] /= math.Sqrt(sy)
		bs[k] /= math.Sqrt(sbs)
		b.terms[b.used][j], b.terms[b.used+1][j] = y[k], bs[k]
	}
	b.used += 2
}

func (b *secants) restrict(which []int) float64 {
	for t := range b.used {
		b.packed[t] = scratch.Pack(b.packed[t], b.terms[t], which)
	}
	return 0
}

func (b *secants) product(v, out []float64) {
	clear(out)
	for t, term := range b.packed[:b.used] {
		kernel.Axpy(float64(1-t%2*2)*kernel.Dot(term, v), term, out)
	}
}

func (b *secants) curvature(v []float64) (sum float64) {
	for t, term := range b.packed[:b.used] {
		along := kernel.Dot(term, v)
		sum += float64(1-t%2*2) * along * along
	}
	return sum
}
