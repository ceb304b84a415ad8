package sparse

import (
	"slices"

	"github.com/twometric/twometric/engine/internal/kernel"
	"github.com/twometric/twometric/engine/internal/scratch"
)

// Lines is a compressed matrix of Count lines, each of the given Length: its rows
// (CSR) or its columns (CSC). Line k has entries Start[k] to Start[k+1]-1, whose
// indices strictly ascend.
type Lines struct {
	Count, Length int
	Start         []int
	Index         []int32
	Value         []float64
}

// Vector is the Index and Value of each entry of one line.
type Vector = kernel.Sparse

// Line returns line k, which shares a's memory.
func (a Lines) Line(k int) Vector {
	from, to := a.Start[k], a.Start[k+1]
	return Vector{Index: a.Index[from:to:to], Value: a.Value[from:to:to]}
}

// entries returns the entries of all lines.
func (a Lines) entries() Vector { return Vector{Index: a.Index, Value: a.Value} }

// offsets is Start, even for the zero Lines.
func (a Lines) offsets() []int {
	if a.Count == 0 {
		return noLines
	}
	return a.Start[:a.Count+1]
}

var noLines = []int{0}

// Tidy returns a if its indices strictly ascend in each line, and otherwise a
// sorted copy with duplicates summed in input order.
func Tidy(a Lines) Lines {
	if a.tidyLines() == a.Count {
		return a
	}
	a.Start, a.Index, a.Value = slices.Clone(a.Start), slices.Clone(a.Index), slices.Clone(a.Value)
	return TidyInPlace(a)
}

// tidyLines returns how many lines come before the first that does not strictly ascend.
func (a Lines) tidyLines() int {
	for k := range a.Count {
		if !ascends(a.Index[a.Start[k]:a.Start[k+1]]) {
			return k
		}
	}
	return a.Count
}

// FromTriplets returns the tidy matrix that has value[e] at index[e] of line[e].
// Duplicates are summed in input order.
func FromTriplets(count, length int, line, index []int32, value []float64) Lines {
	// Shifted by one, the offsets serve as cursors and end up in their places.
	start := make([]int, count+2)
	for _, k := range line {
		start[int(k)+2]++
	}
	for k := range count {
		start[k+2] += start[k+1]
	}
	a := Lines{count, length, start[:count+1], make([]int32, len(line)), make([]float64, len(line))}
	for e, k := range line {
		cursor := &start[int(k)+1]
		a.Index[*cursor], a.Value[*cursor] = index[e], value[e]
		*cursor++
	}
	return TidyInPlace(a)
}

func ascends(index []int32) bool {
	for e := 1; e < len(index); e++ {
		if index[e] <= index[e-1] {
			return false
		}
	}
	return true
}

func descends(index []int32) bool {
	for e := 1; e < len(index); e++ {
		if index[e] >= index[e-1] {
			return false
		}
	}
	return true
}

// TidyInPlace is [Tidy] in a's own memory.
func TidyInPlace(a Lines) Lines {
	var sorter lineSorter
	first := a.tidyLines()
	end := a.Start[first]
	for k := first; k < a.Count; k++ {
		line := a.Line(k)
		switch {
		case descends(line.Index):
			// SciPy's products leave many lines backwards.
			slices.Reverse(line.Index)
			slices.Reverse(line.Value)
		case !ascends(line.Index):
			line = sorter.tidy(line)
		}
		a.Start[k] = end
		copy(a.Index[end:], line.Index)
		end += copy(a.Value[end:], line.Value)
	}
	a.Start[a.Count], a.Index, a.Value = end, a.Index[:end], a.Value[:end]
	return a
}

type lineSorter struct {
	keys   []uint64 // index, then position, so that sorting is stable
	sorted Vector
}

// tidy returns a sorted, summed copy of line that lasts until the next call.
func (s *lineSorter) tidy(line Vector) Vector {
	s.keys = scratch.Resize(s.keys, len(line.Index))
	for e, j := range line.Index {
		s.keys[e] = uint64(j)<<positionBits | uint64(e)
	}
	slices.Sort(s.keys)
	index, value := s.sorted.Index[:0], s.sorted.Value[:0]
	for _, key := range s.keys {
		j, x := int32(key>>positionBits), line.Value[key&(1<<positionBits-1)]
		if last := len(index) - 1; last >= 0 && index[last] == j {
			value[last] += x
		} else {
			index, value = append(index, j), append(value, x)
		}
	}
	s.sorted = Vector{Index: index, Value: value}
	return s.sorted
}

// positionBits is what an index leaves of a 64-bit key.
const positionBits = 33
