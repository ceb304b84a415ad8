package solver

import (
	"cmp"
	"math"
	"slices"
)

// ranked is a coordinate with a number to order it by.
type ranked struct {
	coordinate int
	key        float64
}

// partition makes free every coordinate inside a piece, and after them the
// worst violators among those on a break.
func (a *auto) partition(optimality float64) {
	candidates := a.members
	if a.whole {
		if candidates = a.unsettled; a.sharpened {
			candidates = a.f.All
		}
	}
	// Admitting rounding error would turn exact zeros into tiny numbers.
	least := a.Tol / 100
	if optimality <= a.Tol {
		least = 1e-15
	}
	x, scale := a.f.X, a.f.Scales(candidates)
	a.free, a.violators = a.free[:0], a.violators[:0]
	for _, j := range candidates {
		if a.penalty.Inside(j, x[j]) {
			a.free = append(a.free, j)
		} else if v := a.penalty.Subgradient(j, x[j], a.g[j]); math.Abs(v) > least*scale[j] {
			a.violators = append(a.violators, ranked{j, -relative(v, scale[j])})
		} else if a.sharpened && optimality <= a.Tol && a.mayViolate(j, 10*optimality*scale[j]) {
			a.violators = append(a.violators, ranked{j, 0})
		}
	}
	a.inside = len(a.free)
	admitted := a.chooseEntrants(scale)
	for _, v := range a.violators[:admitted] {
		a.free = append(a.free, v.coordinate)
	}
	a.settled = admitted == 0 && !a.pinnedAny
	if a.whole {
		a.members, a.outside = append(a.members[:0], a.free...), 0
		for _, v := range a.violators[admitted:] {
			a.outside = max(a.outside, -v.key)
		}
	}
}

// chooseEntrants moves the violators to admit to the front, and counts them.
func (a *auto) chooseEntrants(scale []float64) int {
	count := min(len(a.violators), a.admission(a.inside))
	if few := a.admission(0); count > few && a.penalty.Gamma > 0 {
		count = min(count, max(few, a.countStrong(scale)))
	}
	selectLeast(a.violators, count)
	return count
}

// countStrong counts the violators whose gradient is not faint beside the
// strongest. Fitting those mostly cures the rest, but a small penalty would be
// slow to expel them once admitted.
func (a *auto) countStrong(scale []float64) (strong int) {
	const faint = 0.3
	var strongest float64
	for _, v := range a.violators {
		strongest = max(strongest, relative(a.g[v.coordinate], scale[v.coordinate]))
	}
	for _, v := range a.violators {
		if math.Abs(a.g[v.coordinate]) >= faint*strongest*scale[v.coordinate] {
			strong++
		}
	}
	return strong
}

// mayViolate reports whether a change of that size in its gradient would move a
// coordinate. Among nearly dependent columns, rounding x makes such changes.
func (a *auto) mayViolate(j int, doubt float64) bool {
	x, g := a.f.X[j], a.g[j]
	return a.penalty.Subgradient(j, x, g-doubt) != 0 || a.penalty.Subgradient(j, x, g+doubt) != 0
}

// admission is how many violators may join k coordinates. The set triples, and
// starts at the size whose Hessian costs a fraction of a full gradient. It goes
// at most halfway to the number of rows, where the Hessian turns singular.
func (a *auto) admission(k int) int {
	const fewest = 10
	count := max(2*k, int(math.Sqrt(3*float64(len(a.f.X)))))
	if l := a.f.Linear(); l != nil && a.f.Ridge == nil {
		count = min(count, (l.A.Rows-k)/2)
	}
	return max(count, fewest)
}

// orderByPermanence sorts the free set so that the coordinates likeliest to be
// pinned come last, where a factor drops them most cheaply.
func (a *auto) orderByPermanence() {
	x, scale := a.f.X, a.f.Scales(a.free)
	a.violators = a.violators[:0]
	for k, j := range a.free {
		key := relative(a.q[j], scale[j])
		if k < a.inside {
			key = min(x[j]-a.pieces[j].From, a.pieces[j].To-x[j]) * scale[j]
		}
		a.violators = append(a.violators, ranked{j, -key})
	}
	sortByKey(a.violators[:a.inside])
	sortByKey(a.violators[a.inside:])
	for k, v := range a.violators {
		a.free[k] = v.coordinate
	}
}

func sortByKey(list []ranked) {
	slices.SortFunc(list, func(a, b ranked) int {
		if a.key != b.key {
			return cmp.Compare(a.key, b.key)
		}
		return a.coordinate - b.coordinate
	})
}

// selectLeast moves the count least keys to the front, in any order (Hoare's
// selection). Pivots that keep failing make it sort instead.
func selectLeast(list []ranked, count int) {
	for tries := 0; count > 0 && count < len(list); tries++ {
		if tries == 64 {
			sortByKey(list)
			return
		}
		pivot, low, high := list[len(list)/2].key, 0, len(list)-1
		for low <= high {
			for list[low].key < pivot {
				low++
			}
			for list[high].key > pivot {
				high--
			}
			if low <= high {
				list[low], list[high] = list[high], list[low]
				low, high = low+1, high-1
			}
		}
		if count <= high {
			list = list[:high+1]
		} else {
			list, count = list[low:], count-low
		}
	}
}
