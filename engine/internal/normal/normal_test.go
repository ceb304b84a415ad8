package normal_test

import (
	"context"
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/twometric/twometric/engine/internal/enginetest"
	"github.com/twometric/twometric/engine/internal/normal"
	"github.com/twometric/twometric/engine/internal/team"
)

const m, n = 400, 7

// A sample is data with its matrix as a table, and its rows of any weight in three groups.
type sample struct {
	normal.Data
	a      enginetest.Table
	layout enginetest.Layout
	groups [][]int32
}

func forSamples(t *testing.T, test func(*testing.T, sample)) {
	for k := range uint64(16) {
		s := sample{a: enginetest.Random(k, m, n), layout: enginetest.Layout{Sparse: k&1 != 0, ByRows: k&2 != 0}, groups: make([][]int32, 3)}
		s.B, s.Intercept = enginetest.Normals(k+100, m, 1), k&4 != 0
		if k&8 != 0 {
			s.Weights = enginetest.Weights(m)
		}
		for i, row := range s.a {
			row[1], s.B[i] = row[1]+3, s.B[i]+5
			if s.weight(int32(i)) > 0 {
				s.groups[i%3] = append(s.groups[i%3], int32(i))
			}
		}
		t.Run(fmt.Sprintf("%+v/intercept=%v/weights=%v", s.layout, s.Intercept, k&8 != 0), func(t *testing.T) { test(t, s) })
	}
}

func (s sample) weight(i int32) float64 {
	if s.Weights == nil {
		return 1
	}
	return s.Weights[i]
}

func (s sample) accumulate(threads *team.Team) []normal.Moments {
	s.A = s.a.Source(s.layout)
	return normal.Accumulate(threads, s.Data, s.groups)
}

// reduce works on all groups but one to skip, whose rows it also returns.
func (s sample) reduce(t *testing.T, skip int) (r *normal.Reduced, rows []int32) {
	for g, group := range s.groups {
		if g != skip {
			rows = append(rows, group...)
		}
	}
	threads := enginetest.Team(t)
	return normal.Sum(threads, s.accumulate(threads), skip).Reduce(threads, true), rows
}

// over returns the values of f in those rows, and their weights.
func (s sample) over(rows []int32, f func(i int32) float64) (v, w []float64) {
	for _, i := range rows {
		v, w = append(v, f(i)), append(w, s.weight(i))
	}
	return v, w
}

func (s sample) loss(rows []int32, x []float64, c float64) (sum float64) {
	for _, i := range rows {
		r := enginetest.Dot(s.a[i], x) + c - s.B[i]
		sum += s.weight(i) * r * r / 2
	}
	return sum
}

// requireStandIn compares a reduced problem with its rows.
func (s sample) requireStandIn(t *testing.T, skip int, tol float64) *normal.Reduced {
	t.Helper()
	r, rows := s.reduce(t, skip)
	if r == nil {
		t.Fatal("it was not reduced")
	}
	columns := enginetest.Table(slices.Collect(slices.Chunk(r.A.Value, n+1)))
	for seed := range uint64(3) {
		x, c := enginetest.Normals(seed, n, float64(seed)), 0.0
		if s.Intercept {
			c = stat.Mean(s.over(rows, func(i int32) float64 { return s.B[i] - enginetest.Dot(s.a[i], x) }))
		}
		residual := enginetest.Along(columns.Transposed().Times(x), -1, r.B)
		enginetest.Near(t, "the intercept and the loss", tol, []float64{r.Intercept(x), enginetest.Dot(residual, residual) / 2}, c, s.loss(rows, x, c))
	}
	for j, column := range columns {
		enginetest.Near(t, "Gram", 1e-11, r.Gram[j], columns[:j+1].Times(column)...)
		deviation := stat.PopStdDev(s.over(rows, func(i int32) float64 { return s.a[i][j] - s.a[rows[0]][j] }))
		enginetest.Near(t, "Deviation", tol, r.Deviation[j:j+1], deviation)
	}
	return r
}

