package design

import (
	"slices"

	"github.com/twometric/twometric/engine/internal/sparse"
	"github.com/twometric/twometric/engine/internal/team"
)

// WithIndicators lets the sparse columns whose entries are all 1 share their
// values. A product with one-hot factors then streams a third of the bytes.
func (s Source) WithIndicators(t *team.Team) Source {
	// With fewer entries a column, the list of them outweighs the values.
	const fewestEntries = 32
	if !s.IsSparse() || s.ByRows || s.columns != nil || len(s.Value) < fewestEntries*s.Count {
		return s
	}
	columns, ones := make([]sparse.Vector, s.Count), []float64(nil)
	for j := range columns {
		columns[j] = s.Line(j)
		if slices.ContainsFunc(columns[j].Value, func(v float64) bool { return v != 1 }) {
			continue
		}
		if ones == nil {
			ones = team.Take[float64](t, s.Length)
			for i := range ones {
				ones[i] = 1
			}
		}
		columns[j].Value = ones[:len(columns[j].Index):len(columns[j].Index)]
	}
	if ones != nil {
		s.columns = columns
	}
	return s
}
