package tiled

import (
	"math"

	"github.com/twometric/twometric/engine/internal/kernel"
	"github.com/twometric/twometric/engine/internal/scratch"
	"github.com/twometric/twometric/engine/internal/team"
)

const (
	// mostPairedCodes keeps the table of two groups in the first-level cache.
	mostPairedCodes = 64
	// Rough costs: of a row in one table, and of a table's cell.
	pairRowSeconds, pairCellSeconds = 0.6e-9, 4e-9
)

// A pairing is the categories in groups so small that two have a table together. Counting the rows in
// such tables gives the Gram matrix, for one addition in each row and pair of groups.
type pairing struct {
	groups []group
	// starts has the number of each group's first level, and then that of all levels.
	starts []int
	// By column: its level, and 1 + its group or 0.
	level, group []int32
	// rowStarts has where each level's row of a Crosstab begins, and then their end. The row has
	// the levels of all earlier categories, and then its own.
	rowStarts []int
	// isTooLarge means that a Crosstab would take more memory than the rows' entries do.
	isTooLarge bool
	// codes has those of each group in turn, once a Crosstab has needed them.
	codes []uint16
}

func (c *Codes) newPairing() *pairing {
	rows, columns := c.source.Dims()
	var categories []category
	for _, g := range c.groups {
		categories = append(categories, g.categories...)
	}
	p := &pairing{starts: []int{0}, level: make([]int32, columns), group: make([]int32, columns), rowStarts: []int{0}}
	p.groups = groupsOf(categories, min(int(math.Sqrt(float64(rows)/8)), mostPairedCodes))
	for k, g := range p.groups {
		level := p.starts[k]
		for _, category := range g.categories {
			width := level + 1
			for j := category.from; j < category.to; j, level = j+1, level+1 {
				p.level[j], p.group[j], p.rowStarts = int32(level), int32(k+1), append(p.rowStarts, p.rowStarts[level]+width)
			}
		}
		p.starts = append(p.starts, level)
	}
	p.isTooLarge = p.rowStarts[len(p.rowStarts)-1] > len(c.source.Value)/2
	return p
}

// A Crosstab is the Gram matrix of the columns of some Codes: the weight of the rows that have any two levels.
// It counts each pair of groups when that is first needed. Its zero value has counted none.
type Crosstab struct {
	pairs   *pairing
	entries []float64
	// isCounted is by pair, and empty if none is.
	isCounted []bool
	tables    [][]float64 // by thread
	lacking   []pair
	isMet     []bool // by group
}

// A pair is two groups, of which the second is no later.
type pair struct{ later, earlier int }

func (p pair) number() int { return p.later*(p.later+1)/2 + p.earlier }

// Forget makes it ready for other weights.
func (x *Crosstab) Forget() { x.isCounted = x.isCounted[:0] }

// Seconds estimates the time of Cover on one thread. It is +Inf if that must not be called.
func (x *Crosstab) Seconds(c *Codes, which []int) (seconds float64) {
	p := c.pairs
	if p.isTooLarge {
		return math.Inf(1)
	}
	rows, _ := c.source.Dims()
	x.listLacking(p, which)
	for _, pair := range x.lacking {
		cells := p.groups[pair.later].size
		if pair.earlier < pair.later {
			cells *= p.groups[pair.earlier].size
		}
		seconds += float64(rows)*pairRowSeconds + float64(cells)*pairCellSeconds
	}
	return seconds
}

func (x *Crosstab) listLacking(p *pairing, which []int) {
	x.isMet, x.lacking = scratch.Zeroed(x.isMet, len(p.groups)+1), x.lacking[:0]
	for _, j := range which {
		if j < len(p.group) {
			x.isMet[p.group[j]] = true
		}
	}
	for k, isMet := range x.isMet[1:] {
		for l := 0; l <= k && isMet; l++ {
			if both := (pair{k, l}); x.isMet[1+l] && (len(x.isCounted) == 0 || !x.isCounted[both.number()]) {
				x.lacking = append(x.lacking, both)
			}
		}
	}
}