func TestReducedProblemHasTheLossOfItsRows(t *testing.T) {
	forSamples(t, func(t *testing.T, s sample) {
		for skip := -1; skip < len(s.groups); skip++ {
			s.requireStandIn(t, skip, 1e-12)
		}
	})
}

func TestDependentAndEmptyColumnsAreReduced(t *testing.T) {
	forSamples(t, func(t *testing.T, s sample) {
		isCentred := s.Intercept && !s.layout.Sparse
		for i, row := range s.a {
			row[2], row[3], row[5], s.B[i] = 0, row[0], row[0]-row[4]/3, row[1]+row[6]
			if isCentred {
				row[2] = 0.1
			}
		}
		r := s.requireStandIn(t, -1, 1e-11)
		enginetest.Near(t, "the constant column", 0, r.A.Value[2*(n+1):][:n+1], make([]float64, n+1)...)
	})
}

// Only dense columns beside an intercept can be measured from near their means.
func TestAHugeMeanKeepsItsDigitsOrIsRefused(t *testing.T) {
	forSamples(t, func(t *testing.T, s sample) {
		for i, row := range s.a {
			row[4], s.B[i] = row[4]+3e3, s.B[i]-1e7
		}
		if s.Intercept && !s.layout.Sparse {
			s.requireStandIn(t, 1, 1e-8)
		} else if r, _ := s.reduce(t, 1); r != nil {
			t.Errorf("reduced, with the deviation %v", r.Deviation[4])
		}
	})
}

// Only the data can show whether its spread is more than its own rounding.
func TestAColumnFarFromTheOriginIsRefused(t *testing.T) {
	forSamples(t, func(t *testing.T, s sample) {
		for _, row := range s.a {
			row[4] += 1e7
		}
		if r, _ := s.reduce(t, 1); r != nil {
			t.Errorf("reduced, with the deviation %v", r.Deviation[4])
		}
	})
}

// Subtracting it from the total would leave the others no digits.
func TestAHeavyGroupThatIsSkippedLeavesNoTrace(t *testing.T) {
	forSamples(t, func(t *testing.T, s sample) {
		s.Weights = slices.Repeat([]float64{1e15, 1, 1}, m)[:m]
		s.requireStandIn(t, 0, 1e-12)
	})
}

func TestLossIsWithinItsDoubt(t *testing.T) {
	forSamples(t, func(t *testing.T, s sample) {
		x, c, noise := enginetest.Normals(1, n, 1), 0.0, enginetest.Normals(2, m, 1)
		if s.Intercept {
			c = 40
		}
		for _, size := range []float64{1, 1e-4, 1e-9} {
			for i, row := range s.a {
				s.B[i] = enginetest.Dot(row, x) + c + size*noise[i]
			}
			for g, moments := range s.accumulate(enginetest.Team(t)) {
				got, doubt := moments.Loss(x, c)
				if want := s.loss(s.groups[g], x, c); !(math.Abs(got-want) <= doubt && doubt < 1e-9) {
					t.Errorf("noise %g: the loss is %v ± %g, want %v", size, got, doubt, want)
				}
			}
		}
	})
}

func TestNoMomentsOfSquaresOutOfRange(t *testing.T) {
	for _, unit := range []float64{1e-170, 1e150} {
		forSamples(t, func(t *testing.T, s sample) {
			for _, row := range s.a {
				row[3] *= unit
			}
			if s.accumulate(enginetest.Team(t)) != nil {
				t.Errorf("moments of a column of size %g", unit)
			}
		})
	}
}

func TestNoMomentsFromAStoppedTeam(t *testing.T) {
	forSamples(t, func(t *testing.T, s sample) {
		ctx, cancel := context.WithCancel(t.Context())
		cancel()
		threads := team.Join(ctx, 1)
		defer threads.Leave()
		if normal.Sum(threads, s.accumulate(threads), -1) != nil {
			t.Error("unfinished moments were returned")
		}
	})
}
