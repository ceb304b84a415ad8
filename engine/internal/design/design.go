// Package design presents a dense or sparse matrix, stored by rows or by
// columns, as the columns of a linear model.
//
// It reads the whole matrix only for a full gradient, and copies a column only
// when it is asked for and is not contiguous already. An intercept is a last
// column of ones. Beside it, columns far from the origin are centred, which
// changes only what the intercept means.
package design

import (
	"math"
	"slices"

	"github.com/twometric/twometric/engine/internal/compensated"
	"github.com/twometric/twometric/engine/internal/dense"
	"github.com/twometric/twometric/engine/internal/kernel"
	"github.com/twometric/twometric/engine/internal/sparse"
	"github.com/twometric/twometric/engine/internal/team"
	"github.com/twometric/twometric/engine/internal/tiled"
)

// Source is a stored matrix. Its lines are its rows or its columns, and are
// dense if Start is nil.
type Source struct {
	sparse.Lines
	ByRows bool
	// IsSymmetric means that its lines are both.
	IsSymmetric bool

	forms *forms // nil unless WithForms has set it
}

// Dims returns the numbers of rows and columns.
func (s *Source) Dims() (rows, cols int) {
	if s.ByRows {
		return s.Count, s.Length
	}
	return s.Length, s.Count
}

// IsSparse reports whether zeros are left out.
func (s *Source) IsSparse() bool { return s.Start != nil }

func (s *Source) line(k int) sparse.Vector {
	if s.IsSparse() {
		return s.Line(k)
	}
	return sparse.Vector{Value: s.Value[k*s.Length:][:s.Length]}
}

func (s *Source) block() dense.Block {
	return dense.Block{Data: s.Value, Rows: s.Count, Cols: s.Length}
}

// Matrix is a Source with its intercept, for one goroutine at a time.
type Matrix struct {
	// Rows and Cols are the dimensions; Cols counts the intercept.
	Rows, Cols int
	// Norm is each column's weighted length, after centring.
	Norm []float64
	// Deviation is the weighted population standard deviation of each column
	// of the source, if it was asked for.
	Deviation []float64
	// Cancellation, from 1 up, is how much centring magnifies the rounding error of MulTrans.
	Cancellation float64
	// Constant lists the columns that vary only by rounding, and so are taken not to.
	Constant []int
	// Far lists the other centred ones whose mean is beyond FarBeyond deviations.
	Far []int

	team      *team.Team
	source    Source
	intercept bool
	store     *store
	centred   []centring
	entries   []int // for GramSeconds
	dense     *dense.Ops
	sparse    *sparse.Ops

	// For a sparse source:
	counts    []int32 // what Count returns
	tiled     *tiled.Ops
	tiles     tiles
	uncounted tiled.Crosstab // for GramSeconds
	all       *Columns       // nil until MulTrans has used it
}

// New returns the columns of source, followed by ones if there is an intercept.
func New(t *team.Team, source Source, intercept bool) *Matrix {
	rows, cols := source.Dims()
	a := &Matrix{Rows: rows, Cols: cols, Cancellation: 1, team: t, source: source, intercept: intercept, dense: dense.NewOps(t), sparse: sparse.NewOps(t)}
	if source.IsSparse() {
		if source.forms == nil {
			a.source = source.WithForms(t, 0)
		}
		a.tiled, a.tiles.bytes = tiled.NewOps(t, a.source.forms.windows), a.source.forms.bytes
	}
	a.store = &store{slot: team.Make[int32](t, cols+1)}
	if source.ByRows && source.IsSparse() {
		if a.store.counts = a.source.forms.codes.Counts(); a.store.counts == nil {
			a.store.counts = a.sparse.CrossCounts(source.Lines)
		}
	}
	if intercept {
		a.store.put(cols, a.fullColumn(slices.Repeat([]float64{1}, rows)))
		a.Cols++
	}
	if source.IsSparse() {
		a.counts = team.Take[int32](t, cols+1)
		for j := range cols {
			a.counts[j] = int32(a.storedCount(j))
		}
		a.counts[cols] = int32(rows)
	}
	return a
}

