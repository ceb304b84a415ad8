package dense

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"testing"

	"go.uber.org/goleak"

	"github.com/twometric/twometric/engine/internal/kernel"
	"github.com/twometric/twometric/engine/internal/team"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func newOps(ctx context.Context, tb testing.TB, threads int) *Ops {
	t := team.Join(ctx, threads)
	t.Parts(1 << 30) // so that small operations are threaded too
	tb.Cleanup(t.Leave)
	return NewOps(t)
}

func newRandom() *rand.Rand { return rand.New(rand.NewPCG(1, 2)) }

// eachSetup runs a test with every kernel variant, on one thread and on three.
func eachSetup(t *testing.T, test func(t *testing.T, o *Ops, random *rand.Rand)) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(3))
	for _, variant := range kernel.Variants() {
		for _, threads := range []int{1, 3} {
			t.Run(fmt.Sprintf("%v/threads=%d", variant, threads), func(t *testing.T) {
				defer kernel.Use(variant)()
				test(t, newOps(t.Context(), t, threads), newRandom())
			})
		}
	}
}

func randomVector(random *rand.Rand, n int) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = 2*random.Float64() - 1
	}
	return x
}

func randomBlock(random *rand.Rand, rows, cols int) Block {
	return Block{randomVector(random, rows*cols), rows, cols}
}

func rowsOf(a Block) [][]float64 {
	rows := make([][]float64, a.Rows)
	for i := range rows {
		rows[i] = a.row(i)
	}
	return rows
}

const guard = -777.25

// output returns n values to overwrite, with guards that are checked when the test ends.
func output(t *testing.T, n int) []float64 {
	const margin = 9
	padded := make([]float64, n+2*margin)
	for i := range padded {
		padded[i] = guard
	}
	t.Cleanup(func() {
		for i := range margin {
			if padded[i] != guard || padded[margin+n+i] != guard {
				t.Fatalf("wrote outside an output of length %d", n)
			}
		}
	})
	return padded[margin : margin+n]
}

func expectClose(t *testing.T, what string, got, want []float64, tolerance float64) {
	t.Helper()
	for i := range want {
		if !(math.Abs(got[i]-want[i]) <= tolerance*(1+math.Abs(want[i]))) {
			t.Fatalf("%s: element %d of %d is %v, want %v", what, i, len(want), got[i], want[i])
		}
	}
}
