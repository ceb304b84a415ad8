package cholesky

import (
	"github.com/twometric/twometric/engine/internal/kernel"
	"github.com/twometric/twometric/engine/internal/sparse"
	"github.com/twometric/twometric/engine/internal/team"
)

const (
	panelRows   = kernel.PanelRows
	tileColumns = kernel.TileColumns
	tileSize    = panelRows * tileColumns

	// widest keeps the two panels of a product in the level-1 cache, and the unused
	// triangle above a supernode's diagonal small.
	widest = 8 * panelRows
	// leastTiled is the fewest multiply-adds for which a supernode repays whole
	// tiles. The columns of a smaller one stay single, and use plain loops.
	leastTiled = 200
)

// Rough costs.
const (
	tileProductSeconds = 0.05e-9 // a multiply-add in a tile
	scatterSeconds     = 0.8e-9  // subtracting a product from another supernode's entry
	entrySeconds       = 3e-9    // clearing, loading and dividing an entry
	columnSeconds      = 30e-9

	solveEntrySeconds  = 0.8e-9
	solveColumnSeconds = 15e-9
)

// Cost is what a factor takes.
type Cost struct {
	// FactorSeconds and SolveSeconds estimate the times of Factorise and Solve.
	FactorSeconds, SolveSeconds float64
	// The lengths of its arrays: of numbers, and of their rows.
	values, rows int
}

// groupColumns divides the places into supernodes: chains in the tree whose
// columns have the same rows, once a few zeros count as entries (Ashcraft and
// Grimes, 1989).
func (a *Analysis) groupColumns() {
	n := len(a.order)
	a.first, a.Cost = team.Regrow(a.team, a.first, n+1)[:0], Cost{}
	for from := 0; from < n; {
		to := a.chainEnd(from)
		width, below := to-from, int(a.count[to-1])-1
		if width*(below+width/2)*(below+width/2)/2 >= leastTiled {
			a.addSupernode(from, width, below)
		} else {
			for j := from; j < to; j++ {
				a.addSupernode(j, 1, int(a.count[j])-1)
			}
		}
		from = to
	}
	a.first = append(a.first, int32(n))
}

// chainEnd is where a supernode that starts at that place should end.
func (a *Analysis) chainEnd(from int) (to int) {
	entries, zeros := int(a.count[from]), 0
	for to = from + 1; to-from < widest && a.continues(to); to++ {
		width := to - from
		added := width * int(a.count[to]+1-a.count[to-1])
		entries, zeros = entries+int(a.count[to]), zeros+added
		if added > 0 && zeros*entriesPerZero(width) > entries {
			break
		}
	}
	return to
}

// continues reports whether place j has all the later rows of the place before it. That holds of its child, and of a
// sibling if j has every row of their parent. Many dense rows that meet the same few variables are such siblings.
func (a *Analysis) continues(j int) bool {
	parent := a.parent[j-1]
	return int(parent) == j || parent != none && parent == a.parent[j] && a.count[j] == a.count[parent]+1
}

// entriesPerZero is how many true entries a supernode needs for each zero. While
// it is narrow, scattering its products costs more than forming them, zeros and all.
func entriesPerZero(width int) int {
	switch {
	case width < tileColumns:
		return 1
	case width < 4*tileColumns:
		return 3
	}
	return 10
}

func (a *Analysis) addSupernode(first, width, below int) {
	a.first = append(a.first, int32(first))
	values := storedValues(width, width+below)
	a.values += values
	a.rows += width + below
	a.FactorSeconds += supernodeSeconds(width, below)
	a.SolveSeconds += float64(values)*solveEntrySeconds + float64(width)*solveColumnSeconds
}

// storedValues is the length of a supernode's panels. A single column needs no padding.
func storedValues(width, height int) int {
	if width == 1 {
		return height
	}
	return width * kernel.RoundUp(height, panelRows)
}

// supernodeSeconds estimates the time to finish a supernode and to update the later ones by it.
func supernodeSeconds(width, below int) float64 {
	w, b := float64(width), float64(below)
	return w*(b+w)*(b+w)/2*tileProductSeconds + b*b/2*scatterSeconds + w*(b+w)*entrySeconds + w*columnSeconds
}

// BandCost estimates the cost of a Factor that fills an envelope of so many rows.
func BandCost(rows float64, v sparse.Envelope) Cost {
	entries := rows + v.Entries
	return Cost{
		FactorSeconds: v.Squares*squareSeconds + entries*entrySeconds + rows*columnSeconds,
		SolveSeconds:  entries*solveEntrySeconds + rows*solveColumnSeconds,
	}
}

// MostSquares bounds the Squares of an envelope that is factorised in that time.
func MostSquares(seconds float64) float64 { return seconds / squareSeconds }

// squareSeconds is for a band, whose supernodes are about a tile wide.
const squareSeconds = (tileProductSeconds + scatterSeconds/tileColumns) / 2