// ByColumns returns the source stored by columns, in t's memory unless it is so
// already. That repays a fit which reads changing sets of columns very often,
// and several fits can share it.
func (s Source) ByColumns(t *team.Team) Source {
	switch {
	case !s.ByRows:
		return s
	case s.IsSparse():
		ops := sparse.NewOps(t)
		return Source{Lines: ops.Transpose(s.Lines, ops.CrossCounts(s.Lines)), forms: s.forms}
	}
	rows, cols := s.Dims()
	values, columns := team.Take[float64](t, rows*cols), make([][]float64, cols)
	for j := range columns {
		columns[j] = values[j*rows:][:rows]
	}
	dense.NewOps(t).GatherColumns(s.block(), Sequence(cols), columns)
	return Source{Lines: sparse.Lines{Count: cols, Length: rows, Value: values}}
}

// Fork returns the same matrix for another goroutine. It first fetches every
// column, so that the forks share them without locks.
func (a *Matrix) Fork(t *team.Team) *Matrix {
	a.fetchAll()
	fork := *a
	fork.team, fork.entries, fork.all, fork.uncounted = t, nil, nil, tiled.Crosstab{}
	fork.dense, fork.sparse = dense.NewOps(t), sparse.NewOps(t)
	if a.IsSparse() {
		fork.tiled, fork.tiles = tiled.NewOps(t, a.source.forms.windows), tiles{bytes: a.tiles.bytes}
	}
	return &fork
}

// IsSparse reports whether the columns leave out their zeros.
func (a *Matrix) IsSparse() bool { return a.source.IsSparse() }

// Size is the number of entries that the source stores.
func (a *Matrix) Size() int { return len(a.source.Value) }

// HasIntercept reports whether the last column is the intercept's.
func (a *Matrix) HasIntercept() bool { return a.intercept }

// MulTrans sets out = Aᵀr, reading the whole matrix.
func (a *Matrix) MulTrans(r, out []float64) {
	if a.IsSparse() {
		a.noteWholePasses(1, a.source.PassSeconds())
	}
	if a.tiles.whole.Tiles == nil {
		a.MulTransAlike(r, out)
		return
	}
	if a.all == nil {
		a.all = a.NewColumns()
		a.all.Select(Sequence(a.Cols))
	}
	a.all.Dots(r, out)
}

// MulTransAlike is MulTrans that rounds alike for identical columns, as tiles do not.
func (a *Matrix) MulTransAlike(r, out []float64) {
	a.mulSourceTrans(r, out)
	a.completeProduct(r, out)
}

func (a *Matrix) mulSourceTrans(r, out []float64) {
	source := &a.source
	_, n := source.Dims()
	switch {
	case source.IsSparse() && source.ByRows:
		a.sparse.MulVecTrans(source.Lines, r, out[:n])
	case source.IsSparse():
		a.sparse.MulVec(source.Lines, r, out[:n])
	case source.ByRows:
		a.dense.MulVecTrans(source.block(), r, out[:n])
	default:
		a.dense.MulVec(source.block(), r, out[:n])
	}
}

// completeProduct turns the source's product with r into that of the centred
// columns and the intercept.
func (a *Matrix) completeProduct(r, out []float64) {
	if !a.intercept {
		return
	}
	sum := kernel.Sum(r)
	out[a.Cols-1] = sum
	for _, c := range a.centred {
		if c.cancels {
			out[c.column] = kernel.Dot(a.Column(c.column).Value, r)
		} else {
			out[c.column] -= c.mean * sum
		}
	}
}

// Mean is what centring has taken from column j.
func (a *Matrix) Mean(j int) float64 {
	if a.store.mean == nil {
		return 0
	}
	return a.store.mean[j]
}

// Farness is 1 but for a far column, whose mean it gives in units of FarBeyond deviations.
func (a *Matrix) Farness(j int) float64 {
	if len(a.Far) == 0 || a.Norm[j] == 0 {
		return 1
	}
	return max(1, math.Abs(a.Mean(j))*a.Norm[a.Cols-1]/a.Norm[j]/FarBeyond)
}

// Intercept turns that of the centred columns at x into that of the columns as
// sent, or with the sign −1 back again.
func (a *Matrix) Intercept(intercept float64, x []float64, sign float64) float64 {
	sum := compensated.Sum{High: intercept}
	for _, c := range a.centred {
		sum = sum.Plus(-sign*c.mean, x[c.column])
	}
	return sum.Value()
}
