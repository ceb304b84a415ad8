package constraint

import "math"

// approach is how fast a direction moves row i towards a limit, with its sign, and that as a share of its terms.
func (s *System) approach(i int, d []float64) (rate, share float64) {
	rate, size := product(s.Terms(i), d, 0)
	if rate > 0 && !math.IsInf(s.Upper[i], 1) || rate < 0 && !math.IsInf(s.Lower[i], -1) {
		return rate, math.Abs(rate) / size
	}
	return 0, 0
}

// Drift is the most that a direction moves a row towards a limit, as a share of its terms.
func (s *System) Drift(d []float64) (worst float64) {
	for i := range s.Count() {
		_, share := s.approach(i, d)
		worst = max(worst, share)
	}
	return worst
}

// Straighten projects a direction on each row in turn, and reports whether that brings its
// Drift within tolerance. Entries change in proportion to their squares, and keep their signs.
func (s *System) Straighten(d []float64, tolerance float64) bool {
	const mostSweeps = 50
	for range mostSweeps {
		isStraight := true
		for i := range s.Count() {
			rate, share := s.approach(i, d)
			if share <= tolerance {
				continue
			}
			row, squares := s.Terms(i), 0.0
			for e, j := range row.Index {
				squares += (row.Value[e] * d[j]) * (row.Value[e] * d[j])
			}
			for e, j := range row.Index {
				d[j] *= max(1-rate/squares*row.Value[e]*d[j], 0)
			}
			isStraight = false
		}
		if isStraight {
			return true
		}
	}
	return false
}
