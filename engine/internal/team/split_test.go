package team

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestSplitAndMergeCoverAListOnce(t *testing.T) {
	useProcessors(t, 3)
	team := join(t, 0)
	for _, n := range []int{0, 1, 100, 200_003} {
		list, visits := rand.New(rand.NewPCG(1, 1)).Perm(n), make([]int, n)
		Split(team, list, visits, func(visits, part []int) {
			for _, j := range part {
				visits[j]++
			}
		})
		if slices.ContainsFunc(visits, func(count int) bool { return count != 1 }) {
			t.Errorf("of %d members, one was not visited once", n)
		}
		sum := Merge(team, list, 2.0, func(factor float64, part []int) (sum float64) {
			for _, j := range part {
				sum += factor * float64(j)
			}
			return sum
		}, Sum)
		if sum != float64(n)*float64(n-1) {
			t.Errorf("the sum over %d members is %v", n, sum)
		}
	}
}
