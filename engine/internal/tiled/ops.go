package tiled

import (
	"github.com/twometric/twometric/engine/internal/kernel"
	"github.com/twometric/twometric/engine/internal/team"
)

// workPerSecond converts to the team's streamed multiply-adds.
const workPerSecond = 8e9

// A Block is some columns. Its products read and write vectors of its own, in which each column has a slot.
// It does not change during a product, so several Ops may share it.
type Block interface {
	// Seconds estimates the time of Combine or Dots on one thread, however few of its columns are selected.
	Seconds() float64
	// size is the length of its vectors.
	size() int
	// isBinary reports whether every entry is 1.
	isBinary() bool
	// expand completes a vector of coefficients from its slots, and collapse the slots of a vector of sums.
	expand(v []float64)
	collapse(sums []float64)
	// addImage and addDots take the window's part of image and r.
	addImage(w window, v, image []float64)
	addDots(w window, power kernel.Power, r, sums []float64)
}

// slotsOnly is embedded by a block whose vectors hold nothing but its slots.
type slotsOnly struct{}

func (slotsOnly) expand([]float64)   {}
func (slotsOnly) collapse([]float64) {}

// A Term is the columns that a selection takes from one block. Column Places[k] of the selection is in Slots[k].
type Term struct {
	Block         Block
	Places, Slots []int32
}

// Reset empties the term, and makes room for so many columns in a team's memory.
func (t *Term) Reset(threads *team.Team, block Block, room int) {
	*t = Term{block, team.Regrow(threads, t.Places, room)[:0], team.Regrow(threads, t.Slots, room)[:0]}
}

// Add selects a column.
func (t *Term) Add(place int, slot int32) {
	t.Places, t.Slots = append(t.Places, int32(place)), append(t.Slots, slot)
}

// Spread sets a block's vector from the selection's, with zeros in the other slots.
func (t *Term) Spread(v, bySlot []float64) {
	clear(bySlot)
	slots := t.Slots[:len(t.Places)]
	for k, place := range t.Places {
		bySlot[slots[k]] = v[place]
	}
}

// Collect sets the term's places in a selection's vector from a block's.
func (t *Term) Collect(bySlot, out []float64) {
	slots := t.Slots[:len(t.Places)]
	for k, place := range t.Places {
		out[place] = bySlot[slots[k]]
	}
}

// Ops runs products with the sum V of some terms on a team, for one goroutine at a time. They write only
// the terms' places of a selection's vector.
type Ops struct {
	team    *team.Team
	windows Windows

	// The running product is kept here, because a closure for each call would be allocated.
	product product
	do      func(part int)
	starts  []int // of each term in the vectors below, and then their length

	coefficients, sums [][]float64 // by part
}

// A product takes each window through some of these steps: image = base + V·v; image ×= w; out = Vᵀimage.
type product struct {
	terms            []*Term
	combines, dots   bool
	v, image, w, out []float64
	// hasBase means that image already holds the product with some other columns.
	hasBase bool
	power   kernel.Power
	parts   int
}

// NewOps returns operations that run on t, for blocks with those windows.
func NewOps(t *team.Team, windows Windows) *Ops {
	o := &Ops{team: t, windows: windows}
	o.do = o.runPart
	return o
}

// Combine sets image to V·v, or adds that if it has a base.
func (o *Ops) Combine(terms []*Term, v, image []float64, hasBase bool) {
	o.run(product{terms: terms, combines: true, v: v, image: image, hasBase: hasBase})
}

// Dots sets out = Vᵀr.
func (o *Ops) Dots(terms []*Term, r, out []float64) {
	o.run(product{terms: terms, dots: true, image: r, out: out, power: kernel.Plain})
}

// NormalProduct is Combine, a product of image with w unless that is nil, and Dots.
func (o *Ops) NormalProduct(terms []*Term, w, v, image []float64, hasBase bool, out []float64) {
	o.run(product{terms: terms, combines: true, dots: true, v: v, image: image, hasBase: hasBase, w: w, out: out, power: kernel.Plain})
}

