package design

import (
	"fmt"
	"math"
	"slices"

	"github.com/twometric/twometric/engine/internal/sparse"
	"github.com/twometric/twometric/engine/internal/team"
)

const (
	// A column is centred once its mean is this many deviations from 0. A
	// sparse one is then four-fifths full, so centring hardly grows it.
	centredBeyond = 2
	// Beyond this, a difference of sums has too few digits left, and the
	// column's statistics and gradient come from its centred copy.
	cancelsBeyond = 1e3
)

// DependentWithin is the share of their length as sent within which columns
// count as dependent but for rounding. It allows for numbers saved to 15 digits.
const DependentWithin = 8e-14

// FarBeyond is the mean, in deviations, beyond which a column's own rounding
// would show in its gradient at the default tolerance.
const FarBeyond = 1e4

// Squared lengths outside this range leave no room for the products that the solver forms.
const (
	SmallestSquare = 1e-280
	LargestSquare  = 1e280
)

type centring struct {
	column  int
	mean    float64
	cancels bool
}

// Survey says what to learn about the columns.
type Survey struct {
	// Weights has an entry for each row; nil stands for ones.
	Weights []float64
	// Centre allows centring, if there is an intercept.
	Centre bool
	// Deviations asks for Matrix.Deviation.
	Deviations bool
}

// RangeError reports a column whose entries cannot be squared in float64.
type RangeError struct {
	Column   int
	TooLarge bool
}

func (e *RangeError) Error() string {
	if e.TooLarge {
		return fmt.Sprintf("column %d is so large that its squares overflow; rescale it to a length below 1e140", e.Column)
	}
	return fmt.Sprintf("column %d is so small that its squares underflow; rescale it to a length above 1e-140", e.Column)
}

// Survey measures and centres the columns, and sets out = Aᵀr, in one pass. It
// must come before any other use of the matrix.
func (a *Matrix) Survey(s Survey, r, out []float64) error {
	_, n := a.source.Dims()
	total := float64(a.Rows)
	if s.Weights != nil {
		total = 0
		for _, w := range s.Weights {
			total += w
		}
	}
	a.Norm = team.Make[float64](a.team, a.Cols)
	sum, square := team.Make[float64](a.team, n), a.Norm[:n]
	a.moments(r, s.Weights, out[:n], sum, square)
	if err := a.checkRange(s.Weights, square); err != nil {
		return err
	}
	s.Centre = s.Centre && a.intercept
	if s.Centre || s.Deviations {
		a.measureSpread(s, total, sum, square)
	}
	if a.intercept {
		a.Norm[n] = total
	}
	for j, v := range a.Norm {
		a.Norm[j] = math.Sqrt(v)
	}
	a.completeProduct(r, out)
	return nil
}

func (a *Matrix) moments(r, w, dot, sum, square []float64) {
	switch source := a.source; {
	case source.IsSparse() && source.ByRows:
		a.sparse.CrossMoments(source.Lines, r, w, dot, sum, square)
	case source.IsSparse():
		a.sparse.LineMoments(source.Lines, r, w, dot, sum, square)
	case source.ByRows:
		a.dense.ColumnMoments(source.block(), r, w, dot, sum, square)
	default:
		a.dense.RowMoments(source.block(), r, w, dot, sum, square)
	}
}

// checkRange tells columns that are truly zero from those whose squares vanished.
func (a *Matrix) checkRange(w, square []float64) error {
	var vanished []int
	for j, v := range square {
		switch {
		case !(v <= LargestSquare):
			return &RangeError{Column: j, TooLarge: true}
		case v < SmallestSquare && a.Count(j) > 0:
			vanished = append(vanished, j)
		}
	}
	for k, column := range a.read(vanished) {
		for i, v := range entriesOf(column) {
			if v != 0 && (w == nil || w[i] > 0) {
				return &RangeError{Column: vanished[k]}
			}
		}
	}
	return nil
}

// measureSpread finds the deviations and decides which columns to centre,
// whose squared lengths it corrects.
func (a *Matrix) measureSpread(s Survey, total float64, sum, square []float64) {
	far := team.Take[centring](a.team, len(sum))[:0]
	var cancelling []int
	spread := sum // about the mean; it overwrites each sum once read
	for j := range sum {
		mean := sum[j] / total
		offset := mean * sum[j]
		spread[j] = square[j] - offset
		if offset > centredBeyond*centredBeyond*spread[j] {
			c := centring{j, mean, offset > cancelsBeyond*cancelsBeyond*spread[j]}
			far = append(far, c)
			if c.cancels {
				cancelling = append(cancelling, j)
			}
		}
	}
	columns := a.read(cancelling)
	for k, c := range far {
		if c.cancels {
			far[k].mean, spread[c.column] = a.remeasure(columns[0], c.mean, s.Weights, total)
			columns = columns[1:]
			a.noteRounding(far[k], total, spread, s.Centre)
		} else if s.Centre {
			a.Cancellation = max(a.Cancellation, math.Sqrt(square[c.column]/spread[c.column]))
		}
	}
	if s.Centre && len(far) > 0 {
		a.centred, a.store.mean = far, team.Make[float64](a.team, a.Cols)
		for _, c := range far {
			a.store.mean[c.column], square[c.column] = c.mean, spread[c.column]
			if a.IsSparse() {
				a.counts[c.column] = int32(a.Rows)
			}
		}
		a.Fetch(cancelling)
	}
	if s.Deviations {
		a.Deviation = slices.Clone(spread)
		for j, v := range spread {
			a.Deviation[j] = math.Sqrt(v / total)
		}
	}
}

// noteRounding takes a column that varies only by rounding to have no spread, and
// lists one whose rounding is a fair share of it.
func (a *Matrix) noteRounding(c centring, total float64, spread []float64, isCentred bool) {
	switch deviation := math.Sqrt(spread[c.column] / total); {
	case deviation == 0:
	case deviation <= DependentWithin*math.Abs(c.mean):
		spread[c.column], a.Constant = 0, append(a.Constant, c.column)
	case isCentred && deviation*FarBeyond < math.Abs(c.mean):
		a.Far = append(a.Far, c.column)
	}
}

// remeasure corrects a mean, which makes it exact for a constant column, and
// sums the squares about it.
func (a *Matrix) remeasure(stored sparse.Vector, rough float64, w []float64, total float64) (mean, spread float64) {
	column := make([]float64, a.Rows)
	expand(stored, column)
	sums := func(about float64) (first, second float64) {
		for i, v := range column {
			weighted := v - about
			if w != nil {
				weighted *= w[i]
			}
			first, second = first+weighted, second+weighted*(v-about)
		}
		return first, second
	}
	excess, _ := sums(rough)
	mean = rough + excess/total
	_, spread = sums(mean)
	return mean, spread
}
