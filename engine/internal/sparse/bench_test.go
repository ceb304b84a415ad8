package sparse

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/twometric/twometric/engine/internal/kernel"
)

var (
	tall = shape{32560, 122, 18, 20, true}
	text = shape{20000, 50000, 5, 150, true}
	thin = shape{100000, 20000, 0, 10, false}
	band = shape{16000, 16000, 25, 25, false}
)

func perEntry(b *testing.B, name string, a Lines, do func()) {
	b.Run(name, func(b *testing.B) {
		do()
		for b.Loop() {
			do()
		}
		b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*len(a.Index)), "ns/entry")
	})
}

func BenchmarkPass(b *testing.B) {
	o := newOps(b.Context(), b, 0)
	for _, a := range []Lines{tall.matrix(), flipped(tall.matrix()), text.matrix(), flipped(text.matrix()), thin.matrix(), band.matrix()} {
		n := max(a.Count, a.Length)
		v, w, x, y, z := randomVector(1, n), randomVector(2, n), output(n), output(n), output(n)
		pass := func(name string, do func()) {
			for _, variant := range kernel.Variants() {
				restore := kernel.Use(variant)
				perEntry(b, fmt.Sprintf("%dx%d/%s/%v", a.Count, a.Length, name, variant), a, do)
				restore()
			}
		}
		pass("MulVec", func() { o.MulVec(a, v, x) })
		pass("MulVecTrans", func() { o.MulVecTrans(a, v, x) })
		pass("LineMoments", func() { o.LineMoments(a, v, w, x, y, z) })
		pass("CrossMoments", func() { o.CrossMoments(a, v, w, x, y, z) })
	}
}

func BenchmarkRearrange(b *testing.B) {
	o := newOps(b.Context(), b, 0)
	for _, s := range []shape{tall, text, {200000, 1000000, 30, 70, false}} {
		b.Run(s.String(), func(b *testing.B) {
			a := s.matrix()
			counts, order := o.CrossCounts(a), rand.New(rand.NewPCG(1, 2)).Perm(a.Length)
			perEntry(b, "CrossCounts", a, func() { o.CrossCounts(a) })
			perEntry(b, "Extract1%", a, func() { o.Extract(a, counts, order[:a.Length/100]) })
			perEntry(b, "Extract20%", a, func() { o.Extract(a, counts, order[:a.Length/5]) })
			perEntry(b, "Transpose", a, func() { o.Transpose(a, counts) })
		})
	}
}

// BenchmarkGram reports each method's estimate beside its time. Compare them with -cpu 1.
func BenchmarkGram(b *testing.B) {
	methods := gramMethods(newOps(b.Context(), b, 0))
	for _, s := range []shape{tall, {2000, 700, 0, 6, false}, {20000, 1500, 5, 60, true}, {10000, 1000, 5, 15, false}, {1000, 300, 20, 40, false}} {
		a := flipped(s.matrix())
		vectors, w := vectorsOf(a), randomVector(1, a.Length)
		for _, from := range []int{0, a.Count - 10} {
			dst := triangle(from, a.Count)
			byLanes, byRows := gramCosts(new(Ops).entriesOf(vectors), a.Length, from)
			estimates := map[string]float64{"lanes": byLanes, "rows": byRows}
			for _, name := range slices.Sorted(maps.Keys(estimates)) {
				b.Run(fmt.Sprintf("%v/from=%d/%s", s, from, name), func(b *testing.B) {
					for b.Loop() {
						methods[name](vectors, a.Length, from, w, dst)
					}
					b.ReportMetric(estimates[name], "estimated-ns")
				})
			}
		}
	}
}
