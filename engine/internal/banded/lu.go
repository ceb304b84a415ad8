package banded

import (
	"math"

	"github.com/twometric/twometric/engine/internal/team"
)

// stopInterval is how many rows pass between two looks at the team's context.
const stopInterval = 4096

// lu is a square matrix with no entry further than its half-width from the diagonal, and
// its factors by Gaussian elimination with partial pivoting.
type lu struct {
	team       *team.Team
	size, half int
	// A row of entries begins at its first column in the band, and one of rows at its first that is not yet eliminated.
	entries, rows []float64
	multipliers   []float64 // half for each step
	pivots        []int32
}

func newLU(t *team.Team, size, half int) lu {
	return lu{
		team: t, size: size, half: half, entries: team.Make[float64](t, size*(2*half+1)), rows: team.Take[float64](t, size*(2*half+1)),
		multipliers: team.Take[float64](t, size*half), pivots: team.Take[int32](t, size),
	}
}

func (a *lu) set(i, j int, value float64) { a.entries[i*(2*a.half+1)+j-max(i-a.half, 0)] = value }

// factorise returns false if the matrix is singular or the team is stopped.
func (a *lu) factorise() bool {
	copy(a.rows, a.entries)
	width := 2*a.half + 1
	for k := range a.size {
		below := min(a.half, a.size-1-k)
		rows := a.rows[k*width:][:(below+1)*width]
		a.pivots[k] = int32(k + raisePivot(rows, width))
		pivot, inverse := rows[1:width], 1/rows[0]
		if math.IsNaN(inverse) || math.IsInf(inverse, 0) || k%stopInterval == 0 && a.team.Stopped() {
			return false
		}
		rows[0] = inverse
		for i := range below {
			rows = rows[width:]
			multiplier, from, to := rows[0]*inverse, rows[1:][:len(pivot)], rows[:len(pivot)]
			for j, entry := range pivot {
				to[j] = from[j] - multiplier*entry
			}
			rows[len(pivot)], a.multipliers[k*a.half+i] = 0, multiplier
		}
	}
	return true
}

// raisePivot exchanges the first of some rows for the one that begins with the largest entry, and returns that one's number.
func raisePivot(rows []float64, width int) (best int) {
	largest := math.Abs(rows[0])
	for i := 1; i*width < len(rows); i++ {
		if size := math.Abs(rows[i*width]); size > largest {
			best, largest = i, size
		}
	}
	if best > 0 {
		first, other := rows[:width], rows[best*width:][:width]
		for j := range first {
			first[j], other[j] = other[j], first[j]
		}
	}
	return best
}

// solve replaces b by the solution.
func (a *lu) solve(b []float64) {
	for k, best := range a.pivots {
		value := b[best]
		b[best], b[k] = b[k], value
		rest := b[k+1 : min(k+1+a.half, a.size)]
		for i, multiplier := range a.multipliers[k*a.half:][:len(rest)] {
			rest[i] -= multiplier * value
		}
	}
	width := 2*a.half + 1
	for k := a.size - 1; k >= 0; k-- {
		known := b[k:min(k+width, a.size)]
		row, sum := a.rows[k*width:][:len(known)], known[0]
		// The nearest entry was found last, so it comes last.
		for j := len(known) - 1; j > 0; j-- {
			sum -= row[j] * known[j]
		}
		known[0] = sum * row[0]
	}
}
