package design

import (
	"slices"

	"github.com/twometric/twometric/engine/internal/sparse"
	"github.com/twometric/twometric/engine/internal/team"
)

// Lines returns the lines of the source.
func (a *Matrix) Lines() sparse.Lines { return a.source.Lines }

// LongestRow bounds the entries in a row of a sparse matrix. The first call counts them.
func (a *Matrix) LongestRow() int {
	s, source := a.store, &a.source
	s.countRows.Do(func() {
		if !source.ByRows {
			s.longestRow = int(slices.Max(a.sparse.CrossCounts(source.Lines)))
			return
		}
		for i := range source.Count {
			s.longestRow = max(s.longestRow, source.Start[i+1]-source.Start[i])
		}
	})
	return s.longestRow + len(a.centred) + 1
}

// A Band is the envelope of AᵀA for a sparse A, without the full rows that an
// intercept and centring make.
type Band struct {
	sparse.Envelope
	matrix *Matrix
	widths []int32 // of its rows, if A's own rows are all there is to A
}

// Band measures it, and fetches no column. It returns nil if its Squares exceed most.
func (a *Matrix) Band(most float64) *Band {
	b := &Band{matrix: a}
	if a.source.ByRows {
		b.widths = team.Make[int32](a.team, a.source.Length)
		b.Envelope = sparse.EnvelopeOfRows(a.source.Lines, b.widths, most)
	} else {
		b.Envelope = sparse.EnvelopeOfColumns(a.team, a.source.Lines, most)
	}
	if b.Squares > most {
		return nil
	}
	return b
}

// IsInRows reports whether Normal may be called.
func (b *Band) IsInRows() bool { return b.widths != nil && !b.matrix.intercept }

// Normal is [sparse.BandNormal].
func (b *Band) Normal(w []float64, graph *sparse.Lines, diagonal []float64) bool {
	return sparse.BandNormal(b.matrix.team, b.matrix.source.Lines, w, b.widths, graph, diagonal)
}
