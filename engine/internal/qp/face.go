package qp

import (
	"math"

	"github.com/twometric/twometric/engine/internal/kernel"
	"github.com/twometric/twometric/engine/internal/team"
)

const (
	epsilon = 0x1p-52
	// exact is the share of its terms within which a sum is taken for 0.
	exact = 64 * epsilon
	// floorShare of the largest value, or of the largest gradient, counts among the terms of every sum. Those of
	// a degenerate row may be nothing but the others' rounding errors.
	floorShare = 0.1
	// mostConflict is the share of their terms by which rows may contradict each other, if that costs nothing.
	mostConflict = 5e-10
)

// face takes two-metric steps. Each node is held on a break or is free on a piece, and Newton's step solves for
// the free ones. Then a value that has left its piece is held, and a node whose multiplier is out of range is freed.
type face struct {
	*equations
	places []place
	// x has a value for each variable, and y a multiplier for each row and sample. Both are by node.
	x, y  []float64
	sizes sizes
	// pull is the size of the largest gradient's terms. Multipliers may be far larger, where they cancel.
	pull float64
	// sums is by node. It is minus the multiplier of a held variable, and the value of a free row. Elsewhere it is
	// what Newton's step must remove. size is that of its terms.
	sums, size       []float64
	gradientAt, step []float64
}

func newFace(e *equations) *face {
	return &face{
		equations: e, places: team.Take[place](e.team, len(e.Terms)), x: e.vector(), y: e.vector(),
		sums: e.vector(), size: e.vector(), gradientAt: e.vector(), step: e.vector(),
	}
}

// A guide is the point that the steps start from. Where a face has many solutions, they find the nearest. Its stiffness,
// unless that is nil, measures the distance so that small values and multipliers keep their signs (Mehrotra and Ye, "Finding
// an interior point in the optimal face of linear programs").
type guide struct {
	x, y, stiffness []float64
	sizes           sizes
}

// finish starts from the places as they stand, and reports whether it reached the solution within so many
// rounds. It gives up once the nodes that are out of place multiply.
func (f *face) finish(from guide, rounds int) bool {
	most := math.MaxInt
	for range rounds {
		isSettled, ok := f.settle(from)
		if !ok {
			return false
		}
		changes := f.repartition(true)
		if changes == 0 {
			f.snap()
			return isSettled
		}
		if changes > most {
			return false
		}
		if most = 2 * changes; !isSettled {
			most = changes - 1
		}
	}
	return false
}

// settle solves the face's equations. Where that is slow though next to nothing is out of place, it regularises less.
func (f *face) settle(from guide) (isSettled, ok bool) {
	const separation, leastSeparation = 1e-5, 1e-18
	f.begin(from)
	for by := separation; ; by *= separation {
		if f.weigh(from.stiffness, by); !f.factorise(f.sizes) {
			return false, false
		}
		if f.iterate() {
			return true, true
		}
		// The error that is left may be all that puts one node out of place.
		if changes := f.repartition(false); changes > 1 || changes == 1 && by < separation || by < leastSeparation || by < separation && !f.sharpen() {
			return false, true
		}
	}
}

// begin puts the held variables on their breaks, and gives the free rows their slopes.
func (f *face) begin(from guide) {
	copy(f.x, from.x[:f.n])
	copy(f.y, from.y)
	f.sizes = from.sizes
	for k, p := range f.places {
		if k < f.n && p.isBreak() {
			f.x[k], _ = f.Terms[k].span(p)
		} else if k >= f.n && !p.isBreak() {
			f.y[k], _ = f.Terms[k].slopes(p)
		}
	}
}

// isUnknown is true of a free variable, and of a held row, whose multiplier is to be found.
func (f *face) isUnknown(k int) bool { return (k < f.n) != f.places[k].isBreak() }

// weigh loosens the free variables and stiffens the held rows by that factor.
func (f *face) weigh(stiffness []float64, by float64) {
	// Without a floor, the rounding errors of dependent rows would move their multipliers far.
	const floor = 1e-4
	ratio := f.sizes.dual / f.sizes.primal
	for k := range f.weight {
		usual := ratio / f.unit[k] / f.unit[k]
		var share float64 // of the usual weight
		switch {
		case !f.isUnknown(k):
			share = math.Inf(1)
		case stiffness == nil:
		case k < f.n:
			share = min(stiffness[k]/usual, 1)
		default:
			share = min(usual/stiffness[k], 1)
		}
		if f.weight[k] = by * (share + floor) * usual; k >= f.n {
			f.weight[k] = f.Terms[k].Softness + by*(share+floor)/usual
		}
	}
}

