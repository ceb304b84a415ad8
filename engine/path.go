package engine

import (
	"cmp"
	"math"
	"slices"

	"github.com/twometric/twometric/engine/internal/design"
	"github.com/twometric/twometric/engine/internal/team"
)

const (
	defaultPathCount    = 100
	defaultPathMinRatio = 0.01
	// A cross-validation's default grid may go on, so many values at a time and at
	// the same spacing, until it has gone as far again.
	furtherCount, mostDefaultCount = 33, 2*defaultPathCount - 1
)

func (c *call) solvePath(t *team.Team, p *Problem) (*Result, error) {
	c.progress.total = p.pathLength()
	f, err := c.newWholeFit(t, p, p.pathLength())
	if err != nil {
		return nil, err
	}
	gammas, err := f.pathGammas()
	if err != nil {
		return nil, err
	}
	solutions, err := f.solveEach(gammas)
	if err != nil {
		return nil, err
	}
	result := summarize(solutions)
	result.GammaMax = f.gammaMax
	return result, nil
}

// pathGammas returns the path's γ in the order asked.
func (f *fit) pathGammas() ([]float64, error) {
	gammas := f.problem.pathValues()
	for k, value := range gammas {
		gamma, err := f.absolute(value)
		if err != nil {
			return nil, err
		}
		gammas[k] = gamma
	}
	return gammas, nil
}

func (p *Problem) pathLength() int {
	switch {
	case p.Gammas != nil:
		return len(p.Gammas)
	case p.Path != nil && p.Path.Count > 0:
		return p.Path.Count
	}
	return defaultPathCount
}

// mostSolutions is pathLength, with all that a default grid may add.
func (p *Problem) mostSolutions() int {
	if p.CV != nil && p.Path == nil && p.Gammas == nil {
		return mostDefaultCount
	}
	return p.pathLength()
}

// furtherGammas go on from the last of a default grid.
func furtherGammas(last float64) []float64 {
	gammas := make([]float64, furtherCount)
	for k := range gammas {
		gammas[k] = last * math.Pow(defaultPathMinRatio, float64(k+1)/(defaultPathCount-1))
	}
	return gammas
}

// pathValues returns the values of γ, or their ratios to gamma_max.
func (p *Problem) pathValues() []float64 {
	if p.Gammas != nil {
		return slices.Clone(p.Gammas)
	}
	ratios, last := make([]float64, p.pathLength()), defaultPathMinRatio
	if p.Path != nil {
		last = cmp.Or(p.Path.MinRatio, last)
	}
	for k := range ratios {
		ratios[k] = math.Pow(last, float64(k)/float64(max(len(ratios)-1, 1)))
	}
	return ratios
}

// solveEach returns a solution for each γ, in the order given.
func (f *fit) solveEach(gammas []float64) ([]Result, error) {
	solutions := make([]Result, len(gammas))
	for _, k := range descending(gammas) {
		solution, err := f.solve(gammas[k])
		if err != nil {
			return nil, err
		}
		solutions[k] = *solution
	}
	return solutions, nil
}

// descending orders a path so that each solution is a good start for the next.
func descending(gammas []float64) []int {
	order := design.Sequence(len(gammas))
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(gammas[b], gammas[a]) })
	return order
}
