package design

import (
	"slices"

	"github.com/twometric/twometric/engine/internal/sparse"
	"github.com/twometric/twometric/engine/internal/team"
	"github.com/twometric/twometric/engine/internal/tiled"
)

// A route multiplies by a selection of sparse columns. It reads each from the form in which that is
// cheapest: as codes, in tiles, as a full column, or else as it is stored.
type route struct {
	matrix *Matrix
	which  []int
	// isPlanned holds until the selection changes, and version is that of the matrix's tiles at the time.
	isPlanned bool
	version   int

	coded, tiled, full, intercept tiled.Term
	ones                          tiled.Ones
	fullColumns                   tiled.Full
	terms                         []*tiled.Term // those of the four that have any column

	// stored has the other columns: in vectors or, if isInPlace, in the source's own rows.
	stored    tiled.Term
	vectors   []sparse.Vector
	isInPlace bool
	packed    [3][]float64 // by slot of stored

	// rest lists the columns that tiles could hold, and seconds is what a pass takes now.
	rest    []int
	seconds float64
	// offers is what each remedy would do for them. With isNearlyWhole, the remedy is the whole tiles instead.
	offers        [remedies]offer
	isNearlyWhole bool

	listed []int
}

// An offer is the time that some new tiles would save in each pass, and the time to cut them.
type offer struct{ saving, price float64 }

// A census sorts a selection's entries by where they can be read.
type census struct {
	coded, full int
	// held are in the matrix's own tiles, and missing are not.
	held, missing           tiled.Size
	heldLines, missingLines int
}

// prepare brings the route up to date for so many passes. Those of an iterative solve foretell many more.
func (r *route) prepare(passes float64, isIterative bool) {
	const foretold = 6
	a := r.matrix
	t := &a.tiles
	if !r.isPlanned || r.version != t.version {
		r.plan()
	}
	if isIterative && r.isNearlyWhole {
		passes *= foretold
	}
	if r.isNearlyWhole {
		a.noteWholePasses(passes, r.seconds)
	}
	for k, o := range r.offers {
		if t.lost[k] += passes * o.saving; o.saving > 0 && t.lost[k] >= o.price {
			a.cutOwn(remedy(k), r.rest)
			break
		}
	}
	if r.version != t.version {
		r.plan()
	}
}

func (r *route) plan() {
	a := r.matrix
	t, codes := &a.tiles, a.source.forms.codes
	r.isInPlace = a.worthReadingInPlace(r.which)
	if r.isInPlace && t.whole.Tiles == nil || !a.codesPay(r.which) {
		codes = nil
	}
	c := r.count(codes)
	rest := c.held.Plus(c.missing)
	r.isNearlyWhole = r.isInPlace || codes == a.source.forms.codes && nearlyWhole*float64(a.Size()) <= float64(rest.Entries+c.coded+c.full)

	var from tiling
	listed := listSeconds(c.missingLines, c.missing.Entries)
	r.seconds = listed + listSeconds(c.heldLines, c.held.Entries)
	if r.isInPlace {
		r.seconds = a.source.PassSeconds()
	} else if t.own.Tiles != nil && t.own.Seconds()+listed < r.seconds {
		from, r.seconds = t.own, t.own.Seconds()+listed
	}
	if t.whole.Tiles != nil && codes == a.source.forms.codes && t.whole.Seconds() < r.seconds {
		from, r.seconds, r.isInPlace = t.whole, t.whole.Seconds(), false
	}
	if r.isInPlace {
		codes = nil
	}
	r.assign(codes, from)
	r.makeOffers(c)
	if codes != nil {
		r.seconds += codes.Seconds() + tiled.FullSeconds(c.full)
	}
	r.isPlanned, r.version = true, t.version
}

// nearlyWhole is the share of the entries from which a selection has no tiles of its own.
const nearlyWhole = 0.9

// codesPay compares the codes, which cost the same for any selection, with tiles of the selected levels.
func (a *Matrix) codesPay(which []int) bool {
	codes, entries := a.source.forms.codes, 0
	for k := 0; k < len(which) && codes != nil; k++ {
		if j := which[k]; a.isCoded(j) {
			entries += a.Count(j)
		}
	}
	return entries > 0 && codes.AreWorth(entries)
}

// count also lists the rest.
func (r *route) count(codes *tiled.Codes) (c census) {
	a := r.matrix
	slots, windows := a.tiles.own.slots, a.source.forms.windows.Count
	r.rest = team.Regrow(a.team, r.rest, len(r.which))[:0]
	for _, j := range r.which {
		switch entries := a.Count(j); {
		case entries == a.Rows && a.isApart(j):
		case codes.Slot(j) > 0:
			c.coded += entries
		case entries == a.Rows:
			c.full += entries
		case slots != nil && slots[j] > 0:
			c.held.Add(entries, windows)
			c.heldLines, r.rest = c.heldLines+1, append(r.rest, j)
		default:
			c.missing.Add(entries, windows)
			c.missingLines, r.rest = c.missingLines+1, append(r.rest, j)
		}
	}
	return c
}

