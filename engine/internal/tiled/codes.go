package tiled

import (
	"slices"
	"sync"

	"github.com/twometric/twometric/engine/internal/kernel"
	"github.com/twometric/twometric/engine/internal/team"
)

const (
	// rowsPerCode keeps the work on a group's table a small share of that on its rows.
	rowsPerCode = 32
	// mostGroupCodes keeps a few tables in the first-level cache, and all together have at most mostCodes.
	mostGroupCodes, mostCodes = 2048, 1 << 16
	// leastCodedShare of the entries repay the passes that look for categories.
	leastCodedShare = 0.25
	// leastRows leave room for tables in which categories are joined.
	leastRows = 1024
	// leastLevelEntries, on average, repay a place in a table.
	leastLevelEntries = 8
	// callCodes keeps kernel calls short, since assembly cannot be preempted.
	callCodes = 1 << 16

	codeSeconds, tableSeconds = 0.25e-9, 1e-9
)

// Codes is the columns of categories. Several categories share one 16-bit code in each row, and a product
// looks it up in a table of their summed coefficients. So a row costs less than it has entries (Elgohary
// and others, "Compressed linear algebra for large-scale machine learning").
//
// Its vectors hold the tables of all groups, the copies of common codes, and then the slots.
type Codes struct {
	team   *team.Team
	source Matrix
	groups []group
	// codes has a slice for each eight rows, as deep as there are groups. A code includes the start of its table.
	codes []uint16
	depth []uint16 // enough for one call
	// common lists the codes whose copies follow the tables.
	common []int
	// tables and levels are the lengths of the two parts of a vector.
	tables, levels int
	slots, counts  []int32 // by column

	pairs     *pairing
	pairsOnce sync.Once // for its codes
}

// NewCodes finds the categories of a matrix, and keeps them in t's memory. It returns nil if too few
// entries belong to any.
func NewCodes(t *team.Team, a Matrix) *Codes {
	rows, columns := a.Dims()
	if rows < leastRows || len(a.Value) < leastLevelEntries*columns || a.shareOfOnes() < leastCodedShare {
		return nil
	}
	// Even a group of flags that are rarer than this would have less than one entry in a row.
	const leastShareOfRows = 1.0 / 12
	c, entries := &Codes{team: t, source: a}, 0
	survey := a.survey(t)
	common := slices.DeleteFunc(findCategories(survey), func(c category) bool { return float64(c.entries) < leastShareOfRows*float64(rows) })
	for _, g := range groupsOf(common, min(rows/rowsPerCode, mostGroupCodes)) {
		if g.seconds(rows) <= float64(g.entries)*entrySeconds*lenience && c.tables+g.size <= mostCodes {
			c.groups, c.tables, c.levels, entries = append(c.groups, g), c.tables+g.size, c.levels+g.levels(), entries+g.entries
		}
	}
	if float64(entries) < leastCodedShare*float64(len(a.Value)) {
		return nil
	}
	c.encode(rows)
	c.spreadCommonCodes()
	c.placeSlots(columns)
	c.counts = team.Take[int32](t, columns)
	for j, column := range survey {
		c.counts[j] = column.entries
	}
	c.pairs = c.newPairing()
	return c
}

// lenience allows a group to be so much slower than tiles, which would have to be cut first.
const lenience = 1.5

func (g *group) seconds(rows int) float64 {
	return float64(rows)*codeSeconds + float64(g.size)*tableSeconds
}

func (c *Codes) placeSlots(columns int) {
	c.slots = team.Make[int32](c.team, columns)
	slot := int32(c.tables)
	for _, g := range c.groups {
		for _, category := range g.categories {
			for j := category.from; j < category.to; j, slot = j+1, slot+1 {
				c.slots[j] = slot
			}
		}
	}
}

func (c *Codes) encode(rows int) {
	var empty []uint16
	start := 0
	for _, g := range c.groups {
		empty, start = append(empty, slices.Repeat([]uint16{uint16(start)}, lanes)...), start+g.size
	}
	c.codes = team.Take[uint16](c.team, kernel.RoundUp(rows, lanes)*len(c.groups))
	for slice := range slices.Chunk(c.codes, len(empty)) {
		copy(slice, empty)
	}
	c.source.encode(c.team, c.groups, layout{lanes, len(c.groups)}, c.codes)
	c.depth = slices.Repeat([]uint16{uint16(len(c.groups))}, kernel.CeilDiv(callCodes, len(empty)))
}

