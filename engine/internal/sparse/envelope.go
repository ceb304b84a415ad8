package sparse

import "github.com/twometric/twometric/engine/internal/team"

// An Envelope is the part of a symmetric matrix from each row's first entry to its
// diagonal. A Cholesky factor in the natural order stays within it.
type Envelope struct {
	// Entries sums the rows' widths, and Squares their squares.
	Entries, Squares float64
}

func (v *Envelope) widen(from, to int32) {
	a, b := float64(from), float64(to)
	v.Entries, v.Squares = v.Entries+b-a, v.Squares+b*b-a*a
}

// Each of the next three stops once Squares exceeds most.
// For a matrix that is far from a band, that is after a few lines.

// SymmetricEnvelope measures the envelope of a.
func SymmetricEnvelope(a Lines, most float64) (v Envelope) {
	for j := 0; j < a.Count && v.Squares <= most; j++ {
		if a.Start[j] < a.Start[j+1] {
			v.widen(0, max(0, int32(j)-a.Index[a.Start[j]]))
		}
	}
	return v
}

// EnvelopeOfRows measures the envelope of AᵀA from the rows of A, and raises widths
// from 0 to those of its rows.
func EnvelopeOfRows(a Lines, widths []int32, most float64) (v Envelope) {
	for i := 0; i < a.Count && v.Squares <= most; i++ {
		row := a.Index[a.Start[i]:a.Start[i+1]]
		for _, j := range row {
			if width := j - row[0]; width > widths[j] {
				v.widen(widths[j], width)
				widths[j] = width
			}
		}
	}
	return v
}

// EnvelopeOfColumns measures the envelope of AᵀA from the columns of A.
func EnvelopeOfColumns(t *team.Team, a Lines, most float64) (v Envelope) {
	first := team.Make[int32](t, a.Length) // by row: 1 + its first column, once that is seen
	for j := int32(0); int(j) < a.Count && v.Squares <= most; j++ {
		var width int32
		for _, i := range a.Index[a.Start[j]:a.Start[j+1]] {
			if first[i] == 0 {
				first[i] = j + 1
			}
			width = max(width, j+1-first[i])
		}
		v.widen(0, width)
	}
	return v
}