// Cover counts what the coded ones among some columns need, in t's memory. The weights w must be the same
// until Forget. If t is stopped it returns early.
func (x *Crosstab) Cover(t *team.Team, c *Codes, w []float64, which []int) {
	p, parts := c.pairs, t.Parts(int(min(x.Seconds(c, which), 1)*workPerSecond))
	c.encodePairs()
	if len(x.isCounted) == 0 {
		x.pairs, x.entries = p, team.Refill(t, x.entries, p.rowStarts[len(p.rowStarts)-1], 0)
		x.isCounted = scratch.Zeroed(x.isCounted, pair{len(p.groups), 0}.number())
	}
	for len(x.tables) < parts {
		x.tables = append(x.tables, nil)
	}
	t.Run(parts, func(part int) {
		for k := part; k < len(x.lacking) && !t.Stopped(); k += parts {
			x.countPair(x.lacking[k].later, x.lacking[k].earlier, w, &x.tables[part])
			x.isCounted[x.lacking[k].number()] = true
		}
	})
}

func (c *Codes) encodePairs() {
	c.pairsOnce.Do(func() {
		rows, _ := c.source.Dims()
		stride := kernel.RoundUp(rows, lanes)
		c.pairs.codes = team.Make[uint16](c.team, stride*len(c.pairs.groups))
		c.source.encode(c.team, c.pairs.groups, layout{stride, 1}, c.pairs.codes)
	})
}

func (p *pairing) codesOf(k int) []uint16 { return p.codes[k*len(p.codes)/len(p.groups):] }

// countPair adds the entries between the levels of group k and those of group l, which is no later.
func (x *Crosstab) countPair(k, l int, w []float64, buffer *[]float64) {
	p := x.pairs
	g, h := &p.groups[k], &p.groups[l]
	width := h.size
	if k == l {
		width = 1
	}
	*buffer = scratch.Zeroed(*buffer, g.size*width+h.levels())
	table, byLevel := (*buffer)[:g.size*width], (*buffer)[g.size*width:]
	var room [16]int
	if k == l {
		countCodes(table, p.codesOf(k), p.codesOf(k), 0, w)
		for code, weight := range table {
			x.addWithin(g.appendLevels(room[:0], p.starts[k], code), weight)
		}
		return
	}
	countCodes(table, p.codesOf(k), p.codesOf(l), width, w)
	for code := 1; code < g.size; code++ {
		h.collapse(table[code*width:], byLevel)
		for _, level := range g.appendLevels(room[:0], p.starts[k], code) {
			kernel.Axpy(1, byLevel, x.entries[p.rowStarts[level]+p.starts[l]:])
		}
	}
}

// countCodes is kept out of line so that its loop has the registers to itself.
//
//go:noinline
func countCodes(table []float64, high, low []uint16, width int, w []float64) {
	high, low = high[:len(w)], low[:len(w)]
	for i, weight := range w {
		table[int(high[i])*width+int(low[i])] += weight
	}
}

// addWithin adds the weight of the rows that have some ascending levels, all of one group.
func (x *Crosstab) addWithin(levels []int, weight float64) {
	for k, level := range levels {
		row := x.pairs.row(x.entries, level)
		for _, earlier := range levels[:k] {
			row[earlier] += weight
		}
		row[len(row)-1] += weight
	}
}

// appendLevels lists those that a code stands for, where the group's first has that number.
func (g *group) appendLevels(levels []int, first, code int) []int {
	for _, c := range g.categories {
		if digit := code % c.radix(); digit > 0 {
			levels = append(levels, first+digit-1)
		}
		first, code = first+c.to-c.from, code/c.radix()
	}
	return levels
}

func (p *pairing) row(entries []float64, level int) []float64 {
	return entries[p.rowStarts[level]:p.rowStarts[level+1]]
}

// At is the entry of two covered columns.
func (x *Crosstab) At(i, j int) float64 {
	p := x.pairs
	later, earlier := int(max(p.level[i], p.level[j])), int(min(p.level[i], p.level[j]))
	switch row := p.row(x.entries, later); {
	case i == j:
		return row[len(row)-1]
	case earlier < len(row)-1:
		return row[earlier]
	}
	return 0
}