// Moments sets sum to Vᵀw, and square to the diagonal of Vᵀdiag(w)V.
func (o *Ops) Moments(terms []*Term, w, sum, square []float64) {
	o.Dots(terms, w, sum)
	for k, term := range terms {
		if !term.Block.isBinary() {
			o.run(product{terms: terms[k : k+1], dots: true, image: w, out: square, power: kernel.Squared})
			continue
		}
		for _, place := range term.Places {
			square[place] = sum[place]
		}
	}
}

func (o *Ops) run(p product) {
	if len(p.terms) == 0 && (!p.combines || p.hasBase && p.w == nil) {
		return
	}
	var seconds float64
	o.starts = append(o.starts[:0], 0)
	for k, term := range p.terms {
		o.starts, seconds = append(o.starts, o.starts[k]+kernel.RoundUp(term.Block.size(), kernel.LineLength)), seconds+term.Block.Seconds()
	}
	if p.combines && p.dots {
		seconds *= 2
	}
	p.parts = max(1, min(o.team.Parts(int(min(seconds, 1)*workPerSecond)), o.windows.Count))
	for len(o.sums) < p.parts {
		o.coefficients, o.sums = append(o.coefficients, nil), append(o.sums, nil)
	}
	if p.combines {
		o.spread(p.terms, p.v)
	}
	o.product = p
	o.team.Run(p.parts, o.do)
	if p.dots {
		o.collect(p.terms, p.parts, p.out)
	}
}

// ofTerm is one term's share of a vector.
func (o *Ops) ofTerm(vector []float64, k int) []float64 { return vector[o.starts[k]:o.starts[k+1]] }

func (o *Ops) spread(terms []*Term, v []float64) {
	o.coefficients[0] = team.Regrow(o.team, o.coefficients[0], o.starts[len(terms)])
	for k, term := range terms {
		term.Spread(v, o.ofTerm(o.coefficients[0], k))
		term.Block.expand(o.ofTerm(o.coefficients[0], k))
	}
}

func (o *Ops) collect(terms []*Term, parts int, out []float64) {
	for _, partial := range o.sums[1:parts] {
		kernel.Axpy(1, partial, o.sums[0])
	}
	for k, term := range terms {
		term.Block.collapse(o.ofTerm(o.sums[0], k))
		term.Collect(o.ofTerm(o.sums[0], k), out)
	}
}

// runPart takes the same windows in every product, which keeps their entries in its thread's cache.
func (o *Ops) runPart(part int) {
	p, count := &o.product, o.windows.Count
	if p.combines && part > 0 { // Lines of another thread's cache come far faster in order than as the tiles ask for them.
		o.coefficients[part] = append(team.Regrow(o.team, o.coefficients[part], len(o.coefficients[0]))[:0], o.coefficients[0]...)
	}
	if p.dots {
		o.sums[part] = team.Refill(o.team, o.sums[part], o.starts[len(p.terms)], 0)
	}
	for number := count * part / p.parts; number < count*(part+1)/p.parts; number++ {
		w := o.windows.at(number)
		image := p.image[w.top:w.bottom]
		if p.combines {
			o.combineWindow(w, o.coefficients[part], image)
		}
		for k := 0; k < len(p.terms) && p.dots; k++ {
			p.terms[k].Block.addDots(w, p.power, image, o.ofTerm(o.sums[part], k))
		}
	}
}

func (o *Ops) combineWindow(w window, coefficients, image []float64) {
	p := &o.product
	if !p.hasBase {
		clear(image)
	}
	for k, term := range p.terms {
		term.Block.addImage(w, o.ofTerm(coefficients, k), image)
	}
	if p.w != nil {
		kernel.Mul(image, image, p.w[w.top:])
	}
}
