package penalty_test

import (
	"slices"
	"testing"
)

func TestLiveCoordinatesAreThoseThatSomeGradientInReachWouldMove(t *testing.T) {
	// No gradient in reach is then exactly at a threshold.
	const length = 0.3
	for _, c := range coordinates() {
		if c.Lower[0] == 0 && c.Upper[0] == 0 {
			continue // it is optimal at any gradient, so either answer is safe
		}
		for _, x := range points {
			if c.Clip(0, x) != x {
				continue
			}
			for _, g := range slopes {
				for _, radius := range []float64{0.1, 1, 4} {
					want := []int{7}
					if x != 0 || c.Subgradient(0, x, g-radius*length) != 0 || c.Subgradient(0, x, g+radius*length) != 0 {
						want = append(want, 0)
					}
					other := c.Penalty
					other.Gamma = 100 // the γ passed is the one that counts
					if got := other.AppendLive([]int{7}, c.Gamma, []float64{x}, []float64{g}, radius, []float64{length}); !slices.Equal(got, want) {
						t.Fatalf("%+v at %v, with the gradient %v ± %v: %v, want %v", c, x, g, radius*length, got, want)
					}
				}
			}
		}
	}
}