// iterate takes Newton's steps for as long as they gain, and reports whether the equations then hold.
func (f *face) iterate() bool {
	const mostSteps, nearly = 12, 1e4 * epsilon
	last, lastNorm := math.Inf(1), math.Inf(1)
	for step := 0; ; step++ {
		own, whole := f.evaluate(), f.shares(f.step, f.sizes)
		worst, norm := max(own.primal, own.dual), max(whole.primal, whole.dual)
		// One step beyond the rounding error gives equal values to the variables that a row ties together.
		isDone := worst <= 2*epsilon && last <= nearly || worst == 0
		if isDone || !(worst < last/2 || norm < lastNorm/4) && step > 1 || step == mostSteps || f.team.Stopped() {
			return own.dual <= exact && (own.primal <= exact || own.primal <= mostConflict && f.isDiscountSmall())
		}
		last, lastNorm = worst, norm
		f.solve(f.step)
		kernel.Axpy(1, f.step[:f.n], f.x)
		kernel.Axpy(1, f.step[f.n:], f.y[f.n:])
	}
}

// evaluate sets the sums, and step to the right-hand side of Newton's equations. It returns that side's worst shares of its terms.
func (f *face) evaluate() (worst sizes) {
	f.gradient(f.x, f.step, f.gradientAt)
	f.hessianSizes(f.step, f.x, f.size)
	f.measurePull()
	for k, p := range f.places {
		switch t := &f.Terms[k]; {
		case k < f.n && p.isBreak():
			f.sums[k], f.size[k] = f.gradientAt[k], f.size[k]+floorShare*f.pull/f.unit[k]
		case k < f.n:
			slope, _ := t.slopes(p)
			f.sums[k], f.size[k] = f.gradientAt[k]+slope, f.size[k]+math.Abs(slope)+floorShare*f.pull/f.unit[k]
		default:
			var at float64
			if p.isBreak() {
				at, _ = t.span(p)
			}
			f.sums[k], f.size[k] = -at-t.Softness*f.y[k], math.Abs(at)+math.Abs(t.Softness*f.y[k])+floorShare*f.sizes.primal*f.unit[k]
		}
	}
	f.addPrecisely(f.x, f.y, f.sums, f.size)
	for k, sum := range f.sums {
		side := &worst.primal
		if k < f.n {
			side = &worst.dual
		}
		if f.step[k] = 0; f.isUnknown(k) {
			if f.step[k] = -sum; !(math.Abs(sum) <= *side*f.size[k]) {
				*side = max(*side, math.Abs(sum)/f.size[k])
			}
		}
	}
	return worst
}

// measurePull takes size to hold the quadratic's terms alone.
func (f *face) measurePull() {
	const leastShare = 1e-4
	f.pull = leastShare * f.sizes.dual
	for k := range f.Terms {
		if k < f.n {
			f.pull = larger(f.pull, f.size[k]*f.unit[k])
		}
		if t := &f.Terms[k]; t.Left != 0 || t.Right != 0 {
			f.pull = larger(f.pull, min(max(-t.Left, t.Right)*f.unit[k], f.sizes.dual))
		}
	}
}

// isDiscountSmall reports whether meeting the held rows exactly would leave the objective as it is.
func (f *face) isDiscountSmall() bool {
	const share, leastShare = 1e-9, 1e-4
	var discount float64
	for k := f.n; k < len(f.y); k++ {
		if f.places[k].isBreak() {
			discount += f.y[k] * f.sums[k]
		}
	}
	return math.Abs(discount) <= share*max(math.Abs(f.value()), leastShare*min(f.sizes.primal, f.expected.primal)*f.sizes.dual)
}

// value is the objective, with the held rows on their breaks.
func (f *face) value() float64 {
	values := f.residual
	copy(values, f.x[:f.n])
	for k := f.n; k < len(values); k++ {
		if values[k] = f.sums[k]; f.places[k].isBreak() {
			values[k], _ = f.Terms[k].span(f.places[k])
		}
	}
	return f.objective(values, f.y, f.gradientAt)
}

// repartition counts the nodes that are out of place, and if asked moves each to the next.
func (f *face) repartition(moves bool) (changes int) {
	for k, p := range f.places {
		t := &f.Terms[k]
		// v is a free node's value, and a held one's multiplier.
		var v, margin float64
		switch {
		case k < f.n && p.isBreak():
			v, margin = -f.sums[k], exact*f.size[k]
		case k < f.n:
			v, margin = f.x[k], f.noise(k)
		case p.isBreak():
			v, margin = f.y[k], exact*floorShare*f.pull/f.unit[k]
		default:
			v, margin = f.sums[k], exact*f.size[k]
		}
		from, to := t.span(p)
		if p.isBreak() {
			from, to = t.slopes(p)
		}
		if v >= from-margin && v <= to+margin {
			continue
		}
		if changes++; moves && v > to {
			f.places[k] = t.next(p, 1)
		} else if moves && v < from {
			f.places[k] = t.next(p, -1)
		}
	}
	return changes
}

// noise is the rounding error that the largest values leave in variable j.
func (f *face) noise(j int) float64 { return exact * f.sizes.primal * f.unit[j] }

// snap sets a free variable to its break, or to 0, if it is within the noise.
func (f *face) snap() {
	for j := range f.n {
		if edge := f.Terms[j].NearestBreak(f.x[j]); math.Abs(f.x[j]-edge) <= f.noise(j) && !f.places[j].isBreak() {
			f.x[j] = edge
		}
	}
}
