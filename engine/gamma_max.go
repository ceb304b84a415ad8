package engine

import (
	"cmp"
	"math"
	"slices"

	"github.com/twometric/twometric/engine/internal/penalty"
	"github.com/twometric/twometric/engine/internal/solver"
)

// leastL1Ratio replaces an l1_ratio of 0 in finding where a path starts, since no γ makes a pure ridge's
// coefficients 0. The value is glmnet's.
const leastL1Ratio = 1e-3

// thresholdPenalty is the penalty from which gamma_max is computed.
func (f *fit) thresholdPenalty() *penalty.Penalty {
	if f.problem.l1Ratio() > 0 {
		return f.penalty
	}
	h := f.problem.newPenalty(f.team, &f.formulation, leastL1Ratio, f.rows)
	h.Lower, h.Upper = f.penalty.Lower, f.penalty.Upper
	return h
}

// findGammaMax fits the unpenalised coordinates, and reads the others' gradient.
func (f *fit) findGammaMax() {
	if f.rows != nil { // It then takes several solves, so only a ratio asks for it.
		if f.problem.usesRatios() && !f.isInfeasible() {
			f.findConstrainedGammaMax()
		}
		return
	}
	h := f.thresholdPenalty()
	if !slices.ContainsFunc(f.f.All, func(j int) bool { return h.Strength(j) > 0 }) {
		f.gammaMax = new(0.0)
		return
	}
	var gamma float64
	if f.problem.l1Ratio() == 1 && !f.problem.isConcave() {
		gamma = f.holdingGamma(h, 0)
	} else {
		gamma = fixedPoint(cmp.Or(f.holdingGammaHere(h, 0), 1), func(gamma float64) float64 { return f.holdingGamma(h, gamma) })
	}
	if isFinite(gamma) {
		f.part.atGammaMax(f)
		f.gammaMax = &gamma
	}
}

// holdingGamma is the least γ at which h holds its penalised coordinates still once the others are fitted,
// or NaN. The squared term of l1_ratio and any concave part are evaluated at the γ given.
func (f *fit) holdingGamma(h *penalty.Penalty, gamma float64) float64 {
	f.held.Gamma = gamma
	if f.ctx.Err() != nil || !f.solveHolding(func(j int) bool { return h.Strength(j) > 0 }) {
		return math.NaN()
	}
	return f.holdingGammaHere(h, gamma)
}

// holdingGammaHere is holdingGamma at the current point.
func (f *fit) holdingGammaHere(h *penalty.Penalty, gamma float64) float64 {
	at := *h
	at.Gamma = gamma
	f.f.SetPenalty(&at)
	defer f.f.SetPenalty(f.penalty)
	return at.GammaMax(f.f.X, f.f.Gradient())
}

// fixedPoint solves γ = image(γ) by secants within a bracket, or returns NaN. The image is nearly always constant.
func fixedPoint(gamma float64, image func(float64) float64) float64 {
	const mostSteps, tolerance = 100, 1e-12
	low, high, last, lastExcess := 0.0, math.Inf(1), math.NaN(), math.NaN()
	for step := 0; step < mostSteps && isFinite(gamma); step++ {
		value := image(gamma)
		excess := gamma - value
		if !(math.Abs(excess) > tolerance*gamma) || high-low <= tolerance*gamma {
			return max(gamma, value)
		}
		if value == 0 && low == 0 {
			return 0
		}
		if excess > 0 {
			high = gamma
		} else {
			low = gamma
		}
		next := gamma - excess*(gamma-last)/(excess-lastExcess)
		switch last, lastExcess = gamma, excess; {
		case step == 0:
			gamma = value
		case low < next && next < high:
			gamma = next
		default:
			gamma = min(2*max(low, value), (low+high)/2)
		}
	}
	return math.NaN()
}

// solveHolding minimises f with some coordinates held where they are, and
// reports whether it got there.
func (f *fit) solveHolding(held func(j int) bool) bool {
	if !slices.ContainsFunc(f.f.All, func(j int) bool { return !held(j) && !f.isBalanced(j) }) {
		return true
	}
	h := &f.held
	for j, x := range f.f.X {
		h.Lower[j], h.Upper[j] = f.penalty.Lower[j], f.penalty.Upper[j]
		if held(j) {
			h.Lower[j], h.Upper[j] = x, x
		}
	}
	var options Options
	options.fillDefaults(f.problem)
	f.f.SetPenalty(h)
	defer f.f.SetPenalty(f.penalty)
	status := f.solver.Approach(options.settings())
	f.isUnbounded = f.isUnbounded || status == solver.Unbounded
	return status == solver.Converged || status == solver.Stalled
}

// isBalanced reports whether coordinate j is fixed, or is an intercept whose
// gradient is rounding error, as its closed form leaves it.
func (f *fit) isBalanced(j int) bool {
	if j < f.size || j >= len(f.own.Point().X) || f.penalty.IsFixed(j) {
		return f.penalty.IsFixed(j)
	}
	which := f.f.All[j : j+1]
	return math.Abs(f.f.PartialGradient(which)[j]) <= 1e-14*f.f.Scales(which)[j]
}
