package solver

import "math"

// stretch ends a long step with a second one, along x itself. Far from the
// optimum of the logistic loss, Newton's step finds the direction of x well and
// its length badly, since the curvature falls as the margins grow. Scaling
// keeps every sign, and needs no gradient. before is the objective before the step.
func (a *auto) stretch(before float64) {
	l := a.f.Linear()
	if l == nil || !a.f.MayRecede || a.last.Backtracks > 0 {
		return
	}
	x, support := a.f.X, a.f.Support()
	slope, curvature := l.AlongPoint()
	most := 2.0
	for _, j := range support {
		bend := a.f.RidgeAt(j) * x[j] * x[j]
		slope, curvature = slope+a.penalty.L1(j)*math.Abs(x[j])+bend, curvature+bend
		most = min(most, max(a.penalty.Upper[j]/x[j], a.penalty.Lower[j]/x[j]))
	}
	// Newton's step falls short here too.
	const overshoot = 1.5
	factor := min(1-overshoot*slope/curvature, most)
	if gain := -slope * (factor - 1) / 2; !(factor > 1.02 && gain > (before-a.objective())/50) {
		return
	}
	for _, j := range support {
		a.to[j] = a.penalty.Clip(j, factor*x[j])
	}
	if change, moves := a.f.Try(support, a.to); moves && change+a.penalty.Change(support, x, a.to) < 0 {
		a.f.Accept()
	}
}
