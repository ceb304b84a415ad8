package tiled

import (
	"slices"

	"github.com/twometric/twometric/engine/internal/kernel"
	"github.com/twometric/twometric/engine/internal/scratch"
	"github.com/twometric/twometric/engine/internal/sparse"
	"github.com/twometric/twometric/engine/internal/team"
)

const (
	lanes = kernel.SliceLanes
	// longestRun cuts a long line into runs that fill slices by themselves. Longer ones would leave more entries loose.
	longestRun = 48
)

// A tile is the entries of some lines whose indices lie in one range, counted from its start.
type tile struct {
	kernel.Slices
	// loose are the few entries that fill no slice. Padding in their place would need a value, even among ones.
	loose []entry
	// start is that of the range.
	start int
}

type entry struct {
	line, index int32
	value       float64
}

func (t *tile) addDots(power kernel.Power, v, out []float64) {
	t.AddDots(power, v, out)
	for _, e := range t.loose {
		out[e.line] += e.raised(power) * v[e.index]
	}
}

func (t *tile) addCombination(power kernel.Power, v, out []float64) {
	t.AddCombination(power, v, out)
	for _, e := range t.loose {
		out[e.index] += e.raised(power) * v[e.line]
	}
}

func (e entry) raised(power kernel.Power) float64 {
	if power == kernel.Squared {
		return e.value * e.value
	}
	return e.value
}

// A run is consecutive entries of a line, all in one range.
type run struct {
	line, from int32
	// key sorts runs by their range, and then the longest first.
	key int32
}

func (r run) length() int { return longestRun - int(r.key%longestRun) }

// A cutter makes tiles of lines whose indices are cut into ranges. It keeps only scratch memory between calls.
type cutter struct {
	team   *team.Team
	ranges Windows
	lines  []sparse.Vector

	runs, sorted []run
	ends         []int32 // of each key in sorted
	loose        []entry
}

// cut returns a tile for each range that the lines reach. They are numbered from first.
func (c *cutter) cut(lines []sparse.Vector, first int) (tiles []tile) {
	c.lines = lines
	c.listRuns()
	c.sortRuns()
	isBinary := !slices.ContainsFunc(lines, func(line sparse.Vector) bool { return !areOnes(line.Value) })
	from := int32(0)
	for k := range c.ranges.Count {
		if to := c.ends[(k+1)*longestRun-1]; to > from {
			tiles, from = append(tiles, c.fill(c.sorted[from:to], c.ranges.at(k), int32(first), isBinary)), to
		}
	}
	return tiles
}

func areOnes(values []float64) bool {
	return !slices.ContainsFunc(values, func(v float64) bool { return v != 1 })
}

func (c *cutter) listRuns() {
	height, runs := uint32(c.ranges.Height), c.runs[:0]
	for k := range c.lines {
		index := c.lines[k].Index
		for from := 0; from < len(index); {
			number := uint32(index[from]) / height
			length := countBelow(index[from:min(from+longestRun, len(index))], (number+1)*height)
			runs = append(runs, run{int32(k), int32(from), int32(int(number+1)*longestRun - length)})
			from += length
		}
	}
	c.runs = runs
}

// countBelow counts the ascending indices below a limit, which the first is. It bisects without a branch.
func countBelow(index []int32, limit uint32) int {
	if uint32(index[len(index)-1]) < limit {
		return len(index)
	}
	last := 0
	for left := len(index); left > 1; left -= left / 2 {
		last += left / 2 & int((int64(index[last+left/2])-int64(limit))>>63)
	}
	return last + 1
}

func (c *cutter) sortRuns() {
	c.ends, c.sorted = scratch.Zeroed(c.ends, c.ranges.Count*longestRun+1), scratch.Resize(c.sorted, len(c.runs))
	for _, r := range c.runs {
		c.ends[r.key+1]++
	}
	for key := range len(c.ends) - 1 {
		c.ends[key+1] += c.ends[key]
	}
	for _, r := range c.runs { // The starts serve as cursors, and end up as the ends.
		c.sorted[c.ends[r.key]] = r
		c.ends[r.key]++
	}
}

// fill makes each slice as deep as its shortest run. The runs are sorted, so the longer ones leave few entries loose.
func (c *cutter) fill(runs []run, within window, first int32, isBinary bool) tile {
	count, entries := len(runs)/lanes, 0
	t := tile{start: within.top, Slices: kernel.Slices{Lines: int(first) + len(c.lines), Length: within.bottom - within.top}}
	t.Depth, t.Line = team.Take[uint16](c.team, count), team.Take[int32](c.team, count*lanes)
	for slice := range count {
		t.Depth[slice] = uint16(runs[(slice+1)*lanes-1].length())
		entries += lanes * int(t.Depth[slice])
	}
	if t.Index = team.Take[uint16](c.team, entries); !isBinary {
		t.Value = team.Take[float64](c.team, entries)
	}
	c.loose = c.loose[:0]
	at, top := 0, int32(within.top)
	for k, r := range runs {
		line, depth := &c.lines[r.line], 0
		index, value := line.Index[r.from:][:r.length()], line.Value[r.from:]
		if k < len(t.Line) {
			t.Line[k], depth = first+r.line, int(t.Depth[k/lanes])
			fillLane(&t.Slices, at+k%lanes, index[:depth], value, top)
		}
		for e := depth; e < len(index); e++ {
			c.loose = append(c.loose, entry{first + r.line, index[e] - top, value[e]})
		}
		if k%lanes == lanes-1 {
			at += lanes * depth
		}
	}
	t.loose = team.Take[entry](c.team, len(c.loose))
	copy(t.loose, c.loose)
	return t
}

func fillLane(a *kernel.Slices, at int, index []int32, value []float64, top int32) {
	indices := a.Index[at:]
	if a.Value == nil {
		for e, i := range index {
			indices[e*lanes] = uint16(i - top)
		}
		return
	}
	values, value := a.Value[at:][:len(indices)], value[:len(index)]
	for e, i := range index {
		indices[e*lanes], values[e*lanes] = uint16(i-top), value[e]
	}
}