// spreadCommonCodes gives each code that many rows have a copy for every lane. Otherwise each addition to
// its sum would have to wait for the last.
func (c *Codes) spreadCommonCodes() {
	const sampledSlices, commonShare = 128, 1.0 / 12
	stride, counts := lanes*len(c.groups), make([]int, c.tables)
	for s := range sampledSlices {
		for _, code := range c.codes[s*(len(c.codes)/stride)/sampledSlices*stride:][:stride] {
			counts[code]++
		}
	}
	copies := make([][lanes]uint16, c.tables)
	for code, count := range counts {
		for lane := range lanes {
			copies[code][lane] = uint16(code)
		}
		if float64(count) < commonShare*sampledSlices*lanes || c.tables+lanes > mostCodes {
			continue
		}
		for lane := range lanes {
			copies[code][lane] = uint16(c.tables + lane)
		}
		c.common, c.tables = append(c.common, code), c.tables+lanes
	}
	for k := 0; k < len(c.codes) && len(c.common) > 0; k++ {
		c.codes[k] = copies[c.codes[k]][k%lanes]
	}
}

// copiesOf is the part of a vector that stands for common code k.
func (c *Codes) copiesOf(vector []float64, k int) []float64 {
	return vector[c.tables-(len(c.common)-k)*lanes:][:lanes]
}

// CodesBytes bounds the memory of the codes of a matrix with so many entries and columns.
func CodesBytes(entries, columns int) float64 { return 6*float64(entries) + 48*float64(columns) }

// AreWorth reports whether they beat tiles for a selection with so many of their entries.
func (c *Codes) AreWorth(entries int) bool {
	return c.Seconds() <= lenience*entrySeconds*float64(entries)
}

// Slot is that of column j, or 0 if it belongs to no category. c may be nil.
func (c *Codes) Slot(j int) int32 {
	if c == nil || j >= len(c.slots) {
		return 0
	}
	return c.slots[j]
}

// Counts returns the number of entries in each column of the matrix, or nil if c is.
func (c *Codes) Counts() []int32 {
	if c == nil {
		return nil
	}
	return c.counts
}

// AreOneCategory reports whether the columns from one up to another are known to be. c may be nil.
func (c *Codes) AreOneCategory(from, to int) bool {
	return c != nil && slices.ContainsFunc(c.groups, func(g group) bool {
		return slices.ContainsFunc(g.categories, func(k category) bool { return k.from <= from && to <= k.to })
	})
}

// Seconds implements Block.
func (c *Codes) Seconds() float64 {
	return float64(len(c.codes))*codeSeconds + float64(c.tables)*tableSeconds
}

func (c *Codes) size() int      { return c.tables + c.levels }
func (c *Codes) isBinary() bool { return true }

func (c *Codes) eachGroup(vector []float64, do func(g *group, table, byLevel []float64)) {
	tables, levels := vector[:c.tables], vector[c.tables:]
	for k := range c.groups {
		g := &c.groups[k]
		do(g, tables, levels)
		tables, levels = tables[g.size:], levels[g.levels():]
	}
}

func (c *Codes) expand(v []float64) {
	c.eachGroup(v, func(g *group, table, byLevel []float64) { g.expand(byLevel, table) })
	for k, code := range c.common {
		for lane := range lanes {
			c.copiesOf(v, k)[lane] = v[code]
		}
	}
}

func (c *Codes) collapse(sums []float64) {
	for k, code := range c.common {
		sums[code] = kernel.Sum(c.copiesOf(sums, k))
	}
	c.eachGroup(sums, (*group).collapse)
}

func (c *Codes) addImage(w window, v, image []float64) {
	c.eachCall(w, func(a *kernel.Slices, top int) { a.AddDots(kernel.Plain, v, image[top:]) }, func(i int, code uint16) { image[i] += v[code] })
}

func (c *Codes) addDots(w window, _ kernel.Power, r, sums []float64) {
	c.eachCall(w, func(a *kernel.Slices, top int) { a.AddCombination(kernel.Plain, r[top:], sums) }, func(i int, code uint16) { sums[code] += r[i] })
}

// eachCall visits a window's whole slices, and then each code of the rows that are left. It counts rows from the window's top.
func (c *Codes) eachCall(w window, whole func(a *kernel.Slices, top int), single func(i int, code uint16)) {
	groups, height := len(c.groups), w.bottom-w.top
	codes, top := c.codes[w.top*groups:], 0
	for top+lanes <= height {
		count := min((height-top)/lanes, len(c.depth))
		whole(&kernel.Slices{Depth: c.depth[:count], Index: codes[top*groups:], Lines: count * lanes, Length: c.tables}, top)
		top += count * lanes
	}
	for i := top; i < height; i++ {
		for g := range groups {
			single(i, codes[top*groups+g*lanes+i-top])
		}
	}
}
