package engine

import (
	"slices"

	"github.com/twometric/twometric/engine/internal/design"
	"github.com/twometric/twometric/engine/internal/normal"
	"github.com/twometric/twometric/engine/internal/team"
)

// newWholeFit returns a fit to all rows, on their moments where that is faster.
// If the answer depends on how many coordinates will be free, it first looks at
// the gradient of the data.
func (c *call) newWholeFit(t *team.Team, p *Problem, solutions int) (*fit, error) {
	if !c.worthReducing(p, 1, solutions, 0) {
		f, err := c.newFit(t, p, nil, solutions)
		if err != nil || !c.worthReducing(p, 1, solutions, 1) || !c.worthReducing(p, 1, solutions, f.violatorShare()) {
			return f, err
		}
	}
	return c.newFit(t, p, normal.Sum(t, p.accumulate(t, nil), -1), solutions)
}

// violatorShare is the share of coordinates that the least γ would let move from the start.
func (f *fit) violatorShare() float64 {
	h, least := *f.penalty, f.problem.Gamma
	if f.problem.isPath() {
		least = slices.Min(f.problem.pathValues())
	}
	h.Gamma, _ = f.absolute(least) // the solve itself reports an error
	var count float64
	for j, g := range f.f.Gradient() {
		if h.Subgradient(j, f.f.X[j], g) != 0 {
			count++
		}
	}
	return count / float64(len(f.f.X))
}

// accumulate returns the moments of each fold, or of all rows as one if there
// is no split. It returns nil if they cannot be had.
func (p *Problem) accumulate(t *team.Team, split *folds) []normal.Moments {
	groups := 1
	if split != nil {
		groups = len(split.labels)
	}
	rows := make([][]int32, groups)
	for g := range rows {
		rows[g] = make([]int32, 0, p.A.rows/groups+1)
	}
	for i := range p.A.rows {
		if entry(p.SampleWeights, i, 1) > 0 {
			g := split.groupOf(i)
			rows[g] = append(rows[g], int32(i))
		}
	}
	return normal.Accumulate(t, normal.Data{A: p.A.source(), B: p.targets(p.B), Weights: p.SampleWeights, Intercept: p.Intercept}, rows)
}

// worthReducing weighs one pass for the moments against the many of iterating on the
// data, where that share of the coordinates are violators at the start.
func (c *call) worthReducing(p *Problem, groups, solutions int, share float64) bool {
	// A fit from the start reads its matrix about so often, and one from the last γ so often.
	const coldPasses, warmPasses = 10, 3
	// Where all are violators, it takes about so many more, and that much of the
	// whole Hessian. Both go as the square of their share.
	const crowdedPasses, crowdedHessian = 20, 0.7
	// setupSeconds is what it takes to build a second formulation.
	const setupSeconds = 20e-6
	if p.A == nil || p.PenaltyCenter != nil || p.boundsIntercept() || !p.family().Traits().Quadratic || c.options.Method != Auto || c.options.Metric != "" {
		return false
	}
	n, fits := float64(p.A.cols+2), 1.0
	if groups > 1 {
		fits = float64(groups + 1)
	}
	// Each group and each thread has a triangle, and a fit has five more.
	if word*n*n/2*(float64(groups+c.options.mostThreads())/float64(c.mostFits)+5) > c.cacheBytes {
		return false
	}
	source, passes := p.A.source(), float64(coldPasses+warmPasses*(solutions-1))
	onData := passes*source.PassSeconds() + share*share*(crowdedPasses*source.PassSeconds()+crowdedHessian*normal.Seconds(source))
	reduced := setupSeconds + n*n*(n*design.GramFlopSeconds+(passes+float64(groups))*design.DenseEntrySeconds)
	return normal.Seconds(source)+fits*reduced < fits*onData
}
