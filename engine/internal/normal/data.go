package normal

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/twometric/twometric/engine/internal/dense"
	"github.com/twometric/twometric/engine/internal/design"
	"github.com/twometric/twometric/engine/internal/kernel"
	"github.com/twometric/twometric/engine/internal/sparse"
	"github.com/twometric/twometric/engine/internal/team"
)

// origin returns, for each dense column and for b, the entry of a sample of rows
// that is nearest their mean. Measured from there, centring cancels few digits
// and a constant column is exactly 0.
func (d *Data) origin(groups [][]int32) []float64 {
	const sampleSize = 64
	_, n := d.A.Dims()
	origin := make([]float64, n+1)
	if !d.Intercept {
		return origin
	}
	first := 0
	if d.A.IsSparse() {
		first = n
	}
	var rows []int32
	for _, group := range groups {
		count := min(len(group), kernel.CeilDiv(sampleSize, len(groups)))
		for k := range count {
			rows = append(rows, group[k*len(group)/count])
		}
	}
	sample := make([]float64, len(rows))
	for j := first; j <= n; j++ {
		for k, i := range rows {
			sample[k] = d.at(int(i), j)
		}
		mean := kernel.Sum(sample) / float64(len(sample))
		origin[j] = sample[0]
		for _, v := range sample {
			if math.Abs(v-mean) < math.Abs(origin[j]-mean) {
				origin[j] = v
			}
		}
	}
	return origin
}

// at is an entry of (A, b).
func (d *Data) at(i, j int) float64 {
	if _, n := d.A.Dims(); j == n {
		return d.B[i]
	}
	line, index := j, i
	if d.A.ByRows {
		line, index = i, j
	}
	if !d.A.IsSparse() {
		return d.A.Value[line*d.A.Length+index]
	}
	entries := d.A.Line(line)
	if k, found := slices.BinarySearch(entries.Index, int32(index)); found {
		return entries.Value[k]
	}
	return 0
}

func (d *Data) isConstant(j int, value float64, groups [][]int32) bool {
	return !slices.ContainsFunc(groups, func(rows []int32) bool {
		return slices.ContainsFunc(rows, func(i int32) bool { return d.at(int(i), j) != value })
	})
}

func (d *Data) sumDense(t *team.Team, groups [][]int32, moments []Moments) {
	// The kernel sums this many rows or more before it adds them to the total.
	const rowsPerTerm = 128
	m, n := d.A.Dims()
	ops, origin := dense.NewOps(t), moments[0].origin
	for g, rows := range groups {
		moments[g].share = roundingShare(len(rows) / rowsPerTerm)
		source := dense.RowSource{Count: len(rows), Stored: func(top, bottom, k int) []float64 { return d.stored(rows[top:bottom], k) }}
		source.Fetch = func(k int, v []float64) {
			i := int(rows[k])
			if d.A.ByRows {
				copy(v, d.A.Value[i*n:][:n])
			} else {
				gather(v[:n], d.A.Value[i:], m)
			}
			v[n], v[n+1] = d.B[i], 1
			kernel.Axpy(-1, origin, v)
			if d.Weights != nil {
				floats.Scale(math.Sqrt(d.Weights[i]), v)
			}
		}
		ops.RowGram(source, moments[g].sums)
	}
}

// stored is piece k of the memory of some ascending dense rows: a row, or a stretch of a column.
func (d *Data) stored(rows []int32, k int) []float64 {
	m, n := d.A.Dims()
	switch {
	case d.A.ByRows && k < len(rows):
		return d.A.Value[int(rows[k])*n:][:n]
	case !d.A.ByRows && k < n:
		return d.A.Value[k*m:][rows[0] : rows[len(rows)-1]+1]
	}
	return nil
}

func gather(row, values []float64, stride int) {
	at := 0
	for j := range row {
		row[j], at = values[at], at+stride
	}
}

func (d *Data) sumSparse(t *team.Team, groups [][]int32, moments []Moments) {
	a := d.A.Lines
	if !d.A.ByRows {
		ops := sparse.NewOps(t)
		a = ops.Transpose(a, ops.CrossCounts(a))
	}
	t.Run(len(groups), func(g int) {
		m := &moments[g]
		m.share = roundingShare(len(groups[g]))
		for _, row := range m.sums {
			clear(row)
		}
		for k, i := range groups[g] {
			if k%64 == 0 && t.Stopped() {
				return
			}
			w := 1.0
			if d.Weights != nil {
				w = d.Weights[i]
			}
			m.addSparse(a.Line(int(i)), d.B[i], w)
		}
	})
}

func (m *Moments) addSparse(a sparse.Vector, b, w float64) {
	n := len(m.sums) - 2
	b -= m.origin[n]
	withB, withOne := m.sums[n], m.sums[n+1]
	for e, j := range a.Index {
		weighted, row := w*a.Value[e], m.sums[j]
		for f, k := range a.Index[:e+1] {
			row[k] += weighted * a.Value[f]
		}
		withB[j] += weighted * b
		withOne[j] += weighted
	}
	withB[n] += w * b * b
	withOne[n] += w * b
	withOne[n+1] += w
}

// Seconds estimates the time of Accumulate.
func Seconds(a design.Source) float64 {
	rows, cols := a.Dims()
	m, n, entries := float64(rows), float64(cols), float64(len(a.Value))
	if a.IsSparse() {
		const pairSeconds, entrySeconds = 1e-9, 4e-9
		return entries*entries/(2*m)*pairSeconds + entries*entrySeconds
	}
	// The kernels work in whole panels.
	return m * ((n+kernel.PanelRows)*(n+kernel.PanelRows)*design.GramFlopSeconds + 2*n*design.DenseEntrySeconds)
}
