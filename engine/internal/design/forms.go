package design

import (
	"math"
	"sync"

	"github.com/twometric/twometric/engine/internal/sparse"
	"github.com/twometric/twometric/engine/internal/team"
	"github.com/twometric/twometric/engine/internal/tiled"
)

// forms are the copies of a sparse source that make its products faster. All fits to that source share them.
type forms struct {
	team    *team.Team
	windows tiled.Windows
	// bytes is the most memory for them, and also for each fit's own tiles.
	bytes float64
	// codes is nil without categories.
	codes *tiled.Codes

	cutOnce sync.Once
	whole   tiling
}

// A tiling is some columns in tiles.
type tiling struct {
	*tiled.Tiles
	// slots has 1 + the slot of each column, or 0. It is nil for tiles of rows, in which column j has slot j.
	slots []int32
}

func (t *tiling) slot(j int) int32 {
	if t.slots == nil {
		return int32(j)
	}
	return t.slots[j] - 1
}

func (t *tiling) add(threads *team.Team, which []int, columns []sparse.Vector) {
	first := t.Append(threads, columns)
	for k, j := range which {
		t.slots[j] = int32(1 + first + k)
	}
}

// WithForms returns a source that keeps its categories as codes, and that is cut into tiles once enough
// products have shown that to pay. These take at most so many bytes of t's memory, and each fit as many of its own.
func (s Source) WithForms(t *team.Team, bytes float64) Source {
	if !s.IsSparse() {
		return s
	}
	rows, cols := s.Dims()
	s.forms = &forms{team: t, windows: tiled.NewWindows(rows, cols, len(s.Value), t.Size()), bytes: bytes}
	if !s.IsSymmetric && tiled.CodesBytes(len(s.Value), cols) <= bytes {
		s.forms.codes = tiled.NewCodes(t, tiled.Matrix{Lines: s.Lines, ByRows: s.ByRows})
	}
	return s
}

// FormsBytes is the memory for WithForms that a matrix with that shape can make use of.
func FormsBytes(rows, cols, entries int) float64 {
	return max(tiled.MostBytes(rows, cols, entries), tiled.CodesBytes(entries, cols))
}

// tiles is a Matrix's record of the tiles that it reads. It cuts some once the products without them have
// lost as much time as cutting takes, which at worst doubles that cost. Forks have their own.
type tiles struct {
	// whole is that of the forms, once this Matrix has had a use for it. own has the columns that it has used most.
	whole, own tiling
	// version counts their changes.
	version int
	// bytes is the most memory for own, which it takes from memory. rewind frees that.
	bytes  float64
	memory *team.Team
	rewind func()

	// wholePasses counts the products that read nearly all the source without tiles.
	wholePasses float64
	// wholeSeconds and wholePrice are 0 until priceWhole has been asked.
	wholeSeconds, wholePrice float64
	// lost is the time that each remedy would have saved since it was last taken.
	lost [remedies]float64
}

type remedy int

const (
	// appending adds the selected columns that the own tiles lack, and recutting replaces those by the selection's.
	appending remedy = iota
	recutting
	remedies
)

// cutsByRows reports whether the whole tiles are made of rows, which spares a transposition. Rows also suit a
// symmetric matrix, since its products all combine columns.
func (a *Matrix) cutsByRows() bool {
	return (a.source.ByRows || a.source.IsSymmetric) && a.source.forms.codes == nil
}

// isInWhole reports whether whole tiles that are made of columns have column j.
func (a *Matrix) isInWhole(j int) bool {
	return a.storedCount(j) < a.Rows && a.source.forms.codes.Slot(j) == 0
}

