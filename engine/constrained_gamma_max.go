package engine

import (
	"cmp"
	"math"
	"slices"

	"github.com/twometric/twometric/engine/internal/constraint"
	"github.com/twometric/twometric/engine/internal/penalty"
	"github.com/twometric/twometric/engine/internal/solver"
)

// findConstrainedGammaMax finds the least γ above which x stops changing. From below, each
// solution gives the γ at which its direction would stop paying (Dinkelbach's method).
func (f *fit) findConstrainedGammaMax() {
	// At margin above the threshold, the multipliers need no luck to hold x still.
	const fall, mostFalls, mostRises, margin = 4, 16, 50, 1e-7
	// A rise that rounding may have caused is at most this share at first, and then grows so many times.
	const firstLeap, leapGrowth = 1e-6, 4
	h := f.thresholdPenalty().ConvexPart()
	f.f.SetPenalty(h)
	defer f.f.SetPenalty(f.penalty)
	guess := f.ownPull(h)
	if guess == 0 || !f.approachLimit(guess) {
		return
	}
	end := f.limitHere()
	if (h.Elastic != nil || !h.Traits().IsSeparable) && slices.ContainsFunc(f.f.Support, func(j int) bool { return h.Strength(j) > 0 && end.x[j] != h.Clip(j, 0) }) ||
		h.Elastic != nil && f.rows.HasPenalty() {
		f.gammaMax = &guess // It never stops.
		return
	}
	var found float64
	gamma := 2 * fall * guess
	for falls := 0; falls < mostFalls && found == 0 && f.ctx.Err() == nil; falls++ {
		gamma /= fall
		found = f.payingGamma(gamma, firstLeap, end)
	}
	for rises, leap := 0, firstLeap; rises < mostRises && found > gamma*(1+margin/10); rises++ {
		gamma, leap = found, leap*leapGrowth
		found = max(gamma, f.payingGamma(gamma*(1+margin), leap, end))
	}
	if f.ctx.Err() == nil {
		f.gammaMax = new(found * (1 + margin))
	}
}

// approachLimit raises γ until the penalty's norm stops falling. It ends at the last γ but one,
// since a larger one leaves the loss fewer digits.
func (f *fit) approachLimit(gamma float64) bool {
	const rise, mostRises, leastFall = 100, 5, 1e-8
	h, last := f.f.Penalty, math.Inf(1)
	for range mostRises {
		gamma *= rise
		if !f.approach(gamma) {
			return !math.IsInf(last, 1) && f.approach(gamma/rise)
		}
		norm := h.LinearChange(f.f.All, make([]float64, len(f.f.X)), f.f.X)/gamma + f.whole.RowNorm()
		if norm == 0 {
			return true
		}
		if norm >= last*(1-leastFall) {
			return f.approach(gamma / rise)
		}
		last = norm
	}
	return true
}

// ownPull is the largest ratio of the function's own gradient to a penalised coordinate's weight. If that is only
// rounding error, the gradient's scale stands for it.
func (f *fit) ownPull(h *penalty.Penalty) (largest float64) {
	const leastShare = 1e-10
	var isPenalised bool
	var rowWeight, most float64
	scale := slices.Clone(f.f.Scales(f.f.All))
	if f.rows.HasPenalty() {
		rowWeight = h.RowWeight / slices.Min(f.rows.Scale[f.rows.Constraints():])
	}
	for j, v := range f.f.SmoothGradient() {
		if weight := max(h.Strength(j), rowWeight); weight > 0 {
			largest, most, isPenalised = max(largest, math.Abs(v)/weight), max(most, scale[j]/weight), true
		}
	}
	if !isPenalised {
		f.gammaMax = new(0.0)
		return 0
	}
	if largest <= leastShare*most {
		return cmp.Or(most, 1)
	}
	return largest
}

// approach solves at that γ without gathering evidence, and reports whether it got there.
func (f *fit) approach(gamma float64) bool {
	var options Options
	options.fillDefaults(f.problem)
	f.f.SetGamma(gamma)
	status := f.solver.Approach(options.settings())
	return status == solver.Converged || status == solver.Stalled
}

// A limit is the solution for every γ from gamma_max up.
type limit struct {
	x, slope []float64
	// loss is the objective without the term that γ weighs, and rowNorm what γ weighs in the penalty's rows.
	loss, rowNorm float64
}

// limitHere takes the point for it.
func (f *fit) limitHere() limit {
	return limit{x: slices.Clone(f.f.X), slope: slices.Clone(f.f.Gradient()), loss: f.unweighedValue(), rowNorm: f.whole.RowNorm()}
}

func (f *fit) unweighedValue() float64 {
	h := *f.f.Penalty
	h.Gamma = 0
	return f.f.Smooth.Value() + h.Value(f.f.Support, f.f.X)
}

// payingGamma solves at a γ, and returns the slope's gain from the limit over the penalty's cost, or 0 if that is nothing.
// Near the limit, what the rows' tolerance gains can outweigh the rest, so the ratio is then at most a leap above γ.
func (f *fit) payingGamma(gamma, leap float64, end limit) float64 {
	const leastShare, roundingShare = 1e-7, 1e-5
	if !f.approach(gamma) {
		return 0
	}
	h := f.f.Penalty
	var gain, size, doubt float64
	for j, x := range f.f.X {
		both := math.Abs(x) + math.Abs(end.x[j])
		gain, size = gain-end.slope[j]*(x-end.x[j]), size+h.Strength(j)*both
		doubt += constraint.Tolerance * math.Abs(end.slope[j]) * (both + math.Abs(f.whole.X()[j]))
	}
	cost := h.LinearChange(f.f.All, end.x, f.f.X)/gamma + f.whole.RowNorm() - end.rowNorm
	if f.problem.family().Traits().Kinked { // It is linear near the limit, but has no one slope there.
		gain = end.loss - f.unweighedValue()
	}
	if cost <= leastShare*(size+end.rowNorm) || gain <= roundingShare*doubt {
		return 0
	}
	if gain-gamma*cost <= doubt {
		gain = min(gain, gamma*(1+leap)*cost)
	}
	return max(gain/cost, gamma)
}
