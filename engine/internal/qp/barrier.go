package qp

import (
	"math"

	"github.com/twometric/twometric/engine/internal/team"
)

// A pair is a slack and its multiplier, both positive, whose product interior-point steps bring to 0.
type pair struct {
	slack, multiplier   float64
	dSlack, dMultiplier float64
	// aim is the product that the step aims at, less the last step's second-order term.
	aim float64
}

// A wall is a finite bound, with a side of 1 for a lower one and −1 for an upper one. Its slack
// need not equal the value's distance from it until the end.
type wall struct {
	node     int
	at, side float64
}

// barrier holds the terms' breaks as pairs. A wall has one. A kink has two: the value's parts above and below it, with
// the room that its multiplier has up to the right slope and down to the left one.
type barrier struct {
	terms []Term
	walls []wall
	kinks []int // their nodes
	// pairs has the walls', and then each kink's two.
	pairs []pair
	// slope is by node: the term's, or 0 if it has a kink.
	slope []float64
	unit  []float64
	// relaxed is how far below 0 a wall's distance and its multiplier may go, in the nodes' units.
	relaxed sizes
}

// list finds the terms' breaks.
func (b *barrier) list(t *team.Team, terms []Term) {
	b.terms, b.walls, b.kinks, b.slope = terms, b.walls[:0], b.kinks[:0], team.Regrow(t, b.slope, len(terms))
	for k := range terms {
		term := &terms[k]
		if b.slope[k] = 0; term.isFixed() {
			continue
		}
		if !math.IsInf(term.Lower, -1) {
			b.walls = append(b.walls, wall{k, term.Lower, 1})
		}
		if !math.IsInf(term.Upper, 1) {
			b.walls = append(b.walls, wall{k, term.Upper, -1})
		}
		if term.hasKink() {
			b.kinks = append(b.kinks, k)
		} else {
			b.slope[k], _ = term.slopes(onLeft)
		}
	}
	b.pairs = team.Regrow(t, b.pairs, len(b.walls)+2*len(b.kinks))
}

func (b *barrier) kinkPairs(i int) (above, below *pair) {
	both := b.pairs[len(b.walls)+2*i:][:2]
	return &both[0], &both[1]
}

// centre gives every pair about that product, with slacks of at least margin units.
func (b *barrier) centre(value []float64, margin, product float64) {
	for i, w := range b.walls {
		slack := max(w.side*(value[w.node]-w.at), 0) + margin*b.unit[w.node]
		b.pairs[i] = pair{slack: slack, multiplier: product / slack}
	}
	for i, k := range b.kinks {
		t := &b.terms[k]
		above, below := b.kinkPairs(i)
		room, off := (t.Right-t.Left)/2, value[k]-t.Kink
		*above, *below = pair{slack: max(off, 0) + product/room, multiplier: room}, pair{slack: max(-off, 0) + product/room, multiplier: room}
	}
}

// kinkSlope is a kink's multiplier, taken from the nearer slope so that its room keeps its digits.
func (b *barrier) kinkSlope(k int, above, below *pair) float64 {
	if above.multiplier < below.multiplier {
		return b.terms[k].Right - above.multiplier
	}
	return b.terms[k].Left + below.multiplier
}

func compliance(above, below *pair) float64 {
	return above.slack/above.multiplier + below.slack/below.multiplier
}

// stiffness sets each node's: the rate at which its multiplier rises with its value.
func (b *barrier) stiffness(out []float64) {
	for k := range b.terms {
		if out[k] = 0; b.terms[k].isFixed() {
			out[k] = math.Inf(1)
		}
	}
	for i, w := range b.walls {
		out[w.node] += b.pairs[i].multiplier / b.pairs[i].slack
	}
	for i, k := range b.kinks {
		out[k] += 1 / compliance(b.kinkPairs(i))
	}
}

// multipliers sets each node's as it stands.
func (b *barrier) multipliers(out []float64) {
	copy(out, b.slope)
	for i, w := range b.walls {
		out[w.node] -= w.side * (b.pairs[i].multiplier - b.relaxed.dual/b.unit[w.node])
	}
	for i, k := range b.kinks {
		above, below := b.kinkPairs(i)
		out[k] += b.kinkSlope(k, above, below)
	}
}

