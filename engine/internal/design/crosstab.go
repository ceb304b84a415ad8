package design

import (
	"math"
	"slices"

	"github.com/twometric/twometric/engine/internal/kernel"
	"github.com/twometric/twometric/engine/internal/sparse"
	"github.com/twometric/twometric/engine/internal/team"
	"github.com/twometric/twometric/engine/internal/tiled"
)

// lookUpSeconds is the cost of copying one entry of a crosstab.
const lookUpSeconds = 2e-9

// A crosstab makes Gram matrices from counts of whole categories. It keeps them until the weights
// change, so that a level which joins a selection later costs no pass.
type crosstab struct {
	tiled.Crosstab
	// spent is the time of the Gram matrices that were summed without it, since it last counted.
	spent float64
	// withLevels has, for some columns that are not coded, their products with all that are, by column.
	withLevels    map[int][]float64
	withIntercept []float64
	spare         [][]float64
	levels        tiled.Term
}

func (x *crosstab) forget() {
	x.Forget()
	x.spent = 0
	for _, products := range x.withLevels {
		x.spare = append(x.spare, products)
	}
	clear(x.withLevels)
}

func (a *Matrix) isCoded(j int) bool { return a.source.forms.codes.Slot(j) > 0 && !a.isApart(j) }

// crosstabSeconds estimates the time of a Gram matrix by x, in two parts: the counts, and the rest.
// The first is +Inf if there can be none.
func (a *Matrix) crosstabSeconds(x *tiled.Crosstab, which []int, from int) (counts, rest float64) {
	codes := a.source.forms.codes
	if codes == nil {
		return math.Inf(1), 0
	}
	old := 0
	a.entries = a.entries[:0]
	for k, j := range which {
		if !a.isCoded(j) {
			a.entries = append(a.entries, a.Count(j))
		}
		if k == from-1 {
			old = len(a.entries)
		}
	}
	if len(a.entries)*a.Cols > a.Size() { // Their products with the levels would outgrow the matrix.
		return math.Inf(1), 0
	}
	cells := float64(len(which)*len(which)-from*from) / 2
	others := len(a.entries)
	uncoded := float64(a.Rows) * (float64(others*others-old*old)*GramFlopSeconds + float64(others-old)*DenseEntrySeconds)
	if slices.ContainsFunc(a.entries, func(entries int) bool { return entries < a.Rows }) {
		uncoded = sparse.GramSeconds(a.entries, a.Rows, old)
	}
	passes := others - old
	if slices.ContainsFunc(which[from:], a.isIntercept) {
		passes--
	}
	return x.Seconds(codes, which), float64(passes)*codes.Seconds() + uncoded + cells*lookUpSeconds
}

// gramByCrosstab is Gram, once the other way has cost as much as counting would. It reports whether it was.
func (c *Columns) gramByCrosstab(from int, w []float64, dst [][]float64) bool {
	a, x := c.matrix, &c.crosstab
	counts, rest := a.crosstabSeconds(&x.Crosstab, c.which, from)
	if math.IsInf(counts, 1) {
		return false
	}
	x.spent += a.listGramSeconds(c.which, from) - rest
	if x.spent < counts && counts > 0 {
		return false
	}
	x.spent = 0
	if w == nil {
		w = a.ones()
	}
	x.Cover(a.team, a.source.forms.codes, w, c.which)
	c.gramOfUncoded(from, w, dst)
	products := make([][]float64, len(c.which)) // nil for a coded column
	for k, j := range c.which {
		switch {
		case a.isCoded(j) || a.team.Stopped():
		case a.isIntercept(j):
			products[k] = c.withIntercept()
		default:
			products[k] = c.withLevels(j, w)
		}
	}
	for k := from; k < len(c.which) && !a.team.Stopped(); k++ {
		x.copyRow(dst[k-from][:k+1], c.which, products)
	}
	return true
}

// copyRow sets the entries of a row of the triangle that involve a coded column.
func (x *crosstab) copyRow(row []float64, which []int, products [][]float64) {
	i, own := which[len(row)-1], products[len(row)-1]
	for l, j := range which[:len(row)] {
		switch other := products[l]; {
		case own == nil && other == nil:
			row[l] = x.At(i, j)
		case own == nil:
			row[l] = other[i]
		case other == nil:
			row[l] = own[j]
		}
	}
}

// gramOfUncoded sets the other entries.
func (c *Columns) gramOfUncoded(from int, w []float64, dst [][]float64) {
	a := c.matrix
	var which, places []int
	var rows [][]float64
	for k, j := range c.which {
		if a.isCoded(j) {
			continue
		}
		if which, places = append(which, j), append(places, k); k >= from {
			rows = append(rows, dst[k-from])
		}
	}
	a.Fetch(which)
	old := len(which) - len(rows)
	if slices.ContainsFunc(which, func(j int) bool { return a.Count(j) < a.Rows }) {
		a.sparse.Gram(a.appendColumns(nil, which), a.Rows, old, w, rows)
	} else {
		full := make([][]float64, len(which))
		for k, j := range which {
			full[k] = a.Column(j).Value
		}
		a.dense.Gram(full, old, w, rows)
	}
	for r, row := range rows {
		for l := old + r; l >= 0; l-- {
			row[places[l]] = row[l]
		}
	}
}

// withIntercept is withLevels for the selected levels, whose own squares are their products with ones.
func (c *Columns) withIntercept() []float64 {
	a, x := c.matrix, &c.crosstab
	x.withIntercept = team.Regrow(a.team, x.withIntercept, a.Cols)
	for _, j := range c.which {
		if a.isCoded(j) {
			x.withIntercept[j] = x.At(j, j)
		}
	}
	return x.withIntercept
}

// withLevels takes a fetched column.
func (c *Columns) withLevels(j int, w []float64) []float64 {
	a, x := c.matrix, &c.crosstab
	if products, ok := x.withLevels[j]; ok {
		return products
	}
	if x.withLevels == nil {
		x.withLevels = map[int][]float64{}
		x.levels.Reset(a.team, a.source.forms.codes, 0)
		for level := range a.Cols {
			if a.isCoded(level) {
				x.levels.Add(level, a.source.forms.codes.Slot(level))
			}
		}
	}
	if len(x.spare) == 0 {
		x.spare = append(x.spare, team.Take[float64](a.team, a.Cols))
	}
	products, weighted := x.spare[len(x.spare)-1], c.scratch()
	x.withLevels[j], x.spare = products, x.spare[:len(x.spare)-1]
	kernel.Mul(weighted, Dense(a.Column(j), weighted), w)
	a.tiled.Dots([]*tiled.Term{&x.levels}, weighted, products)
	return products
}
