package kernel

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"
)

// A fixture makes random slices between guards. A guard is a NaN with a payload
// of its own, so it spoils any sum that reads it; writes are found when the test ends.
type fixture struct {
	*testing.T
	random *rand.Rand
}

// guardBits is a signalling NaN, which any arithmetic changes.
const guardBits = 0x7ff0_0000_dead_beef

func eachVariant(t *testing.T, test func(f fixture)) {
	for _, variant := range Variants() {
		t.Run(variant.String(), func(t *testing.T) {
			defer Use(variant)()
			test(fixture{t, rand.New(rand.NewPCG(1, 2))})
		})
	}
}

func (f fixture) vector(n int) []float64 {
	before := 8 + f.random.IntN(8) // every alignment
	padded := make([]float64, before+n+32)
	inside := func(i int) bool { return before <= i && i < before+n }
	for i := range padded {
		padded[i] = math.Float64frombits(guardBits)
		if inside(i) {
			padded[i] = 2*f.random.Float64() - 1
		}
	}
	f.Cleanup(func() {
		for i, v := range padded {
			if !inside(i) && math.Float64bits(v) != guardBits {
				f.Fatalf("wrote element %d of a slice of length %d", i-before, n)
			}
		}
	})
	return padded[before : before+n]
}

func (f fixture) expect(what string, got, want []float64) {
	f.Helper()
	for i := range want {
		if !(math.Abs(got[i]-want[i]) <= 1e-11*(1+math.Abs(want[i]))) {
			f.Fatalf("%s: element %d of %d is %v, want %v", what, i, len(want), got[i], want[i])
		}
	}
}

// identical tells 0 from −0, but not one NaN from another.
func identical(x, y float64) bool {
	return math.Float64bits(x) == math.Float64bits(y) || math.IsNaN(x) && math.IsNaN(y)
}

// transposed views a panel as the transpose of the matrix that it holds.
func transposed(panel []float64) *mat.Dense {
	return mat.NewDense(len(panel)/PanelRows, PanelRows, panel)
}
