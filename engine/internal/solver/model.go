package solver

import (
	"math"
	"slices"

	"github.com/twometric/twometric/engine/internal/metric"
)

// Bounds on the work of one step. Each round lowers the model, so any is a fit
// place to stop.
const (
	mostInexactRounds = 6
	mostRoughRounds   = 2 // where the model is only an approximation too
	mostReleases      = 2
)

// model is the state of minimiseModel.
type model struct {
	target     []float64 // by coordinate: the best point found
	decrease   float64   // of the model there
	inside     int       // how many of the free set began inside a piece
	moving     []int     // the free coordinates not pinned
	pinned     []int
	pinnedAny  bool
	breaks     []ranked // where the direction leaves each piece, as a share of the step
	crossing   []int
	correction []float64 // by coordinate: what projection adds to a step
}

// minimiseModel lowers the quadratic model of the objective on the free set.
// Where Newton's step leaves a piece, it takes a projected step, pins the
// coordinates that this stops, and solves for the rest, until a full step fits.
func (a *auto) minimiseModel(optimality float64) bool {
	x := a.f.X
	for _, j := range a.free {
		a.pieces[j] = a.penalty.Piece(j, x[j], a.g[j])
		a.target[j], a.q[j] = x[j], a.g[j]+a.pieces[j].Slope
	}
	a.metric.Begin(metric.Plan{Free: a.free, Optimality: optimality, Tol: a.Tol, Settled: a.settled, MayLag: true})
	exact, rounds := a.metric.Kind() == metric.Newton, mostInexactRounds
	if !a.f.ConstantHessian {
		rounds = mostRoughRounds
	}
	if exact {
		a.orderByPermanence()
		rounds = 100 + len(a.free)
	}
	a.moving, a.pinned = append(a.moving[:0], a.free...), a.pinned[:0]
	a.decrease, a.pinnedAny = 0, false
	for round, releases := 0, 0; len(a.moving) > 0 && (round < rounds || a.decrease == 0); round++ {
		if !a.metric.Solve(a.moving, a.q, a.d, a.bd) {
			return false
		}
		if !a.advance() {
			continue
		}
		if releases++; !exact || a.sharpened || releases > mostReleases || !a.release(optimality) {
			break
		}
	}
	return true
}

// advance moves the target along the projection of d, and reports whether the
// full step fitted.
func (a *auto) advance() bool {
	var slope, curvature float64
	a.breaks = a.breaks[:0]
	for _, j := range a.moving {
		d, piece := a.d[j], a.pieces[j]
		slope, curvature = slope+a.q[j]*d, curvature+a.bd[j]*d
		if end := a.target[j] + d; end < piece.From || end > piece.To {
			a.breaks = append(a.breaks, ranked{j, (a.edge(j) - a.target[j]) / d})
		}
	}
	share, change := 1.0, slope+curvature/2
	a.crossing = a.crossing[:0]
	if len(a.breaks) > 0 {
		share, change = a.chooseProjectedStep(slope, curvature)
	}
	a.decrease -= change
	for _, j := range a.moving {
		a.target[j] = a.pieces[j].Clip(a.target[j] + share*a.d[j])
		a.q[j] += share * a.bd[j]
	}
	if len(a.breaks) > 0 {
		a.pin()
	}
	return len(a.breaks) == 0
}

// edge is the end of its piece that coordinate j is heading for.
func (a *auto) edge(j int) float64 {
	if a.d[j] < 0 {
		return a.pieces[j].From
	}
	return a.pieces[j].To
}

// chooseProjectedStep tries the full step, then the steps to the middle break,
// the quarter and so on, and takes the first that beats the step to the first
// break. It leaves the coordinates that this stops in crossing.
func (a *auto) chooseProjectedStep(slope, curvature float64) (share, change float64) {
	sortByKey(a.breaks)
	along := func(share float64) float64 { return share * (slope + share*curvature/2) }
	first := a.breaks[0].key
	share = 1
	for count := len(a.breaks); share > first; {
		a.project(share)
		var linear, size float64
		for _, j := range a.crossing {
			linear += a.correction[j] * (a.q[j] + share*a.bd[j])
			size += math.Abs(a.correction[j]) * math.Sqrt(a.f.Typical(j))
		}
		// A near-singular B makes d so long that these terms can cancel to nothing.
		rounding := 1e-15 * size * size
		change = along(share) + linear + a.metric.Curvature(a.crossing, a.correction)/2
		if change+rounding < along(first) {
			return share, change
		}
		count /= 2
		share = a.breaks[count].key
	}
	a.project(first)
	return first, along(first)
}

// project lists the coordinates that a share of d takes to their edges, and
// what stopping there adds to their steps.
func (a *auto) project(share float64) {
	a.crossing = a.crossing[:0]
	for _, b := range a.breaks {
		if b.key > share {
			break
		}
		j := b.coordinate
		a.crossing, a.correction[j] = append(a.crossing, j), (b.key-share)*a.d[j]
	}
}

// pin stops the crossing coordinates, and corrects the model's slope for it.
func (a *auto) pin() {
	if a.correction[a.crossing[0]] != 0 {
		a.metric.AddProduct(a.moving, a.crossing, a.correction, a.q)
	}
	for _, j := range a.crossing {
		a.target[j], a.d[j] = a.edge(j), math.NaN()
	}
	a.moving = slices.DeleteFunc(a.moving, func(j int) bool { return math.IsNaN(a.d[j]) })
	a.pinned, a.pinnedAny = append(a.pinned, a.crossing...), true
}

// release frees the pinned coordinates that the model would now move, perhaps
// into another piece. That costs far less than finding them by another gradient.
func (a *auto) release(optimality float64) bool {
	if len(a.pinned) == 0 {
		return false
	}
	for _, j := range a.free {
		a.correction[j] = a.target[j] - a.f.X[j]
	}
	for _, j := range a.pinned {
		a.q[j] = a.g[j]
	}
	a.metric.AddProduct(a.pinned, a.free, a.correction, a.q)
	scale, least := a.f.Scales(a.pinned), max(a.Tol/2, optimality/1000)
	room, before := a.admission(len(a.moving)), len(a.moving)
	a.pinned = slices.DeleteFunc(a.pinned, func(j int) bool {
		v := a.penalty.Subgradient(j, a.target[j], a.q[j])
		if len(a.moving)-before == room || math.Abs(v) <= least*scale[j] {
			return false
		}
		a.pieces[j], a.q[j] = a.penalty.Piece(j, a.target[j], a.q[j]), v
		a.moving = append(a.moving, j)
		return true
	})
	return len(a.moving) > before
}
