package sparse

import (
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
)

func TestTidyKeepsTheMatrixAndItsInput(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for trial := range uint64(300) {
		a := Lines{Count: 1 + random.IntN(6), Length: 1 + random.IntN(9), Start: []int{0}}
		var line []int32
		for k := range a.Count {
			for range random.IntN(30) / (1 + random.IntN(9)) {
				line, a.Index = append(line, int32(k)), append(a.Index, int32(random.IntN(a.Length)))
			}
			a.Start = append(a.Start, len(line))
		}
		a.Value = randomVector(trial, len(line))
		before := Lines{a.Count, a.Length, slices.Clone(a.Start), slices.Clone(a.Index), slices.Clone(a.Value)}
		tidy := Tidy(a)
		switch {
		case !equalLines(a, before):
			t.Fatalf("Tidy changed %v to %v", before, a)
		case !mat.Equal(denseOf(tidy), denseOf(a)): // exact, so the order of the sums counts
			t.Fatalf("Tidy made %v of %v", tidy, a)
		case slices.ContainsFunc(vectorsOf(tidy), func(v Vector) bool { return !ascends(v.Index) }):
			t.Fatalf("%v is not tidy", tidy)
		case &Tidy(tidy).Start[0] != &tidy.Start[0]:
			t.Fatalf("Tidy copied %v", tidy)
		case !equalLines(FromTriplets(a.Count, a.Length, line, a.Index, a.Value), tidy):
			t.Fatalf("FromTriplets and Tidy disagree on %v", a)
		}
	}
}

// flipped transposes a by way of triplets.
func flipped(a Lines) Lines {
	var line []int32
	for k, vector := range vectorsOf(a) {
		line = append(line, slices.Repeat([]int32{int32(k)}, len(vector.Index))...)
	}
	return FromTriplets(a.Length, a.Count, a.Index, line, a.Value)
}

func TestTransposeAndExtract(t *testing.T) {
	// The added shapes have piles of one index and of many, and few spare bits.
	shapes := slices.Concat(productShapes, []shape{{50001, 5003, 0, 45, true}, {1<<21 + 5, 9001, 0, 1, true}})
	for _, s := range shapes {
		a := s.matrix()
		want := flipped(a)
		which := rand.New(rand.NewPCG(1, 2)).Perm(a.Length)[:a.Length/3+1]
		which = append(which, which[0])
		t.Run(s.String(), func(t *testing.T) {
			eachSetup(t, func(t *testing.T, o *Ops) {
				counts := o.CrossCounts(a)
				if !slices.EqualFunc(counts, vectorsOf(want), func(n int32, v Vector) bool { return int(n) == len(v.Index) }) {
					t.Fatal("wrong counts")
				}
				extracted := o.Extract(a, counts, which)
				if !equalLines(o.Transpose(a, counts), want) {
					t.Error("wrong transpose")
				}
				if !slices.EqualFunc(extracted, which, func(v Vector, j int) bool { return equalVectors(v, want.Line(j)) }) {
					t.Error("wrong extract")
				}
			})
		})
	}
}
