package sparse

import "github.com/twometric/twometric/engine/internal/team"

// BandNormal sets graph and diagonal to those of Aᵀdiag(w)A from the rows of A,
// with no transpose. The graph has every entry of the envelope, whose rows have
// those widths. A nil w stands for ones. It returns false if the team is stopped.
func BandNormal(t *team.Team, a Lines, w []float64, widths []int32, graph *Lines, diagonal []float64) bool {
	const stopInterval = 1024
	scope, release := t.Scope()
	defer release()
	n := a.Length
	start := team.Take[int](scope, n+1)
	start[0] = 0
	for j, width := range widths {
		start[j+1] = start[j] + int(width)
	}
	index, value := team.Take[int32](scope, start[n]), team.Make[float64](scope, start[n])
	for j := range n {
		for e := start[j]; e < start[j+1]; e++ {
			index[e] = int32(j - start[j+1] + e)
		}
	}
	clear(diagonal)
	for i := range a.Count {
		if i%stopInterval == 0 && t.Stopped() {
			return false
		}
		columns, entries := a.Index[a.Start[i]:a.Start[i+1]], a.Value[a.Start[i]:a.Start[i+1]]
		for e, j := range columns {
			weighted, origin := weight(w, int32(i))*entries[e], start[j+1]-int(j)
			diagonal[j] += weighted * entries[e]
			for k, earlier := range columns[:e] {
				value[origin+int(earlier)] += weighted * entries[k]
			}
		}
	}
	Mirror(t, Lines{n, n, start, index, value}, graph)
	return true
}
