package design

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/twometric/twometric/engine/internal/dense"
	"github.com/twometric/twometric/engine/internal/kernel"
	"github.com/twometric/twometric/engine/internal/scratch"
	"github.com/twometric/twometric/engine/internal/team"
)

// inPlace is a selection of most of a dense matrix that is stored by rows. Reading the
// rows whole then costs little more than reading the columns would, and spares
// copying them. Only the intercept and the centred columns are held apart.
type inPlace struct {
	isOn bool
	// apart selects those, and places has each one's position in the whole selection.
	apart  *Columns
	places []int
	listed []int
	packed []float64

	spread, sums, dots, spare []float64 // by column of the source
	image                     []float64
	gram                      [][]float64
}

// worthReadingInPlace holds where the selection has three quarters of the entries.
func (a *Matrix) worthReadingInPlace(which []int) bool {
	if !a.source.ByRows || a.store.all || 2*a.store.copied > a.Size() {
		return false
	}
	entries := 0
	for _, j := range which {
		if !a.isApart(j) {
			entries += a.Count(j)
		}
	}
	return entries > 0 && 4*entries >= 3*a.Size()
}

func (a *Matrix) isIntercept(j int) bool { return a.intercept && j == a.Cols-1 }
func (a *Matrix) isApart(j int) bool     { return a.isIntercept(j) || a.store.isCentred(j) }

func (c *Columns) selectInPlace() {
	a, p := c.matrix, &c.inPlace
	p.isOn = true
	if p.apart == nil {
		vector := func() []float64 { return team.Take[float64](a.team, a.Cols) }
		p.apart, p.image = a.NewColumns(), team.Take[float64](a.team, a.Rows)
		p.spread, p.sums, p.dots, p.spare = vector(), vector(), vector(), vector()
	}
	p.listed, p.places = p.listed[:0], p.places[:0]
	for k, j := range c.which {
		if a.isApart(j) {
			p.listed, p.places = append(p.listed, j), append(p.places, k)
		}
	}
	p.apart.Select(p.listed)
	clear(p.spread)
}

// split sets spread from v, and image to the product with the columns apart.
func (c *Columns) split(v []float64) {
	p := &c.inPlace
	for k, j := range c.which {
		p.spread[j] = v[k]
	}
	for _, j := range p.listed {
		p.spread[j] = 0
	}
	p.packed = scratch.Pack(p.packed, v, p.places)
	p.apart.Combine(p.packed, p.image)
}

// join packs sums into out, and then the results of the columns apart.
func (c *Columns) join(out []float64, apart func(packed []float64)) {
	p := &c.inPlace
	for k, j := range c.which {
		out[k] = p.sums[j]
	}
	p.packed = scratch.Resize(p.packed, len(p.places))
	apart(p.packed)
	for i, k := range p.places {
		out[k] = p.packed[i]
	}
}

func (c *Columns) dotsInPlace(r, out []float64) {
	p := &c.inPlace
	c.matrix.mulSourceTrans(r, p.sums)
	c.join(out, func(packed []float64) { p.apart.Dots(r, packed) })
}

func (c *Columns) combineInPlace(v, out []float64) {
	a, p := c.matrix, &c.inPlace
	c.split(v)
	a.dense.MulVec(a.source.block(), p.spread, out)
	kernel.Axpy(1, p.image, out)
}

// normalProductInPlace reads the source once.
func (c *Columns) normalProductInPlace(w, v, out []float64) {
	a, p := c.matrix, &c.inPlace
	c.split(v)
	a.dense.RowNormalProduct(a.source.block(), w, p.spread, p.image, p.sums)
	c.join(out, func(packed []float64) { p.apart.Dots(p.image, packed) })
}

func (c *Columns) momentsInPlace(w, sum, square []float64) {
	a, p := c.matrix, &c.inPlace
	n := a.source.Length
	a.moments(w, w, p.dots[:n], p.spare[:n], p.sums[:n])
	c.join(square, func(packed []float64) { p.apart.Moments(w, p.dots[:len(packed)], packed) })
	copy(p.sums, p.spare[:n])
	c.join(sum, func(packed []float64) { copy(packed, p.dots) })
}

// gramInPlace reads the rows in order, with the
// columns apart after them. It reports false for negative weights, and where its
// triangles would take more memory than a copy of the columns.
func (c *Columns) gramInPlace(w []float64, dst [][]float64) bool {
	if c.matrix.Rows < 4*c.matrix.Cols || len(w) > 0 && !(slices.Min(w) >= 0) {
		return false
	}
	a, p := c.matrix, &c.inPlace
	runs, order := c.listRuns()
	if len(p.gram) < len(order) {
		p.gram = dense.Triangle(a.team, a.Cols)
	}
	rows := dense.RowSource{Count: a.Rows, Stored: a.source.block().StoredRows}
	rows.Fetch = func(i int, row []float64) {
		source, root := a.source.line(i).Value, 1.0
		if w != nil {
			root = math.Sqrt(w[i])
		}
		for _, r := range runs {
			floats.ScaleTo(row[:r.to-r.from], root, source[r.from:r.to])
			row = row[r.to-r.from:]
		}
		for k, column := range p.apart.dense {
			row[k] = root * column[i]
		}
	}
	a.dense.RowGram(rows, p.gram[:len(order)])
	for i, k := range order {
		for j, l := range order[:i+1] {
			dst[max(k, l)][min(k, l)] = p.gram[i][j]
		}
	}
	return true
}

// A run is the columns from one up to another.
type run struct{ from, to int }

// listRuns covers the selected columns of the source. order has their positions
// in the selection, and then those of the columns apart.
func (c *Columns) listRuns() (runs []run, order []int) {
	order = slices.DeleteFunc(Sequence(len(c.which)), func(k int) bool { return c.matrix.isApart(c.which[k]) })
	slices.SortFunc(order, func(k, l int) int { return c.which[k] - c.which[l] })
	for _, k := range order {
		if j := c.which[k]; len(runs) > 0 && runs[len(runs)-1].to == j {
			runs[len(runs)-1].to++
		} else {
			runs = append(runs, run{j, j + 1})
		}
	}
	return runs, append(order, c.inPlace.places...)
}
