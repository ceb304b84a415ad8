package engine

import "math"

// IsWorthReducing reports whether a path or a cross-validation with default
// options is sure to begin on the moments of its rows.
func (p *Problem) IsWorthReducing() bool {
	c := call{options: Options{Method: Auto}, allowance: allowance{mostFits: 1, cacheBytes: math.Inf(1)}}
	groups := 1
	if p.CV != nil {
		groups = p.CV.mostFolds()
	}
	return c.worthReducing(p, groups, p.pathLength(), 0)
}
