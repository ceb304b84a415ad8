package family

import (
	"fmt"
	"math"
)

// Targets is one b, with what a rule for it may depend on.
type Targets struct {
	// Name is what a message calls it.
	Name string
	B    []float64
	// Weights is nil for ones.
	Weights   []float64
	Intercept bool
}

func (t Targets) hasWeight(i int) bool { return t.Weights == nil || t.Weights[i] > 0 }

// checkSize is the rule for a b that is a quantity: its square must fit a float64.
func (t Targets) checkSize() error {
	largest := 0
	for i, v := range t.B {
		if math.Abs(v) > math.Abs(t.B[largest]) {
			largest = i
		}
	}
	if size := math.Abs(t.B[largest]); size > 1e140 || size > 0 && size < 1e-140 {
		return fmt.Errorf("%s's largest entry, at %d, is %v, whose square is out of float64's range; rescale it to between 1e-140 and 1e140", t.Name, largest, t.B[largest])
	}
	return nil
}
