package cholesky

import (
	"math"

	"github.com/twometric/twometric/engine/internal/kernel"
	"github.com/twometric/twometric/engine/internal/sparse"
	"github.com/twometric/twometric/engine/internal/team"
)

// Rough costs of an Envelope's plain loops.
const (
	loopProductSeconds = 0.7e-9
	loopEntrySeconds   = 2e-9
	loopRowSeconds     = 6e-9
)

// Envelope is LDLᵀ in the natural order, with each row of L stored whole from its
// first entry (Jennings, 1966). It needs no analysis, and suits a narrow band.
// Omitted rows have no place in it, and cost next to nothing.
type Envelope struct {
	team  *team.Team
	kept  []int32 // the row in each place
	place []int32 // of each row, or none
	// By place: where its row of L starts in values, and 1/Dᵢ.
	start   []int
	inverse []float64
	values  []float64
	work    []float64
	cost    Cost
}

// NewEnvelope returns an empty factor.
func NewEnvelope(t *team.Team) *Envelope { return &Envelope{team: t} }

// NarrowCost estimates the cost of an Envelope of so many rows.
func NarrowCost(rows float64, v sparse.Envelope) Cost {
	return Cost{
		FactorSeconds: v.Squares/2*loopProductSeconds + v.Entries*loopEntrySeconds + rows*loopRowSeconds,
		SolveSeconds:  2*v.Entries*loopProductSeconds + rows*loopRowSeconds,
	}
}

// Measure returns the most cost and memory that the factor of a graph can take.
func (f *Envelope) Measure(graph sparse.Lines) (cost Cost, bytes float64) {
	f.layOut(&graph, nil)
	return f.cost, 8 * float64(f.start[graph.Count])
}

// layOut places the rows. isOmitted may be nil.
func (f *Envelope) layOut(graph *sparse.Lines, isOmitted []bool) {
	n := graph.Count
	kept, place, start := team.Regrow(f.team, f.kept, n)[:0], team.Regrow(f.team, f.place, n), team.Regrow(f.team, f.start, n+1)
	start[0] = 0
	squares := 0.0
	for row := range int32(n) {
		if isOmitted != nil && isOmitted[row] {
			place[row] = none
			continue
		}
		i := len(kept)
		kept, place[row] = append(kept, row), int32(i)
		first := i
		for _, other := range neighbours(graph, row) {
			if other > row || place[other] != none {
				first = int(place[min(other, row)])
				break
			}
		}
		start[i+1] = start[i] + i - first
		// A row meets each earlier one that it spans, in no more than either has.
		squares += float64(min((i-first)*(i-first), 2*(start[i]-start[first])))
	}
	f.kept, f.place, f.start = kept, place, start
	f.cost = NarrowCost(float64(len(kept)), sparse.Envelope{Entries: float64(start[len(kept)]), Squares: squares})
}

// isLaidOutFor reports whether the last layout left out the same rows.
func (f *Envelope) isLaidOutFor(isOmitted []bool) bool {
	for row, place := range f.place {
		if (place == none) != (isOmitted != nil && isOmitted[row]) {
			return false
		}
	}
	return len(f.place) > 0
}

// Forget drops the layout, which Factorise keeps for as long as the same rows are omitted.
func (f *Envelope) Forget() { f.place = f.place[:0] }

// Last estimates the time of the last Factorise, and of a Solve with it.
func (f *Envelope) Last() Cost { return f.cost }

// Factorise is that of a Factor.
func (f *Envelope) Factorise(m Matrix) bool {
	if !f.isLaidOutFor(m.IsOmitted) {
		f.layOut(&m.Graph, m.IsOmitted)
	}
	n := len(f.kept)
	f.values, f.inverse = team.Regrow(f.team, f.values, f.start[n]), team.Regrow(f.team, f.inverse, n)
	clear(f.values)
	for i, own := range f.kept {
		row, first := f.row(i)
		for e := m.Graph.Start[own]; e < m.Graph.Start[own+1] && m.Graph.Index[e] < own; e++ {
			if j := f.place[m.Graph.Index[e]]; j != none {
				row[int(j)-first] = m.Graph.Value[e]
			}
		}
		pivot := m.Diagonal[own] - f.eliminate(row, first)
		if !(pivot > 0 && pivot <= math.MaxFloat64) || i%stopInterval == 0 && f.team.Stopped() {
			return false
		}
		f.inverse[i] = 1 / pivot
	}
	return true
}

// row returns row i of L, and its first column.
func (f *Envelope) row(i int) (row []float64, first int) {
	row = f.values[f.start[i]:f.start[i+1]]
	return row, i - len(row)
}

// eliminate turns a row of the matrix into L's, and returns what its pivot loses.
func (f *Envelope) eliminate(row []float64, first int) (loss float64) {
	for k := 1; k < len(row); k++ {
		above, _ := f.row(first + k)
		shared := min(k, len(above))
		own, sum := row[k-shared:k], row[k]
		for e, v := range above[len(above)-shared:] {
			sum -= v * own[e]
		}
		row[k] = sum
	}
	for k, inverse := range f.inverse[first:][:len(row)] {
		loss += row[k] * inverse * row[k]
		row[k] *= inverse
	}
	return loss
}

// Pivot returns a row's entry of D.
func (f *Envelope) Pivot(row int) float64 {
	if f.place[row] == none {
		return 1
	}
	return 1 / f.inverse[f.place[row]]
}

// Solve overwrites v with the solution of LDLᵀx = v.
func (f *Envelope) Solve(v []float64) {
	if len(f.kept) == len(v) {
		f.solvePlaced(v)
		return
	}
	f.work = team.Regrow(f.team, f.work, len(f.kept))
	for i, row := range f.kept {
		f.work[i] = v[row]
	}
	f.solvePlaced(f.work)
	for i, row := range f.kept {
		v[row] = f.work[i]
	}
}

// solvePlaced keeps the latest unknown in a register, since each row must wait for it.
func (f *Envelope) solvePlaced(v []float64) {
	start, values := f.start[:len(v)+1], f.values
	var latest float64
	for i, sum := range v {
		if from, last := start[i], start[i+1]-1; from <= last {
			for e := from; e < last; e++ {
				sum -= values[e] * v[i-1-last+e]
			}
			sum -= values[last] * latest
		}
		v[i], latest = sum, sum
	}
	kernel.Mul(v, v, f.inverse)
	var owed float64 // by the next unknown to the latest
	for i := len(v) - 1; i >= 0; i-- {
		latest = v[i] - owed
		v[i], owed = latest, 0
		if from, last := start[i], start[i+1]-1; from <= last {
			owed = values[last] * latest
			for e := from; e < last; e++ {
				v[i-1-last+e] -= values[e] * latest
			}
		}
	}
}