func (r *route) assign(codes *tiled.Codes, from tiling) {
	a := r.matrix
	r.coded.Reset(a.team, codes, len(r.which))
	r.tiled.Reset(a.team, from.Tiles, len(r.which))
	r.full.Reset(a.team, &r.fullColumns, 0)
	r.ones.Rows = a.Rows
	r.intercept.Reset(a.team, &r.ones, 0)
	r.stored.Reset(a.team, nil, len(r.which))
	r.listed = team.Regrow(a.team, r.listed, len(r.which))[:0]
	for place, j := range r.which {
		switch isApart := a.Count(j) == a.Rows && a.isApart(j); {
		case !isApart && codes.Slot(j) > 0:
			r.coded.Add(place, codes.Slot(j))
		case !isApart && from.Tiles != nil && from.slot(j) >= 0:
			r.tiled.Add(place, from.slot(j))
		case !isApart && r.isInPlace:
			r.stored.Add(place, int32(j))
		case a.isIntercept(j):
			r.intercept.Add(place, 0)
		case a.Count(j) == a.Rows:
			r.full.Add(place, int32(len(r.full.Slots)))
			r.listed = append(r.listed, j)
		default:
			r.stored.Add(place, int32(len(r.stored.Slots)))
			r.listed = append(r.listed, j)
		}
	}
	r.fetch()
	r.terms = r.terms[:0]
	for _, term := range []*tiled.Term{&r.coded, &r.tiled, &r.full, &r.intercept} {
		if len(term.Places) > 0 {
			r.terms = append(r.terms, term)
		}
	}
}

func (r *route) fetch() {
	a := r.matrix
	a.Fetch(r.listed)
	r.vectors, r.fullColumns.Columns = slices.Grow(r.vectors[:0], len(r.listed)), r.fullColumns.Columns[:0]
	for _, j := range r.listed {
		if column := a.Column(j); len(column.Value) == a.Rows {
			r.fullColumns.Columns = append(r.fullColumns.Columns, column.Value)
		} else {
			r.vectors = append(r.vectors, column)
		}
	}
}

func (r *route) makeOffers(c census) {
	t := &r.matrix.tiles
	r.offers = [remedies]offer{}
	var own tiled.Size
	if t.own.Tiles != nil {
		own = t.own.Size()
	}
	if r.isNearlyWhole {
		return
	}
	if c.missing.Entries > 0 && own.Bytes()+c.missing.Bytes() <= t.bytes {
		r.offers[appending] = offer{r.seconds - own.Seconds() - c.missing.Seconds(), c.missing.CutSeconds()}
	}
	// The tiles that are given up may be wanted again, above all if this selection is much smaller.
	if rest := c.held.Plus(c.missing); own.Entries > c.held.Entries && 4*rest.Entries > own.Entries && rest.Bytes() <= t.bytes {
		saving := min(r.seconds, own.Seconds()+c.missing.Seconds()) - rest.Seconds()
		r.offers[recutting] = offer{saving, rest.CutSeconds() + own.CutSeconds()}
	}
}

// buffer is one of the vectors by slot of stored.
func (r *route) buffer(k int) []float64 {
	size := len(r.vectors)
	if r.isInPlace {
		size = r.matrix.source.Length
	}
	r.packed[k] = team.Regrow(r.matrix.team, r.packed[k], size)
	return r.packed[k]
}

// combineStored sets image to the product with the stored columns, and reports whether there are any.
func (r *route) combineStored(v, image []float64) bool {
	if len(r.stored.Places) == 0 {
		return false
	}
	a, packed := r.matrix, r.buffer(0)
	if r.stored.Spread(v, packed); r.isInPlace {
		a.sparse.MulVec(a.source.Lines, packed, image)
	} else {
		a.sparse.Combine(r.vectors, packed, image)
	}
	return true
}

func (r *route) dotStored(u, out []float64) {
	if len(r.stored.Places) == 0 {
		return
	}
	a, packed := r.matrix, r.buffer(0)
	if r.isInPlace {
		a.sparse.MulVecTrans(a.source.Lines, u, packed)
	} else {
		a.sparse.Dots(r.vectors, u, packed)
	}
	r.stored.Collect(packed, out)
}

func (r *route) choose(which []int) { r.which, r.isPlanned = which, false }

func (r *route) combine(v, out []float64) {
	r.prepare(1, false)
	r.matrix.tiled.Combine(r.terms, v, out, r.combineStored(v, out))
}

func (r *route) dots(u, out []float64) {
	r.prepare(1, false)
	r.matrix.tiled.Dots(r.terms, u, out)
	r.dotStored(u, out)
}

func (r *route) normalProduct(w, v, image, out []float64) {
	r.prepare(2, true)
	r.matrix.tiled.NormalProduct(r.terms, w, v, image, r.combineStored(v, image), out)
	r.dotStored(image, out)
}

func (r *route) moments(w, sum, square []float64) {
	r.prepare(1, true)
	a := r.matrix
	a.tiled.Moments(r.terms, w, sum, square)
	if len(r.stored.Places) == 0 {
		return
	}
	sums, squares := r.buffer(0), r.buffer(1)
	if r.isInPlace {
		a.sparse.CrossMoments(a.source.Lines, w, w, r.buffer(2), sums, squares)
	} else {
		a.sparse.Moments(r.vectors, w, sums, squares)
	}
	r.stored.Collect(sums, sum)
	r.stored.Collect(squares, square)
}
