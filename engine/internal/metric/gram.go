package metric

import (
	"slices"

	"github.com/twometric/twometric/engine/internal/dense"
	"github.com/twometric/twometric/engine/internal/scratch"
	"github.com/twometric/twometric/engine/internal/smooth"
	"github.com/twometric/twometric/engine/internal/team"
)

// spareRows is how many rows a gram holds for each that is wanted, before it drops the rest.
const spareRows = 4.0 / 3

// gram caches the Hessian's lower triangle on the coordinates asked for so far.
type gram struct {
	team    *team.Team
	ops     *dense.Ops
	hessian smooth.Hessian
	budget  *Budget
	scale   float64     // of its products
	members []int       // the coordinate of each row
	slot    []int32     // by coordinate: 1 + its row, or 0
	rows    [][]float64 // row i has i+1 entries; rows past the members are spare

	wanted  []int
	keep    []bool
	in, out []float64
}

func (g *gram) forget() {
	for _, j := range g.members {
		g.slot[j] = 0
	}
	g.members = g.members[:0]
}

// extended lists the members, and then the rest of which.
func (g *gram) extended(which []int) []int {
	g.wanted = append(g.wanted[:0], g.members...)
	for _, j := range which {
		if g.slot[j] == 0 {
			g.wanted = append(g.wanted, j)
		}
	}
	return g.wanted
}

// holding counts the coordinates of which that are members.
func (g *gram) holding(which []int) (count int) {
	for _, j := range which {
		if g.slot[j] > 0 {
			count++
		}
	}
	return count
}

// seconds estimates the time of include.
func (g *gram) seconds(which []int) float64 {
	return g.hessian.RowsSeconds(g.extended(which), len(g.members))
}

// include computes the rows that which lacks, and returns an estimate of the
// time and whether it dropped others.
func (g *gram) include(which []int) (seconds float64, dropped bool) {
	wanted := g.extended(which)
	if len(wanted) == len(g.members) {
		return 0, false
	}
	// Each new row costs in proportion to all members, wanted or not.
	isWasteful := float64(len(wanted)) > 16+spareRows*float64(len(which))
	g.budget.hold(factorHolder, factorBytes(float64(len(which))))
	if isWasteful || gramBytes(float64(len(wanted))) > g.budget.room(gramHolder) {
		g.keepOnly(which)
		wanted, dropped = g.extended(which), true
	}
	from := len(g.members)
	g.reserve(len(wanted))
	g.hessian.Select(wanted)
	g.hessian.Rows(from, g.rows[from:len(wanted)])
	for _, j := range wanted[from:] {
		g.members = append(g.members, j)
		g.slot[j] = int32(len(g.members))
	}
	return g.hessian.RowsSeconds(wanted, from), dropped
}

func (g *gram) reserve(count int) {
	have := len(g.rows)
	if count <= have {
		return
	}
	g.budget.hold(gramHolder, gramBytes(float64(count)))
	entries := team.Take[float64](g.team, (count*(count+1)-have*(have+1))/2)
	g.rows = slices.Grow(g.rows, count-have)
	for i := have; i < count; i++ {
		g.rows, entries = append(g.rows, entries[:i+1:i+1]), entries[i+1:]
	}
}

func (g *gram) keepOnly(which []int) {
	g.keep = scratch.Zeroed(g.keep, len(g.members))
	for _, j := range which {
		if g.slot[j] > 0 {
			g.keep[g.slot[j]-1] = true
		}
	}
	kept := g.wanted[:0]
	for i, j := range g.members {
		g.slot[j] = 0
		if !g.keep[i] {
			continue
		}
		kept = append(kept, i)
		source, row := g.rows[i], g.rows[len(kept)-1]
		for k, old := range kept {
			row[k] = source[old]
		}
		g.members[len(kept)-1], g.slot[j] = j, int32(len(kept))
	}
	g.members = g.members[:len(kept)]
}

func (g *gram) at(i, j int) float64 {
	a, b := g.slot[i]-1, g.slot[j]-1
	return g.rows[max(a, b)][min(a, b)]
}

// copyRow sets dst to the entries of row i in the given slots, counted from 0.
func (g *gram) copyRow(dst []float64, i int32, slots []int32) {
	row := g.rows[i]
	for k, s := range slots[:len(dst)] {
		if int(s) < len(row) {
			dst[k] = row[s]
		} else {
			dst[k] = g.rows[s][i]
		}
	}
}

func (g *gram) curvature(which []int, v []float64) (sum float64) {
	for k, i := range which {
		inner := g.at(i, i) * v[i] / 2
		for _, j := range which[:k] {
			inner += g.at(i, j) * v[j]
		}
		sum += 2 * g.scale * inner * v[i]
	}
	return sum
}

// product sets out = H·v on some members. Both vectors are packed.
func (g *gram) product(which []int, v, out []float64) {
	n := len(g.members)
	g.in, g.out = scratch.Zeroed(g.in, n), scratch.Resize(g.out, n)
	for k, j := range which {
		g.in[g.slot[j]-1] = v[k]
	}
	g.ops.SymmetricProduct(g.rows[:n], g.in, g.out)
	for k, j := range which {
		out[k] = g.out[g.slot[j]-1]
	}
}

// productSeconds estimates the time of that, once it holds so many coordinates.
func (g *gram) productSeconds(k int) float64 {
	n := float64(max(k, len(g.members)))
	return n*n/2*sweepEntrySeconds + n*gatherEntrySeconds
}

// addProduct adds H·v to out at rows, for a v that is 0 outside cols.
func (g *gram) addProduct(rows, cols []int, v, out []float64) {
	n := len(g.members)
	// Picking entries costs about twenty times as much as streaming them.
	if 20*len(rows)*len(cols) < n*(n+100) {
		for _, i := range rows {
			var sum float64
			for _, j := range cols {
				sum += g.at(i, j) * v[j]
			}
			out[i] += g.scale * sum
		}
		return
	}
	g.in, g.out = scratch.Resize(g.in, n), scratch.Resize(g.out, n)
	clear(g.in)
	for _, j := range cols {
		g.in[g.slot[j]-1] = v[j]
	}
	g.ops.SymmetricProduct(g.rows[:n], g.in, g.out)
	for _, i := range rows {
		out[i] += g.scale * g.out[g.slot[i]-1]
	}
}
