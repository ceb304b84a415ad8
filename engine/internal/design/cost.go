package design

import (
	"math"
	"slices"

	"github.com/twometric/twometric/engine/internal/kernel"
	"github.com/twometric/twometric/engine/internal/scratch"
	"github.com/twometric/twometric/engine/internal/sparse"
	"github.com/twometric/twometric/engine/internal/tiled"
)

// Rough costs, for choosing between strategies. They ignore the number of
// threads, so that the choices do not depend on the machine's load. An estimate
// reads no entry and fetches no column.
const (
	DenseEntrySeconds  = 0.2e-9
	sparseEntrySeconds = 0.45e-9
	sparseLineSeconds  = 4e-9
)

// GramFlopSeconds is the cost of a flop in a dense Gram matrix, which unlike a
// pass is bound by the processor's vector width.
var GramFlopSeconds = map[kernel.Variant]float64{kernel.Go: 1 / 10e9, kernel.NEON: 1 / 30e9, kernel.AVX2: 1 / 60e9, kernel.AVX512: 1 / 100e9}[slices.Max(kernel.Variants())]

// Count is the number of entries that column j has, or will have once fetched.
func (a *Matrix) Count(j int) int {
	if a.counts == nil {
		return a.Rows
	}
	return int(a.counts[j])
}

// storedCount is that of a sparse source's column.
func (a *Matrix) storedCount(j int) int {
	if a.source.ByRows {
		return int(a.store.counts[j])
	}
	return a.source.Start[j+1] - a.source.Start[j]
}

// PassSeconds estimates the time of MulTrans.
func (a *Matrix) PassSeconds() float64 {
	if a.IsSparse() && a.source.forms.codes != nil {
		return a.ColumnsSeconds(Sequence(a.Cols))
	}
	_, n := a.source.Dims()
	return min(a.source.PassSeconds(), a.repeatedSeconds(n, a.Size()))
}

// repeatedSeconds estimates the time of a pass over some columns that are read often, and so from tiles if those pay.
func (a *Matrix) repeatedSeconds(lines, entries int) float64 {
	// Tiles also hold some columns that are not wanted, and have to be cut.
	const overhead = 1.2
	if !a.IsSparse() || a.source.forms.bytes == 0 {
		return a.source.streamSeconds(lines, entries)
	}
	size := tiled.Size{Entries: entries, Runs: min(entries, lines*a.source.forms.windows.Count)}
	return min(listSeconds(lines, entries), overhead*size.Seconds()+2*slotSeconds*float64(lines))
}

// PassSeconds estimates the time of reading every entry.
func (s *Source) PassSeconds() float64 { return s.streamSeconds(s.Count, len(s.Value)) }

// ColumnsSeconds estimates the time of Dots or Combine on those columns.
func (a *Matrix) ColumnsSeconds(which []int) float64 {
	if !a.IsSparse() {
		return a.source.streamSeconds(len(which), (len(which)+1)*a.Rows)
	}
	var coded, full, rest int
	codes := a.source.forms.codes
	for _, j := range which {
		switch entries := a.Count(j); {
		case entries == a.Rows:
			full += entries
		case codes.Slot(j) > 0:
			coded += entries
		default:
			rest += entries
		}
	}
	seconds := tiled.FullSeconds(full + a.Rows)
	if coded > 0 && codes.AreWorth(coded) {
		return seconds + codes.Seconds() + a.repeatedSeconds(min(rest, len(which)), rest)
	}
	return seconds + a.repeatedSeconds(len(which), coded+rest)
}

// GramSeconds estimates the time of Gram on those columns, from one row on.
func (a *Matrix) GramSeconds(which []int, from int) float64 {
	k := len(which)
	switch {
	case k == from:
		return 0
	case !a.IsSparse():
		return float64(a.Rows)*float64(k*k-from*from)*GramFlopSeconds + a.ColumnsSeconds(which)
	}
	counts, rest := a.crosstabSeconds(&a.uncounted, which, from)
	if from > 0 && !math.IsInf(counts, 1) { // The earlier rows have probably paid for them.
		counts = 0
	}
	return min(counts+rest, a.listGramSeconds(which, from))
}

func (a *Matrix) listGramSeconds(which []int, from int) float64 {
	a.entries = scratch.Resize(a.entries, len(which))
	for i, j := range which {
		a.entries[i] = a.Count(j)
	}
	return sparse.GramSeconds(a.entries, a.Rows, from)
}

func (s *Source) streamSeconds(lines, entries int) float64 {
	if s.IsSparse() {
		return listSeconds(lines, entries)
	}
	return float64(entries) * DenseEntrySeconds
}

// listSeconds estimates the time of a pass over sparse lines as they are stored.
func listSeconds(lines, entries int) float64 {
	return float64(entries)*sparseEntrySeconds + float64(lines)*sparseLineSeconds
}
