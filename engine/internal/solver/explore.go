package solver

import "github.com/twometric/twometric/engine/internal/metric"

// shouldExplore reports whether first-order steps should come before Newton's next.
func (a *auto) shouldExplore() bool {
	return len(a.partition.entrants()) > 0 && !a.isWithinTol() && a.scout.isDue()
}

// explore takes the scout's whole outing as one step. That spends its credit, so
// after a failure Newton's step comes next.
func (a *auto) explore() transition {
	if !a.scout.explore(len(a.partition.entrants())) {
		return goTo(widen)
	}
	a.gradient.forget()
	a.history.forgetSteps()
	a.model.reset()
	a.gradient.g, a.partition.free = a.f.Gradient(), append(a.partition.free[:0], a.f.All...)
	if !a.searchTowards(a.scout.target) {
		return goTo(widen)
	}
	return goTo(measure)
}

// An opening is the one step of a run that frees every coordinate, violator or
// not. A stiff Hessian bends around a few held coordinates so that their
// multipliers have the right sign, and steps then move them a place at a time.
type opening struct {
	isPast bool
	// isNow means that it is the proposed step, which may pin every violator and so fail.
	isNow bool
	// entrants is how many the last step with a large sparse factor had, or 0.
	entrants int
}

// openIfDue makes this step the opening, if a sparse factor of everything is
// cheap, or costs little more than the steps that have failed to halve their entrants.
func (a *auto) openIfDue() {
	o, p, f := &a.opening, &a.partition, a.f
	o.isPast = o.isPast || len(p.free) == len(f.X)
	entrants, before := len(p.entrants()), o.entrants
	o.entrants, o.isNow = 0, false
	if o.isPast || !a.scout.suits() || f.Penalty.Gamma > 0 || entrants == 0 || a.isWithinTol() || 2*len(p.free) < len(f.X) {
		return
	}
	if metric.IsSparseFactor(a.metric) {
		o.entrants = entrants
	}
	if isSlow := before > 0 && 2*o.entrants > before; !isSlow && !metric.IsCheapOnAll(a.metric) {
		return
	}
	o.isPast, o.isNow = true, true
	a.gradient.g, p.free = f.Gradient(), p.free[:p.inside]
	a.gradient.forget()
	for j, x := range f.X {
		if !f.Penalty.Inside(j, x) && !f.Penalty.IsFixed(j) {
			p.free = append(p.free, j)
		}
	}
}
