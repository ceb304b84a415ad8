package family_test

import (
	"cmp"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/twometric/twometric/engine/internal/family"
)

var distributions = map[string]func(*rand.Rand) float64{
	"normal": (*rand.Rand).NormFloat64,
	"tied":   func(r *rand.Rand) float64 { return float64(r.IntN(5) - 2) },
	"tailed": func(r *rand.Rand) float64 { return math.Pow(r.NormFloat64()/r.NormFloat64(), 3) },
	"spiked": func(r *rand.Rand) float64 { return 1 + float64(r.IntN(20)/19)*r.NormFloat64() },
	"packed": func(r *rand.Rand) float64 { return float64(r.IntN(3)) + 1e-7*float64(r.IntN(9)) },
	"huge":   func(r *rand.Rand) float64 { return math.MaxFloat64 * (2*r.Float64() - 1) },
}

func drawRows(r *rand.Rand, m int, positives float64, draw func(*rand.Rand) float64) (z, y, w []float64) {
	for range m {
		z, y, w = append(z, draw(r)), append(y, math.Copysign(1, positives-r.Float64())), append(w, float64(r.IntN(4))*r.Float64())
	}
	return z, y, w
}

func TestRankingEqualsALoopOverPairs(t *testing.T) {
	var ranking family.Ranking
	for name, draw := range distributions {
		for seed := range uint64(40) {
			r := rand.New(rand.NewPCG(seed, 1))
			z, y, w := drawRows(r, 1+r.IntN(400), r.Float64(), draw)
			var right, total, inOrder, pairs float64
			for i := range z {
				total += w[i]
				if z[i] > 0 == (y[i] > 0) {
					right += w[i]
				}
				for k := range z {
					if y[i] > y[k] {
						pairs += w[i] * w[k]
						inOrder += w[i] * w[k] * float64(1+cmp.Compare(z[i], z[k])) / 2
					}
				}
			}
			ranking.Reset(y, w)
			accuracy, auc := ranking.Score(z)
			if math.Abs(accuracy-right/total) > 1e-12 || math.Abs(auc-inOrder/pairs) > 1e-12 || math.IsNaN(auc) != (pairs == 0) {
				t.Fatalf("%s, seed %d: %v and %v, want %v and %v", name, seed, accuracy, auc, right/total, inOrder/pairs)
			}
		}
	}
}

func BenchmarkRanking(b *testing.B) {
	const rows = 30_000
	for _, name := range []string{"normal", "tied", "tailed"} {
		b.Run(name, func(b *testing.B) {
			z, y, _ := drawRows(rand.New(rand.NewPCG(1, 1)), rows, 0.5, distributions[name])
			var ranking family.Ranking
			ranking.Reset(y, nil)
			for b.Loop() {
				ranking.Score(z)
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*rows), "ns/row")
		})
	}
}
