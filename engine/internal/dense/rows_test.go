package dense

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/twometric/twometric/engine/internal/team"
)

func TestRowGramMatchesGonum(t *testing.T) {
	eachSetup(t, func(t *testing.T, o *Ops, random *rand.Rand) {
		// The largest is shared among threads, and leaves the others dirty memory.
		for _, shape := range [][2]int{{1501, 83}, {1, 1}, {3, 50}, {rowDepth, panelRows}, {rowDepth + 1, panelRows + 1}, {500, 3}} {
			a := randomBlock(random, shape[0], shape[1])
			var want mat.Dense
			want.Mul(a.matrix().T(), a.matrix())
			got := make([][]float64, a.Cols)
			for i := range got {
				got[i] = output(t, i+1)
			}
			o.RowGram(RowSource{Count: a.Rows, Fetch: func(i int, row []float64) { copy(row, a.row(i)) }, Stored: a.StoredRows}, got)
			for i, row := range got {
				expectClose(t, fmt.Sprint(shape, " row ", i), row, want.RawRowView(i)[:i+1], 1e-11)
			}
		}
	})
}

func TestRowNormalProductMatchesGonum(t *testing.T) {
	eachSetup(t, func(t *testing.T, o *Ops, random *rand.Rand) {
		for _, shape := range shapes {
			a := randomBlock(random, shape[0], shape[1])
			v, start := randomVector(random, a.Cols), randomVector(random, a.Rows)
			given, w := someWeights(random, a.Rows)
			want := times(a.matrix(), v)
			floats.Add(want, start)
			floats.Mul(want, w)
			image, out := output(t, a.Rows), output(t, a.Cols)
			copy(image, start)
			o.RowNormalProduct(a, given, v, image, out)
			expectClose(t, fmt.Sprint("image", shape), image, want, 1e-10)
			expectClose(t, fmt.Sprint("out", shape), out, times(a.matrix().T(), want), 1e-10)
		}
	})
}

func TestMomentsOfAListMatchGonum(t *testing.T) {
	eachSetup(t, func(t *testing.T, o *Ops, random *rand.Rand) {
		for _, shape := range shapes {
			a := randomBlock(random, shape[0], shape[1])
			w, squared := randomVector(random, a.Cols), Block{slices.Clone(a.Data), a.Rows, a.Cols}
			floats.Mul(squared.Data, a.Data)
			sum, square := output(t, a.Rows), output(t, a.Rows)
			o.Moments(rowsOf(a), w, sum, square)
			expectClose(t, fmt.Sprint("sum", shape), sum, times(a.matrix(), w), 1e-10)
			expectClose(t, fmt.Sprint("square", shape), square, times(squared.matrix(), w), 1e-10)
		}
	})
}

func TestSymmetricProductMatchesPlainLoops(t *testing.T) {
	threads := team.Join(t.Context(), 0)
	defer threads.Leave()
	threads.Parts(1 << 30) // The larger products then use the threads.
	rng, o := rand.New(rand.NewPCG(1, 2)), NewOps(threads)
	for _, n := range []int{1, 2, 8, 9, 37, 600} {
		triangle, v, got, want := Triangle(threads, n), make([]float64, n), make([]float64, n), make([]float64, n)
		for i, row := range triangle {
			v[i] = rng.NormFloat64()
			for j := range row {
				row[j] = rng.NormFloat64()
			}
		}
		for i := range n {
			for j := range n {
				want[i] += triangle[max(i, j)][min(i, j)] * v[j]
			}
		}
		if o.SymmetricProduct(triangle, v, got); !floats.EqualApprox(got, want, 1e-11) {
			t.Errorf("order %d: got %v, want %v", n, got, want)
		}
	}
}
