package solver

import (
	"math"

	"github.com/twometric/twometric/engine/internal/smooth"
)

// accuracy is the relative error of the objective that Converged allows.
func (s *Solver) accuracy() float64 { return 5 * max(s.Tol, 1e-9) }

// isCertified reports whether the duality gap proves the point accurate.
func (s *Solver) isCertified() bool { return s.dualityGap() <= s.noise(s.accuracy()) }

// dualityGap bounds the objective's excess over the optimum, or is +Inf. It
// needs the function refreshed.
func (s *Solver) dualityGap() float64 {
	if math.IsNaN(s.gap) {
		s.gap = math.Inf(1)
		if l := s.f.Linear(); l != nil && s.f.Convex {
			s.gap = s.leastGap(l)
		}
	}
	return s.gap
}

// leastGap tries multiples of a dual point: the largest that is feasible, the
// largest that is feasible without help from the bounds or the ridge, and 0.
func (s *Solver) leastGap(l *smooth.Linear) float64 {
	enough := s.noise(s.accuracy())
	unrestrained, restrained := s.unrestrained(l)
	if !restrained {
		// Only a loss that is nearly at its own least value proves anything.
		if s.objective() > enough && l.Loss.Traits().OfResidual {
			return math.Inf(1)
		}
		dual, _ := l.Dual(nil)
		if s.screen(l, dual, nil); s.gapAt(dual, 0) <= enough {
			return s.gapAt(dual, 0)
		}
		return math.Inf(1)
	}
	gap := math.Inf(1)
	dual, ok := l.Dual(unrestrained)
	if s.screen(l, dual, unrestrained); ok {
		feasible, unaided := s.shares(dual)
		if gap = s.gapAt(dual, feasible); math.IsInf(gap, 1) {
			// Projection may have moved u a hair out of the conjugate's domain.
			gap = s.gapAt(dual, feasible*(1-1e-8))
		}
		if gap > enough && unaided < feasible {
			gap = min(gap, s.gapAt(dual, unaided))
		}
	}
	if gap > enough {
		gap = min(gap, s.gapAt(dual, 0))
	}
	return gap
}

// unrestrained lists the coordinates that could run off with no penalty, so
// that the dual point must be orthogonal to their columns. It also reports
// whether anything is penalised or boxed.
func (s *Solver) unrestrained(l *smooth.Linear) (which []int, restrained bool) {
	p, x, g := s.penalty, s.f.X, s.f.Gradient()
	which, size := s.ray.which[:0], l.ResidualSize()
	for j, norm := range l.A.Norm {
		if p.L1(j) > 0 && norm > 0 {
			restrained = true
			continue
		}
		up, down := math.IsInf(p.Upper[j], 1), math.IsInf(p.Lower[j], -1)
		if norm == 0 {
			continue
		}
		if s.f.RidgeAt(j) > 0 || !up && !down {
			restrained = true
			continue
		}
		if firmly := 1e-7 * size * norm; p.Inside(j, x[j]) || up && g[j] < firmly || down && g[j] > -firmly {
			which = append(which, j)
		}
	}
	s.ray.which = which
	return which, restrained || len(which) <= 1
}

// screen lists the coordinates that may have a share in the gap: all but those
// at 0 whose penalty outweighs any pull. It prepares s.d for pull.
func (s *Solver) screen(l *smooth.Linear, dual smooth.Dual, orthogonal []int) {
	p, x, g := s.penalty, s.f.X, s.f.Gradient()
	s.contested = s.contested[:0]
	for j, norm := range l.A.Norm {
		if x[j] != 0 || math.Abs(g[j])+dual.Slack*norm > p.L1(j) {
			s.contested, s.d[j] = append(s.contested, j), norm
		}
	}
	for _, j := range orthogonal {
		s.d[j] = 0
	}
}

// pull is the interval that holds −aⱼ·u. s.d holds the column's length, or 0 if
// u is orthogonal to it.
func (s *Solver) pull(j int, g []float64, dual smooth.Dual) (least, most float64) {
	if s.d[j] == 0 {
		return 0, 0
	}
	t, doubt := s.f.RidgeAt(j)*s.f.X[j]-g[j], dual.Slack*s.d[j]
	return t - doubt, t + doubt
}

func (s *Solver) shares(dual smooth.Dual) (feasible, unaided float64) {
	feasible, unaided = 1, 1
	p, x, g := s.penalty, s.f.X, s.f.Gradient()
	for _, j := range s.contested {
		least, most := s.pull(j, g, dual)
		l1 := p.L1(j)
		for _, side := range [2]struct{ pull, bound float64 }{{most, p.Upper[j]}, {-least, p.Lower[j]}} {
			if side.pull <= l1 || x[j] == side.bound {
				continue
			}
			share := l1 / side.pull * (1 - 0x1p-50)
			if unaided = min(unaided, share); math.IsInf(side.bound, 0) && s.f.RidgeAt(j) == 0 {
				feasible = min(feasible, share)
			}
		}
	}
	return feasible, unaided
}

// gapAt sums the Fenchel gaps of the loss and of each coordinate at share·u.
// None is negative, so nothing cancels.
func (s *Solver) gapAt(dual smooth.Dual, share float64) float64 {
	p, x, g := s.penalty, s.f.X, s.f.Gradient()
	var gap float64
	for _, j := range s.contested {
		least, most := s.pull(j, g, dual)
		ridge := s.f.RidgeAt(j)
		gap += max(p.FenchelGap(j, x[j], share*least, ridge), p.FenchelGap(j, x[j], share*most, ridge))
	}
	if gap += dual.LossGap(share) + 0x1p-50*p.Value(s.f.Support(), x); math.IsNaN(gap) {
		return math.Inf(1)
	}
	return gap
}