// noteWholePasses counts products that took so long each, and takes up the whole tiles if those are due.
func (a *Matrix) noteWholePasses(passes, seconds float64) {
	t, f := &a.tiles, a.source.forms
	if t.wholePasses += passes; t.whole.Tiles != nil || f.bytes == 0 {
		return
	}
	// Measuring the lines costs a pass, so it waits until even the best of tiles would have paid.
	best := tiled.Size{Entries: len(a.source.Value), Runs: min(a.source.Count, len(a.source.Value))}
	if f.codes == nil && t.wholePasses*(seconds-best.Seconds()) < best.CutSeconds() {
		return
	}
	if t.wholeSeconds == 0 {
		t.wholeSeconds, t.wholePrice = a.priceWhole()
	}
	if t.wholePasses*(seconds-t.wholeSeconds) >= t.wholePrice {
		f.cutOnce.Do(a.cutWhole)
		t.whole, t.version = f.whole, t.version+1
	}
}

// priceWhole estimates the time of a pass with the whole tiles, and that of cutting them, which is +Inf if they do not fit.
func (a *Matrix) priceWhole() (seconds, price float64) {
	// Rough costs: of listing a column, and of copying an entry out of its row.
	const columnSeconds, extractSeconds = 20e-9, 3e-9
	source, f := &a.source, a.source.forms
	_, n := source.Dims()
	var size tiled.Size
	reach := func(k int, windows tiled.Windows) int {
		return windows.Reach(source.Index[source.Start[k]:source.Start[k+1]])
	}
	if a.cutsByRows() {
		ranges := tiled.RangesOfColumns(n)
		for i := range a.Rows {
			size.Add(source.Start[i+1]-source.Start[i], reach(i, ranges))
		}
	}
	for j := 0; j < n && !a.cutsByRows(); j++ {
		entries := a.storedCount(j)
		switch {
		case f.codes.Slot(j) > 0:
			continue
		case entries == a.Rows:
			seconds += tiled.FullSeconds(entries)
		case source.ByRows:
			size.Add(entries, f.windows.Count)
		default:
			size.Add(entries, reach(j, f.windows))
		}
		if price += columnSeconds; source.ByRows {
			price += 2*columnSeconds + extractSeconds*float64(entries)
		}
	}
	if f.codes != nil {
		seconds += f.codes.Seconds()
	}
	if size.Bytes() > f.bytes {
		price = math.Inf(1)
	}
	return seconds + size.Seconds() + float64(n)*slotSeconds, price + size.CutSeconds()
}

// slotSeconds is the cost of moving one column's number to or from its slot.
const slotSeconds = 0.7e-9

func (a *Matrix) cutWhole() {
	f := a.source.forms
	if a.cutsByRows() {
		f.whole.Tiles = tiled.TilesOfRows(f.team, f.windows, a.source.Lines)
		return
	}
	_, n := a.source.Dims()
	var which []int
	for j := range n {
		if a.isInWhole(j) {
			which = append(which, j)
		}
	}
	f.whole = tiling{tiled.NewTiles(f.windows), team.Make[int32](f.team, n)}
	f.whole.add(f.team, which, a.asSent(which))
}

// asSent returns columns without their centring, and copies none that has been fetched.
func (a *Matrix) asSent(which []int) []sparse.Vector {
	if !a.source.ByRows || a.store.mean != nil {
		return a.read(which)
	}
	a.Fetch(which)
	return a.appendColumns(nil, which)
}

// cutOwn takes a remedy for those columns.
func (a *Matrix) cutOwn(r remedy, which []int) {
	t := &a.tiles
	if t.memory == nil {
		t.memory, t.rewind = a.team.Reusable()
	}
	if t.own.Tiles == nil || r == recutting {
		t.rewind()
		t.own = tiling{tiled.NewTiles(a.source.forms.windows), team.Refill(a.team, t.own.slots, a.Cols, 0)}
	}
	var missing []int
	for _, j := range which {
		if t.own.slots[j] == 0 {
			missing = append(missing, j)
		}
	}
	a.Fetch(missing)
	t.own.add(t.memory, missing, a.appendColumns(nil, missing))
	t.version, t.lost = t.version+1, [remedies]float64{}
}
