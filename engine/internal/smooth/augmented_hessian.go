package smooth

import (
	"math"
	"slices"

	"github.com/twometric/twometric/engine/internal/design"
	"github.com/twometric/twometric/engine/internal/kernel"
	"github.com/twometric/twometric/engine/internal/scratch"
	"github.com/twometric/twometric/engine/internal/team"
)

// augmentedHessian is the inner function's plus Vᵀdiag(w)V, where V is the rows with their slacks.
type augmentedHessian struct {
	f       *Augmented
	inner   Hessian
	columns *design.Columns
	which   []int
	// listed are the inner function's among which, and places theirs there.
	listed, places, estimated []int
	place                     []int32 // by coordinate: 1 + its place in which, during Rows
	in, out                   []float64
	// long lists the few rows that Diagonal leaves out.
	long []int
	// reweighings is the function's count at the last Update.
	reweighings int
}

// NewHessian implements Function.
func (f *Augmented) NewHessian() Hessian {
	// Beyond so many slacks, eliminating them first pays even beside a dense function.
	const manySlacks = 200
	h := &augmentedHessian{f: f, inner: f.Inner.NewHessian(), columns: f.rows.NewColumns(), place: team.Make[int32](f.team, len(f.point.X)), long: f.longRows()}
	if _, isSparse := h.inner.(Graph); isSparse || len(f.point.X)-f.system.Variables > manySlacks {
		return &augmentedGraph{augmentedHessian: h}
	}
	return h
}

// longRows lists those that couple many coordinates, if they are few.
func (f *Augmented) longRows() (long []int) {
	const leastEntries, mostRows = 16, 64
	for i := range f.weight {
		if len(f.system.Terms(i).Index) >= leastEntries {
			long = append(long, i)
		}
	}
	if len(long) > mostRows {
		return nil
	}
	return long
}

func (h *augmentedHessian) Update(damping float64) {
	h.reweighings = h.f.reweighings
	h.inner.Update(damping)
}

func (h *augmentedHessian) Staleness() float64 {
	if h.reweighings != h.f.reweighings {
		return math.Inf(1)
	}
	return h.inner.Staleness()
}

// Age implements Aging. The rows' part does not age, so no factor would suit both.
func (h *augmentedHessian) Age(size int) (scale, spread float64) {
	aging, ok := h.inner.(Aging)
	if !ok || h.reweighings != h.f.reweighings {
		return 1, h.Staleness()
	}
	scale, spread = aging.Age(size)
	return 1, spread + math.Abs(math.Log(scale))
}

// Excess implements Aging.
func (h *augmentedHessian) Excess(damping float64) float64 {
	if aging, ok := h.inner.(Aging); ok && h.reweighings == h.f.reweighings {
		return aging.Excess(damping)
	}
	return math.Inf(1)
}

func (h *augmentedHessian) Select(which []int) {
	h.which, h.listed, h.places = which, h.listed[:0], h.places[:0]
	for k, j := range which {
		if j < h.f.system.Variables {
			h.listed, h.places = append(h.listed, j), append(h.places, k)
		}
	}
	h.inner.Select(h.listed)
	h.columns.Select(which)
	h.out = scratch.Resize(h.out, len(h.listed))
}

// addInner adds a result of the inner function's to the whole selection's.
func (h *augmentedHessian) addInner(out []float64) {
	for i, k := range h.places {
		out[k] += h.out[i]
	}
}

// Diagonal leaves out the long rows, which would swamp it, but for their slacks.
func (h *augmentedHessian) Diagonal(out []float64) {
	f, c := h.f, &h.f.system.Columns
	for k, j := range h.which {
		out[k] = 0
		for e := c.Start[j]; e < c.Start[j+1]; e++ {
			if i := int(c.Index[e]); !slices.Contains(h.long, i) {
				out[k] += f.weight[i] * c.Value[e] * c.Value[e]
			} else {
				out[k] += f.unit[i] * f.unit[i] * c.Value[e] * c.Value[e]
			}
		}
	}
	if len(h.listed) > 0 {
		h.inner.Diagonal(h.out)
		h.addInner(out)
	}
}

// LongRowCount implements LowRank.
func (h *augmentedHessian) LongRowCount() int {
	if inner, ok := h.inner.(LowRank); ok {
		return len(h.long) + inner.LongRowCount()
	}
	return len(h.long)
}

// LongRows implements LowRank.
func (h *augmentedHessian) LongRows(which []int, rows [][]float64) {
	c := &h.f.system.Columns
	for k, j := range which {
		for e := c.Start[j]; e < c.Start[j+1]; e++ {
			if at, isLong := slices.BinarySearch(h.long, int(c.Index[e])); isLong {
				rows[at][k] = math.Sqrt(h.f.weight[c.Index[e]]) * c.Value[e]
			}
		}
	}
	if len(rows) > len(h.long) {
		h.inner.(LowRank).LongRows(which, rows[len(h.long):])
	}
}

