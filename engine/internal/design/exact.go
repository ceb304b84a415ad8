package design

import (
	"github.com/twometric/twometric/engine/internal/compensated"
	"github.com/twometric/twometric/engine/internal/team"
)

// AddProductPrecisely adds A·x to the sums, for an x that is 0 outside support.
// It reads the entries as they were sent, with no centring.
func (s *Source) AddProductPrecisely(t *team.Team, support []int, x []float64, sums []compensated.Sum) {
	if !s.ByRows {
		for _, j := range support {
			for i, a := range entriesOf(s.line(j)) {
				sums[i] = sums[i].Plus(a, x[j])
			}
		}
		return
	}
	// A compensated product costs about ten plain ones.
	parts := t.Parts(10 * len(s.Value))
	t.Run(parts, func(part int) {
		for i, to := team.Share(s.Count, parts, part); i < to; i++ {
			sum, row := sums[i], s.line(i)
			for k, j := range row.Index {
				sum = sum.Plus(row.Value[k], x[j])
			}
			if !s.IsSparse() {
				for _, j := range support {
					sum = sum.Plus(row.Value[j], x[j])
				}
			}
			sums[i] = sum
		}
	})
}
