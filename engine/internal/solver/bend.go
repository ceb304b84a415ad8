package solver

import (
	"cmp"
	"math"

	"github.com/twometric/twometric/engine/internal/certificate"
	"github.com/twometric/twometric/engine/internal/metric"
	"github.com/twometric/twometric/engine/internal/smooth"
)

// bend ends a nonconvex run at a stationary point, unless negative curvature leads on from it.
func (a *auto) bend() transition {
	if a.f.LacksHessian {
		return end(a.atRest(Converged))
	}
	if a.saddles == nil {
		a.saddles = certificate.NewSaddles(a.setup)
	}
	var factor metric.Metric
	if a.metric.Kind() == metric.Newton {
		factor = a.metric
	}
	bend, isFound := a.saddles.Find(factor, a.Tol)
	switch {
	case a.team.Stopped():
		return end(Stopped)
	case !isFound:
		return end(a.atRest(Converged))
	case a.certificate.Along(bend.Which, func(k, _ int) float64 { return bend.Direction[k] }) == smooth.Receding:
		return end(Unbounded)
	case a.budgetSpent() != running:
		return end(a.budgetSpent())
	case !a.searchAlong(bend):
		return end(a.atRest(Converged))
	}
	a.gradient.forget()
	a.history.forgetSteps()
	a.stall.reset()
	return goTo(measure)
}

// searchAlong backtracks on a projected direction of negative curvature. It starts
// at the last break or, without one, where the model has lost the objective's size.
func (a *auto) searchAlong(bend certificate.Bend) bool {
	x, h := a.f.X, a.f.Penalty
	var length float64
	for k, j := range bend.Which {
		piece, d := h.Piece(j, x[j], -bend.Direction[k]), bend.Direction[k]
		if room := max((piece.To-x[j])/d, (piece.From-x[j])/d); room <= math.MaxFloat64 {
			length = max(length, room)
		}
	}
	if length == 0 || !a.f.ConstantHessian {
		length = math.Sqrt(2 * cmp.Or(math.Abs(a.f.Value()), 1) / -bend.Curvature)
	}
	gain := func(length float64) float64 { return -bend.Curvature * length * length / 2 }
	return a.backtrack(bend.Which, len(bend.Which), func(alpha float64) float64 {
		reached := alpha * length // by every coordinate, before any is stopped
		for k, j := range bend.Which {
			d := bend.Direction[k]
			free := x[j] + alpha*length*d
			a.to[j] = h.Piece(j, x[j], -d).Clip(free)
			if a.to[j] != free {
				reached = min(reached, (a.to[j]-x[j])/d)
			}
		}
		if gain(alpha*length) <= a.negligibleDecrease() {
			return 0
		}
		return max(gain(reached), a.negligibleDecrease()/a.Sigma)
	})
}
