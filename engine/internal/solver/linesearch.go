package solver

import "math"

// mostBacktracks lets a step with β = 0.9 shrink through all of float64's range.
const mostBacktracks = 15000

// search takes the step of the Armijo rule: the first of α = 1, β, β², … whose
// point lowers the objective by σ times what it promises. place writes that
// point to s.to, on which, and returns the promise. search returns false if the
// step vanishes first.
func (s *Solver) search(which []int, place func(alpha float64) (promise float64)) bool {
	alpha := 1.0
	for backtracks := 0; backtracks < mostBacktracks && !s.team.Stopped(); backtracks++ {
		promise := place(alpha)
		change, moves := s.f.Try(which, s.to)
		if !moves || !(promise > 0) {
			break
		}
		change += s.penalty.Change(which, s.f.X, s.to)
		if change < 0 && -change >= s.Sigma*promise {
			s.accept(alpha, backtracks, change)
			return true
		}
		alpha *= s.Beta
	}
	return false
}

// accept moves to the point last tried, and counts the iteration.
func (s *Solver) accept(step float64, backtracks int, change float64) {
	s.f.Accept()
	if l := s.f.Linear(); l != nil {
		l.Damp(backtracks)
	}
	s.last = Iterate{Iteration: s.last.Iteration + 1, Step: step, Backtracks: backtracks, Free: len(s.free)}
	s.backtracks += backtracks
	s.stall.decrease -= change
	s.gap = math.NaN()
}