func (h *augmentedHessian) Product(v, out []float64) {
	h.columns.NormalProduct(h.f.weight, v, out)
	if len(h.listed) > 0 {
		h.in = scratch.Pack(h.in, v, h.places)
		h.inner.Product(h.in, h.out)
		h.addInner(out)
	}
}

func (h *augmentedHessian) Curvature(v []float64) (sum float64) {
	for i, z := range h.columns.Image(v) {
		sum += h.f.weight[i] * z * z
	}
	if len(h.listed) == 0 {
		return sum
	}
	h.in = scratch.Pack(h.in, v, h.places)
	return sum + h.inner.Curvature(h.in)
}

func (h *augmentedHessian) Rows(from int, dst [][]float64) {
	h.innerRows(from, dst)
	for k, j := range h.which {
		h.place[j] = int32(k + 1)
	}
	s := h.f.system
	for k, j := range h.which[from:] {
		row, column := dst[k][:from+k+1], s.Columns.Line(j)
		for e := 0; e < len(column.Index) && (e%64 < 63 || !h.f.team.Stopped()); e++ {
			weighted, line := h.f.weight[column.Index[e]]*column.Value[e], s.Rows.Line(int(column.Index[e]))
			for l, other := range line.Index {
				if at := int(h.place[other]); at > 0 && at <= len(row) {
					row[at-1] += weighted * line.Value[l]
				}
			}
		}
	}
	for _, j := range h.which {
		h.place[j] = 0
	}
}

// innerRows has the inner function write its rows, and spreads them among the slacks.
func (h *augmentedHessian) innerRows(from int, dst [][]float64) {
	if len(h.listed) == len(h.which) {
		h.inner.Rows(from, dst)
		return
	}
	first, _ := slices.BinarySearch(h.places, from)
	var own [][]float64
	for k, j := range h.which[from:] {
		if j < h.f.system.Variables {
			own = append(own, dst[k])
		} else {
			clear(dst[k][:from+k+1])
		}
	}
	if len(own) > 0 {
		h.inner.Rows(first, own)
	}
	for r, row := range own {
		end := h.places[first+r] + 1
		for i, k := range slices.Backward(h.places[:first+r+1]) {
			entry := row[i]
			clear(row[k:end])
			row[k], end = entry, k
		}
		clear(row[:end])
	}
}

func (h *augmentedHessian) ProductSeconds(which []int) float64 {
	h.estimated = h.f.appendInner(h.estimated[:0], which)
	return h.inner.ProductSeconds(h.estimated) + 2*h.f.rows.ColumnsSeconds(which)
}

func (h *augmentedHessian) RowsSeconds(which []int, from int) float64 {
	h.estimated = h.f.appendInner(h.estimated[:0], which[:from])
	old := len(h.estimated)
	h.estimated = h.f.appendInner(h.estimated, which[from:])
	return h.inner.RowsSeconds(h.estimated, old) + h.pairs(which[from:])*pairSeconds/2
}

// pairs counts the products of those coordinates' entries with the others of their rows.
func (h *augmentedHessian) pairs(which []int) (count float64) {
	s := h.f.system
	for _, j := range which {
		for _, i := range s.Columns.Line(j).Index {
			count += float64(s.Rows.Start[i+1] - s.Rows.Start[i])
		}
	}
	return count
}

// RootRows implements Root.
func (h *augmentedHessian) RootRows() int {
	if root, ok := h.inner.(Root); ok {
		return root.RootRows() + len(h.f.weight)
	}
	return 0
}

// DataColumn implements Root. The rows come at the function's own stiffness, and Weigh adds the rest.
func (h *augmentedHessian) DataColumn(j int, dst []float64) (sentLength float64) {
	clear(dst)
	root := h.inner.(Root)
	if j < h.f.system.Variables {
		sentLength = root.DataColumn(j, dst[:root.RootRows()])
	}
	column, own := h.f.system.Columns.Line(j), dst[root.RootRows():]
	for e, i := range column.Index {
		own[i] = column.Value[e] * h.f.unit[i]
	}
	return math.Hypot(sentLength, math.Sqrt(kernel.Dot(own, own)))
}

// Farness implements Root.
func (h *augmentedHessian) Farness(j int) float64 {
	if j >= h.f.system.Variables {
		return 1
	}
	return h.inner.(Root).Farness(j)
}

func (h *augmentedHessian) IsWeighted() bool { return true }

// Weigh implements Root.
func (h *augmentedHessian) Weigh(v []float64) {
	root := h.inner.(Root)
	root.Weigh(v[:root.RootRows()])
	for i, w := range h.f.weight {
		v[root.RootRows()+i] *= math.Sqrt(w) / h.f.unit[i]
	}
}
