package solver

// workingSet is the coordinates on which Auto iterates between full gradients:
// those that the last one made free.
type workingSet struct {
	members []int
	// whole means that the current gradient covers every coordinate.
	whole bool
	// outside is the worst optimality that the last full gradient left out.
	outside float64
	// seconds estimates the work since then.
	seconds float64
}

func (w *workingSet) forgetMembers() { w.members = w.members[:0] }

// measure computes the gradient, on the working set while that is worthwhile,
// and returns the optimality there. One within tol is always of every coordinate.
func (a *auto) measure() float64 {
	if a.seconds += a.metric.Seconds(); a.worthStaying() {
		a.g = a.f.PartialGradient(a.members)
		optimality := a.optimalityAt(a.members, a.g)
		if optimality > max(a.Tol, 0.3*a.outside) {
			a.whole = false
			return optimality
		}
		if optimality <= a.Tol && a.outside <= a.Tol {
			a.refresh() // the full gradient is likely to be the last
		}
	}
	a.whole, a.seconds = true, 0
	optimality := a.checkedOptimality()
	a.g = a.f.Gradient()
	return optimality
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
