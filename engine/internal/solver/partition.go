package solver

import (
	"math"

	"github.com/twometric/twometric/engine/internal/metric"
	"github.com/twometric/twometric/engine/internal/team"
)

// partition is Auto's choice of the free coordinates: every one inside a piece, and after them the
// entrants. A violator is a coordinate on a break that is not optimal there, and the entrants are the
// worst violators.
type partition struct {
	s      *Solver
	free   []int
	inside int // how many of them are inside a piece

	duplicates duplicates
	violators  []ranked
	ordered    []ranked
	isUnplaced []bool    // by coordinate, and false between calls
	scale      []float64 // by coordinate
	leader     []int     // by block: its place among the violators, if it has one
}

func newPartition(s *Solver) partition {
	n := len(s.f.X)
	return partition{s: s, free: team.List[int](s.team, n), violators: team.Take[ranked](s.team, n), ordered: team.List[ranked](s.team, n), isUnplaced: team.Make[bool](s.team, n)}
}

func (p *partition) entrants() []int { return p.free[p.inside:] }

// admitOnly makes j the one entrant.
func (p *partition) admitOnly(j int) { p.free = append(p.free[:p.inside], j) }

// choose partitions the coordinates that the gradient covers. If that is all of
// them, the free ones become its working set.
func (p *partition) choose(w *workingSet) {
	s := p.s
	isWithinTol := w.optimality <= s.Tol
	candidates := w.covered
	// Admitting rounding error would turn exact zeros into tiny numbers.
	least := s.Tol / 100
	if isWithinTol {
		least = 1e-15
	}
	x, h, scale := s.f.X, s.f.Penalty, s.f.Scales(candidates)
	p.free, p.violators = p.free[:0], p.violators[:0]
	for _, j := range candidates {
		if h.Inside(j, x[j]) {
			p.free = append(p.free, j)
		} else if v := h.Subgradient(j, x[j], w.g[j]); math.Abs(v) > least*scale[j] && !s.isHeldByGammaMax(j, v/scale[j]) {
			p.violators = append(p.violators, ranked{j, -relative(v, scale[j])})
		}
	}
	p.inside = len(p.free)
	p.oneForEachBlock()
	admitted := p.rankEntrants(w.g, scale)
	if p.duplicates.discover(s, p.violators[:admitted]) {
		admitted = p.rankEntrants(w.g, scale)
	}
	for _, v := range p.violators[:admitted] {
		p.admit(v.coordinate)
	}
	if w.isWhole {
		var outside float64
		for _, v := range p.violators[admitted:] {
			outside = max(outside, -v.key)
		}
		w.restrict(p.free, outside)
	}
}

// isHeldByGammaMax reports whether a penalised coordinate stays where gamma_max holds it, despite that relative violation.
func (s *Solver) isHeldByGammaMax(j int, violation float64) bool {
	return s.IsAtGammaMax && math.Abs(violation) <= s.Tol && s.f.X[j] == s.f.Penalty.Clip(j, 0) && s.f.Penalty.Strength(j) > 0
}

// rankEntrants brings the violators that should enter to the front, and counts them.
func (p *partition) rankEntrants(g, scale []float64) int {
	p.violators = p.duplicates.thin(p.s, p.free, p.violators, g, scale)
	count := p.countEntrants(g, scale)
	selectLeast(p.violators, count)
	return count
}

func (p *partition) countEntrants(g, scale []float64) int {
	inBlocks := func(room int) int { return int(math.Ceil(float64(room) / p.s.f.Penalty.Traits().BlockSize)) }
	count := min(len(p.violators), inBlocks(p.room(p.inside)))
	if count < len(p.violators) && metric.IsCheapOnAll(p.s.metric) {
		count = len(p.violators)
	}
	if few := inBlocks(p.room(0)); count > few && p.s.f.Penalty.Gamma > 0 {
		count = min(count, max(few, p.countStrong(g, scale)))
	}
	return count
}

// strongShare is the least gradient of a strong violator, as a share of the
// strongest. Over 60 random lassos and GLMs, shares from 0.15 to 0.5 take the
// same time to within a tenth, and 0 takes a fifth more: six times more on an
// exact recovery with a tiny γ.
const strongShare = 0.3

// countStrong counts the strong violators. Fitting those mostly cures the rest,
// but a small penalty would be slow to expel them once admitted.
func (p *partition) countStrong(g, scale []float64) (strong int) {
	var strongest float64
	for _, v := range p.violators {
		strongest = max(strongest, relative(g[v.coordinate], scale[v.coordinate]))
	}
	for _, v := range p.violators {
		if math.Abs(g[v.coordinate]) >= strongShare*strongest*scale[v.coordinate] {
			strong++
		}
	}
	return strong
}

// room is how many violators may join k free coordinates. The free set may triple at each step, from a
// size whose Hessian costs a fraction of a full gradient. It grows at most halfway to the Hessian's rank,
// beyond which the Newton system would be singular.
func (p *partition) room(k int) int {
	const fewest = 10
	f := p.s.f
	count := max(2*k, int(math.Sqrt(3*float64(len(f.X)))))
	if !f.Penalty.HasRidge() {
		count = int(min(float64(count), (float64(f.Rank)*f.Penalty.Traits().BlockSize-float64(k))/2))
	}
	return max(count, fewest)
}

// orderByPermanence sorts the free set so that the coordinates likeliest to be pinned come last, where a
// factor drops them most cheaply. Those that are in the factor already, and still inside a piece, keep its order.
func (p *partition) orderByPermanence(g []float64, factored []int) {
	p.ordered, p.scale = p.ordered[:0], p.s.f.Scales(p.free)
	inside := p.free[:p.inside]
	for _, j := range inside {
		p.isUnplaced[j] = true
	}
	for _, j := range factored {
		if p.isUnplaced[j] {
			p.ordered, p.isUnplaced[j] = append(p.ordered, ranked{coordinate: j}), false
		}
	}
	placed := len(p.ordered)
	for k, j := range p.free {
		if k >= p.inside || p.isUnplaced[j] {
			p.ordered, p.isUnplaced[j] = append(p.ordered, ranked{j, -p.permanence(k, g[j])}), false
		}
	}
	sortByKey(p.ordered[placed:p.inside])
	sortByKey(p.ordered[p.inside:])
	for k, v := range p.ordered {
		p.free[k] = v.coordinate
	}
}

// permanence is the distance of free coordinate k from a break or, for an entrant, its violation.
func (p *partition) permanence(k int, g float64) float64 {
	f, j := p.s.f, p.free[k]
	if b := f.Penalty.Block(j); b != nil {
		return b.Norm
	}
	piece, scale := f.Penalty.Piece(j, f.X[j], g), p.scale[j]
	if k >= p.inside {
		return relative(g+piece.Slope, scale)
	}
	return min(f.X[j]-piece.From, piece.To-f.X[j]) * scale
}
