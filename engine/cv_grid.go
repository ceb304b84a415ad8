package engine

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/twometric/twometric/engine/internal/family"
	"github.com/twometric/twometric/engine/internal/robust"
)

// hasDefaultRange is true of a path whose ends were not given.
func (p *Problem) hasDefaultRange() bool {
	return p.Gammas == nil && (p.Path == nil || p.Path.MinRatio == 0)
}

// cvGammas are the path's, but a default range also spans that over which a squared term changes the fit.
// The second result is the γ above which nothing changes, or 0 if that is unknown.
func (f *fit) cvGammas() (gammas []float64, highest float64, err error) {
	if gammas, err = f.pathGammas(); err != nil || f.gammaMax == nil {
		return gammas, 0, err
	}
	high, low, ok := f.squaredTermRange()
	if !ok {
		return gammas, *f.gammaMax, nil
	}
	highest = high
	if gammaMax := *f.gammaMax; f.problem.l1Ratio() > 0 && gammaMax > 0 {
		if f.isHeldAtGammaMax() {
			high = min(high, gammaMax)
		}
		highest, low = max(high, gammaMax), min(low, defaultPathMinRatio*gammaMax)
	}
	if f.problem.hasDefaultRange() {
		gammas = geometric(high, low/high, len(gammas))
		gammas[0] = highest
	}
	return gammas, highest, nil
}

// squaredTermRange returns a γ at which the squared term of l1_ratio leaves a thousandth of any fit, and one at
// which it takes only a hundredth. That depends on the loss's curvature, while gamma_max has the units of b.
func (f *fit) squaredTermRange() (high, low float64, ok bool) {
	// Each entry of halving is the γ at which the squared term would halve one coordinate alone. Their sum
	// bounds the γ that halves the fit along any direction.
	var halving []float64
	rowWeight := f.problem.typicalRowWeight()
	for j, weight := range f.penalty.Elastic[:min(f.size, len(f.penalty.Elastic))] {
		if norm, _ := f.part.column(j % f.problem.dimension()); weight > 0 && norm > 0 {
			halving = append(halving, f.curvatureNearZero(j, norm, rowWeight)/weight)
		}
	}
	if halving == nil {
		return 0, 0, false
	}
	sum := floats.Sum(halving)
	low = slices.Min(halving)
	if f.problem.l1Ratio() > 0 { // The ℓ1 term holds the faintest columns at 0 in any case.
		low = sum / float64(len(halving))
	}
	high, low = sum/leastL1Ratio, defaultPathMinRatio*low
	if f.problem.family().Traits().Scaled {
		low *= rowWeight
	}
	return high, low, isFinite(high) && low/high > 0
}

// curvatureNearZero is the loss's in coordinate j. That of a robust loss, which may be 0 where it starts, is its largest.
// A kinked loss has none, and gets that of the parabola through a typical row.
func (f *fit) curvatureNearZero(j int, norm, rowWeight float64) float64 {
	switch traits := f.problem.family().Traits(); {
	case traits.Scaled:
		return norm * norm
	case traits.Kinked:
		return rowWeight * norm * norm
	}
	return f.own.TypicalCurvature(j)
}

// typicalRowWeight is the share of least squares' pull that a robust loss leaves to a typical row, before any feature is fitted.
func (p *Problem) typicalRowWeight() float64 {
	if traits := p.family().Traits(); !traits.Scaled && !traits.Kinked {
		return 1
	}
	spread, _ := spreadOfTargets(robust.Sample(nil).Fill(p.targets(p.B), p.SampleWeights))
	terms := family.Terms{Value: []float64{0}, Slope: []float64{0}, Curvature: []float64{0}}
	p.family().(family.Family).Evaluate([]float64{spread}, []float64{0}, terms)
	return terms.Slope[0] / spread
}

// isHeldAtGammaMax reports whether the ℓ1 term then holds all that the squared term acts on.
func (f *fit) isHeldAtGammaMax() bool {
	h := f.penalty
	return f.rows == nil && !slices.ContainsFunc(f.f.All, func(j int) bool { return h.Elastic[j] > 0 && h.Strength(j) == 0 })
}
