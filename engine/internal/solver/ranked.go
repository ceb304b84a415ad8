package solver

import (
	"cmp"
	"slices"
)

// ranked is a coordinate with a number to order it by.
type ranked struct {
	coordinate int
	key        float64
}

func sortByKey(list []ranked) {
	slices.SortFunc(list, func(a, b ranked) int {
		if a.key != b.key {
			return cmp.Compare(a.key, b.key)
		}
		return a.coordinate - b.coordinate
	})
}

// selectLeast moves the count least keys to the front, in any order (Hoare's
// selection). Pivots that keep failing make it sort instead.
func selectLeast(list []ranked, count int) {
	for tries := 0; count > 0 && count < len(list); tries++ {
		if tries == 64 {
			sortByKey(list)
			return
		}
		pivot, low, high := list[len(list)/2].key, 0, len(list)-1
		for low <= high {
			for list[low].key < pivot {
				low++
			}
			for list[high].key > pivot {
				high--
			}
			if low <= high {
				list[low], list[high] = list[high], list[low]
				low, high = low+1, high-1
			}
		}
		if count <= high {
			list = list[:high+1]
		} else {
			list, count = list[low:], count-low
		}
	}
}
