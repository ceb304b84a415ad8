package solver

import "github.com/twometric/twometric/engine/internal/metric"

// workingSet is the coordinates on which Auto iterates between full gradients:
// those that the last one made free.
type workingSet struct {
	members []int
	// whole means that the current gradient covers every coordinate.
	whole bool
	// derived means that part of it comes from the Hessian, not from the data.
	derived bool
	// outside is the worst optimality that the last full gradient left out.
	outside float64
	// seconds estimates the work since then.
	seconds float64
	others  []int
}

func (w *workingSet) forgetMembers() { w.members = w.members[:0] }

// measure computes the gradient, on the working set while that is worthwhile,
// and returns the optimality there. One within tol is always of every coordinate.
func (a *auto) measure() float64 {
	a.seconds += a.metric.Seconds()
	derivable := a.canDerive()
	if !derivable && a.worthStaying() {
		a.g = a.f.PartialGradient(a.members)
		optimality := a.optimalityAt(a.members, a.g)
		if optimality > max(a.Tol, 0.3*a.outside) {
			a.whole, a.derived = false, false
			return optimality
		}
		if optimality <= a.Tol && a.outside <= a.Tol {
			a.refresh() // the full gradient is likely to be the last
		}
	}
	if a.derived = derivable; a.derived {
		// Near the end, the Hessian's rounding error would count.
		if optimality := a.derive(); optimality > max(a.Tol, 1e-7) {
			return optimality
		}
	}
	a.whole, a.derived, a.seconds = true, false, 0
	optimality := a.checkedOptimality()
	a.g = a.f.Gradient()
	return optimality
}

// canDerive reports whether the cached Hessian covers so much of a large least
// squares problem that reading only the other columns saves time.
func (a *auto) canDerive() bool {
	const leastSeconds = 200e-6
	l, cached := a.f.Linear(), len(metric.Cached(a.metric))
	return l != nil && a.f.ConstantHessian && a.f.PassSeconds > leastSeconds && a.whole && len(a.members) > 0 &&
		2*cached >= len(a.f.X) && l.A.HasEveryColumn()
}

// derive updates the last full gradient by the Hessian times the step, where
// that is cached, computes the rest, and returns the optimality.
func (a *auto) derive() float64 {
	cached := metric.Cached(a.metric)
	moved, step := a.f.LastStep()
	for k, j := range moved {
		a.correction[j] = step[k]
	}
	a.metric.AddProduct(cached, moved, a.correction, a.g)
	clear(a.correction)
	for _, j := range cached {
		a.correction[j] = 1
	}
	a.others = a.others[:0]
	for j, isCached := range a.correction {
		if isCached == 0 {
			a.others = append(a.others, j)
		}
	}
	a.g, a.seconds = a.f.PartialGradient(a.others), 0
	a.unsettled = a.penalty.AppendUnsettled(a.unsettled[:0], a.f.X, a.g)
	return a.optimalityAt(a.unsettled, a.g)
}

// worthStaying weighs a partial gradient against a full one. Staying no longer
// than a full one would take bounds the loss if the set is wrong.
func (a *auto) worthStaying() bool {
	pass := a.f.PassSeconds
	if len(a.members) == 0 || !a.Metric.IsNewton() || a.seconds >= pass {
		return false
	}
	partial := a.f.Hessian(a.members).ProductSeconds() / 2
	a.seconds += 2 * partial
	return partial < pass/3
}

func (a *auto) reportMeasured(optimality float64) {
	if a.ExactTrace && !a.whole {
		optimality = a.optimality()
	}
	a.report(optimality)
}
