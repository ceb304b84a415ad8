package tiled

import (
	"slices"
	"sync/atomic"

	"github.com/twometric/twometric/engine/internal/kernel"
	"github.com/twometric/twometric/engine/internal/sparse"
	"github.com/twometric/twometric/engine/internal/team"
)

// Rough costs of an entry, a run and a tile, from BenchmarkProduct.
const (
	entrySeconds, runSeconds, tileSeconds          = 0.25e-9, 0.8e-9, 150e-9
	cutEntrySeconds, cutRunSeconds, cutTileSeconds = 1.2e-9, 12e-9, 2e-6
	entryBytes, runBytes, tileBytes                = 10, 4.25, 4096
)

// Lines are cut about tileEntries for each tile at a time, and never more than mostCut in all. That keeps
// the sorting in cache, and the kernel calls short.
const tileEntries, mostCut = 1 << 15, 1 << 20

// A Size is what the cost of some tiles depends on.
type Size struct{ Entries, Runs, Tiles int }

// Add counts a line with so many entries, which reaches so many windows.
func (s *Size) Add(entries, windows int) {
	s.Entries, s.Runs = s.Entries+entries, s.Runs+min(entries, windows)+entries/longestRun
	s.Tiles = max(s.Tiles, windows)
}

// Plus is the size of both.
func (s Size) Plus(other Size) Size {
	return Size{s.Entries + other.Entries, s.Runs + other.Runs, max(s.Tiles, other.Tiles)}
}

func (s Size) cost(entry, run, tile float64) float64 {
	return float64(s.Entries)*entry + float64(s.Runs)*run + float64(s.Tiles)*tile
}

// Seconds estimates the time of Combine or Dots.
func (s Size) Seconds() float64 { return s.cost(entrySeconds, runSeconds, tileSeconds) }

// CutSeconds estimates the time to make the tiles.
func (s Size) CutSeconds() float64 { return s.cost(cutEntrySeconds, cutRunSeconds, cutTileSeconds) }

// Bytes estimates their memory.
func (s Size) Bytes() float64 { return s.cost(entryBytes, runBytes, tileBytes) }

// MostBytes bounds those of all the tiles of a matrix with that shape, if they are faster than its lines.
func MostBytes(rows, columns, entries int) float64 {
	windows := NewWindows(rows, columns, entries, 1).Count
	runs := min(entries/2, max(rows*RangesOfColumns(columns).Count, 2*columns*windows)+entries/longestRun)
	return Size{entries, runs, 2*windows + entries/tileEntries}.Bytes()
}

// Tiles is any sparse columns. A product costs about half of what it does on compressed lines.
type Tiles struct {
	slotsOnly
	windows  Windows
	byWindow [][]tile
	// byRows means that the tiles' lines are rows. Otherwise they are columns.
	byRows  bool
	columns int
	total   Size
	valued  bool // Some entry is not 1.
}

// NewTiles returns none, for Append.
func NewTiles(windows Windows) *Tiles {
	return &Tiles{windows: windows, byWindow: make([][]tile, windows.Count)}
}

// Append copies columns to t's memory, and returns the first of their consecutive slots.
func (a *Tiles) Append(t *team.Team, columns []sparse.Vector) (first int) {
	var entries int
	first, starts := a.columns, []int{0}
	for k, column := range columns {
		if entries += len(column.Index); entries >= min(tileEntries*a.windows.Count, mostCut) || k == len(columns)-1 {
			starts, entries = append(starts, k+1), 0
		}
	}
	for _, tiles := range cutEach(t, len(starts)-1, a.windows, func(c *cutter, k int) []tile {
		return c.cut(columns[starts[k]:starts[k+1]], first+starts[k])
	}) {
		for _, made := range tiles {
			a.add(made.start/a.windows.Height, made)
		}
	}
	a.columns += len(columns)
	return first
}

// TilesOfRows copies a matrix that is stored by rows to t's memory. Column j has slot j.
func TilesOfRows(t *team.Team, windows Windows, rows sparse.Lines) *Tiles {
	a := NewTiles(windows)
	a.byRows, a.columns = true, rows.Length
	ranges := RangesOfColumns(rows.Length)
	for number, tiles := range cutEach(t, windows.Count, ranges, func(c *cutter, number int) (tiles []tile) {
		w, lines := windows.at(number), c.lines[:0]
		for i, first := w.top, w.top; i < w.bottom; i++ {
			if lines = append(lines, rows.Line(i)); rows.Start[i+1]-rows.Start[first] >= min(tileEntries*ranges.Count, mostCut) || i == w.bottom-1 {
				tiles, lines, first = append(tiles, c.cut(lines, first-w.top)...), lines[:0], i+1
			}
		}
		return tiles
	}) {
		for _, made := range tiles {
			a.add(number, made)
		}
	}
	return a
}

// RangesOfColumns is how TilesOfRows cuts each row.
func RangesOfColumns(columns int) Windows {
	return Windows{Rows: columns, Height: mostHeight, Count: kernel.CeilDiv(columns, mostHeight)}
}

// cutEach runs so many tasks on t's threads, each thread with a cutter of its own.
func cutEach(t *team.Team, tasks int, ranges Windows, task func(c *cutter, k int) []tile) [][]tile {
	var dealt atomic.Int64
	results := make([][]tile, tasks)
	t.Run(min(tasks, t.Parts(int(float64(tasks)*tileEntries*cutEntrySeconds*workPerSecond))), func(int) {
		c := &cutter{team: t, ranges: ranges}
		for k := int(dealt.Add(1)) - 1; k < tasks; k = int(dealt.Add(1)) - 1 {
			results[k] = task(c, k)
		}
	})
	return results
}

func (a *Tiles) add(window int, t tile) {
	a.byWindow[window] = append(a.byWindow[window], t)
	a.total = Size{a.total.Entries + len(t.Index) + len(t.loose), a.total.Runs + len(t.Line), a.total.Tiles + 1}
	a.valued = a.valued || t.Value != nil || slices.ContainsFunc(t.loose, func(e entry) bool { return e.value != 1 })
}

// Size is that of all its columns.
func (a *Tiles) Size() Size { return a.total }

// Seconds implements Block.
func (a *Tiles) Seconds() float64 { return a.total.Seconds() }

func (a *Tiles) size() int      { return a.columns }
func (a *Tiles) isBinary() bool { return !a.valued }

func (a *Tiles) addImage(w window, v, image []float64) {
	for k := range a.byWindow[w.number] {
		if t := &a.byWindow[w.number][k]; a.byRows {
			t.addDots(kernel.Plain, v[t.start:], image)
		} else {
			t.addCombination(kernel.Plain, v, image)
		}
	}
}

// addDots starts with the tiles that addImage read last, which are still in cache.
func (a *Tiles) addDots(w window, power kernel.Power, r, sums []float64) {
	for k := len(a.byWindow[w.number]) - 1; k >= 0; k-- {
		if t := &a.byWindow[w.number][k]; a.byRows {
			t.addCombination(power, r, sums[t.start:])
		} else {
			t.addDots(power, r, sums)
		}
	}
}