// targets sets the multiplier that each node would have if its pairs met their aims and its value stayed.
func (b *barrier) targets(value, out []float64) {
	copy(out, b.slope)
	for i, w := range b.walls {
		p := &b.pairs[i]
		out[w.node] -= w.side * ((p.aim-p.multiplier*b.wallError(i, value))/p.slack - b.relaxed.dual/b.unit[w.node])
	}
	for i, k := range b.kinks {
		above, below := b.kinkPairs(i)
		out[k] += b.kinkSlope(k, above, below) + b.slopeChange(i, value[k]-b.terms[k].Kink)
	}
}

// wallError is what a step is to add to a wall's slack if the value stays.
func (b *barrier) wallError(i int, value []float64) float64 {
	w := &b.walls[i]
	return w.side*(value[w.node]-w.at) + b.relaxed.primal*b.unit[w.node] - b.pairs[i].slack
}

// slopeChange is that of a kink's multiplier, if the value goes so far above the kink.
func (b *barrier) slopeChange(i int, off float64) float64 {
	above, below := b.kinkPairs(i)
	return ((off*above.multiplier-above.aim)*below.multiplier + below.aim*above.multiplier) / (above.slack*below.multiplier + below.slack*above.multiplier)
}

// try completes a step of the values. It returns how far the slacks and the multipliers can each follow it.
func (b *barrier) try(value, step []float64) (primal, dual float64) {
	for i, w := range b.walls {
		p := &b.pairs[i]
		p.dSlack = b.wallError(i, value) + w.side*step[w.node]
		p.dMultiplier = (p.aim-p.multiplier*p.dSlack)/p.slack - p.multiplier
	}
	for i, k := range b.kinks {
		above, below := b.kinkPairs(i)
		change := b.slopeChange(i, value[k]-b.terms[k].Kink+step[k])
		above.dMultiplier, above.dSlack = -change, (above.aim+above.slack*change)/above.multiplier-above.slack
		below.dMultiplier, below.dSlack = change, (below.aim-below.slack*change)/below.multiplier-below.slack
	}
	primal, dual = farthest, farthest
	for i := range b.pairs {
		p := &b.pairs[i]
		if p.slack+primal*p.dSlack < 0 {
			primal = -p.slack / p.dSlack
		}
		if p.multiplier+dual*p.dMultiplier < 0 {
			dual = -p.multiplier / p.dMultiplier
		}
	}
	return primal, dual
}

// farthest is beyond any step that is taken.
const farthest = 2

// correct aims at that product, allowing for that share of the tried step's second-order term.
func (b *barrier) correct(product, share float64) {
	for i := range b.pairs {
		p := &b.pairs[i]
		p.aim = product - share*p.dSlack*p.dMultiplier
	}
}

// productAfter is the pairs' mean product after those shares of the tried step.
func (b *barrier) productAfter(primal, dual float64) (sum float64) {
	for i := range b.pairs {
		p := &b.pairs[i]
		sum += (p.slack + primal*p.dSlack) * (p.multiplier + dual*p.dMultiplier)
	}
	return sum / float64(len(b.pairs))
}

// accept takes those shares of the tried step, and returns the mean product.
func (b *barrier) accept(primal, dual float64) (sum float64) {
	for i := range b.pairs {
		p := &b.pairs[i]
		*p = pair{slack: p.slack + primal*p.dSlack, multiplier: p.multiplier + dual*p.dMultiplier}
		sum += p.slack * p.multiplier
	}
	return sum / float64(len(b.pairs))
}

// guess sets where each node will end. One whose stiffness has held up since the earlier point is on its way to
// its stiffest break. That test needs no units (El-Bakry, Tapia and Zhang, "A study of indicators for identifying zero variables").
func (b *barrier) guess(stiffness, earlier []float64, places []place) {
	const heldShare = 0.5
	for k := range places {
		if places[k] = onLeft; b.terms[k].isFixed() {
			places[k] = atLower
		}
	}
	isHeld := func(k int) bool { return stiffness[k] > heldShare*earlier[k] }
	for i, k := range b.kinks {
		if above, below := b.kinkPairs(i); isHeld(k) {
			places[k] = atKink
		} else if above.slack > below.slack {
			places[k] = onRight
		}
	}
	for i, w := range b.walls {
		if p := &b.pairs[i]; isHeld(w.node) && p.multiplier > stiffness[w.node]/2*p.slack {
			places[w.node] = atKink - place(2*w.side)
		}
	}
}
