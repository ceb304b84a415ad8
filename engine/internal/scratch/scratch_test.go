package scratch

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestSlicesAreZeroAndDisjointAcrossReuse(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 5 {
		var a Arena
		var lent [][]int32
		for k := range 40 {
			s := Make[int32](&a, rng.IntN(1<<rng.IntN(22)))
			if slices.ContainsFunc(s, func(v int32) bool { return v != 0 }) || cap(s) != len(s) {
				t.Fatalf("slice %d is dirty or has room to grow into another", k)
			}
			for i := range s {
				s[i] = int32(k + 1)
			}
			lent = append(lent, s)
		}
		for k, s := range lent {
			if slices.ContainsFunc(s, func(v int32) bool { return v != int32(k+1) }) {
				t.Fatalf("slice %d was overwritten", k)
			}
		}
		a.Release()
	}
}

func TestReleasedMemoryIsLentAgainUntilItExpires(t *testing.T) {
	first := func() *float64 {
		var a Arena
		defer a.Release()
		return &Make[float64](&a, 10)[0]
	}
	before := first()
	if first() != before {
		t.Error("the next arena got other memory")
	}
	if idle.empty(); first() == before {
		t.Error("expired memory was lent again")
	}
}

func TestAFullArenaLeavesMemoryToTheCollector(t *testing.T) {
	a := Arena{words: mostWords}
	if s := Make[float64](&a, 100); len(s) != 100 || len(a.chunks) != 0 {
		t.Errorf("got %d entries from %d chunks", len(s), len(a.chunks))
	}
}

func TestARewoundArenaLendsItsOwnMemoryAgain(t *testing.T) {
	var parent Arena
	defer parent.Release()
	child := Arena{Parent: &parent}
	first, kept := Make[int32](&child, 1000), Make[int32](&parent, 1000)
	kept[0] = 7
	child.Rewind()
	again := Make[int32](&child, 1000)
	Make[int32](&child, 1000)
	if &again[0] != &first[0] || kept[0] != 7 {
		t.Error("the child took other memory, or that of its parent")
	}
}
