package tiled

import (
	"slices"

	"github.com/twometric/twometric/engine/internal/kernel"
)

const (
	fullEntrySeconds = 0.15e-9
	// fullStreams is about as many columns as hardware prefetchers follow well.
	fullStreams = 8
)

// Full is columns with an entry in every row, such as a table's numbers. Column k has slot k.
type Full struct {
	slotsOnly
	Columns [][]float64
}

// FullSeconds is Seconds for so many entries.
func FullSeconds(entries int) float64 { return fullEntrySeconds * float64(entries) }

// Seconds implements Block.
func (f *Full) Seconds() float64 { return FullSeconds(len(f.Columns) * len(f.Columns[0])) }

func (f *Full) size() int      { return len(f.Columns) }
func (f *Full) isBinary() bool { return false }

func (f *Full) streams(w window, first int) kernel.Rows {
	some := f.Columns[first:min(first+fullStreams, len(f.Columns))]
	whole := kernel.List(some, w.bottom)
	return whole.Slice(0, len(some), w.top, w.bottom)
}

func (f *Full) addImage(w window, v, image []float64) {
	for first := 0; first < len(f.Columns); first += fullStreams {
		columns := f.streams(w, first)
		columns.AddCombination(v[first:], image)
	}
}

func (f *Full) addDots(w window, power kernel.Power, r, sums []float64) {
	var unwanted [2][fullStreams]float64
	for first := 0; first < len(f.Columns); first += fullStreams {
		if columns := f.streams(w, first); power == kernel.Squared {
			columns.AddRowMoments(r, r, unwanted[0][:], unwanted[1][:], sums[first:])
		} else {
			columns.AddDots(r, sums[first:])
		}
	}
}

// Ones is an intercept's column, in slot 0. It reads no memory.
type Ones struct {
	slotsOnly
	Rows int
}

// Seconds implements Block.
func (o *Ones) Seconds() float64 { return FullSeconds(o.Rows) }

func (*Ones) size() int      { return 1 }
func (*Ones) isBinary() bool { return true }

func (*Ones) addImage(_ window, v, image []float64) {
	for part := range slices.Chunk(image, len(someOnes)) {
		kernel.Axpy(v[0], someOnes[:len(part)], part)
	}
}

func (*Ones) addDots(_ window, _ kernel.Power, r, sums []float64) { sums[0] += kernel.Sum(r) }

var someOnes = slices.Repeat([]float64{1}, 512)
