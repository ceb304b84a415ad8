package sparse

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"

	"go.uber.org/goleak"
	"gonum.org/v1/gonum/mat"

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

// eachSetup tests every kernel variant, on one thread and on three.
func eachSetup(t *testing.T, test func(t *testing.T, o *Ops)) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(3))
	for _, variant := range kernel.Variants() {
		restore := kernel.Use(variant)
		for _, threads := range []int{1, 3} {
			t.Run(fmt.Sprint(variant, "/threads=", threads), func(t *testing.T) { test(t, newOps(t.Context(), t, threads)) })
		}
		restore()
	}
}

// A shape describes a random matrix. With zipf, index j is drawn in proportion to 1/j.
type shape struct {
	count, length    int
	fewest, greatest int // draws for a line
	zipf             bool
}

func (s shape) String() string { return fmt.Sprintf("%dx%d", s.count, s.length) }

func (s shape) matrix() Lines {
	random := rand.New(rand.NewPCG(1, 2))
	var line, index []int32
	for k := range s.count {
		for range s.fewest + random.IntN(s.greatest-s.fewest+1) {
			j := random.IntN(s.length)
			if s.zipf {
				// The multiplier is prime, so it scatters the frequent indices.
				j = int(math.Pow(float64(s.length), random.Float64())) * 7919 % s.length
			}
			line, index = append(line, int32(k)), append(index, int32(j))
		}
	}
	return FromTriplets(s.count, s.length, line, index, randomVector(3, len(line)))
}

func randomVector(seed uint64, n int) []float64 {
	random, x := rand.New(rand.NewPCG(seed, 0)), make([]float64, n)
	for i := range x {
		x[i] = random.NormFloat64()
	}
	return x
}

func vectorsOf(a Lines) []Vector {
	vectors := make([]Vector, a.Count)
	for k := range vectors {
		vectors[k] = a.Line(k)
	}
	return vectors
}

func denseOf(a Lines) *mat.Dense {
	d := mat.NewDense(a.Count, a.Length, nil)
	for k, line := range vectorsOf(a) {
		for e, j := range line.Index {
			d.Set(k, int(j), d.At(k, int(j))+line.Value[e])
		}
	}
	return d
}

const guard = -777.25

// output returns room for n results, before guards that expect checks.
func output(n int) []float64 { return slices.Repeat([]float64{guard}, n+lanes)[:n] }

func expect(t *testing.T, what string, got, want []float64) {
	t.Helper()
	for i, w := range slices.Concat(want, slices.Repeat([]float64{guard}, lanes)) {
		if g := got[:len(want)+lanes][i]; !(math.Abs(g-w) <= 1e-10*(1+math.Abs(w))) {
			t.Fatalf("%s: element %d of %d is %v, want %v", what, i, len(want), g, w)
		}
	}
}

func equalVectors(a, b Vector) bool {
	return slices.Equal(a.Index, b.Index) && slices.Equal(a.Value, b.Value)
}

func equalLines(a, b Lines) bool {
	return a.Length == b.Length && slices.EqualFunc(vectorsOf(a), vectorsOf(b), equalVectors)
}
