package family

import (
	"fmt"
	"slices"
)

// twoClasses is the labels of a Classifier.
type twoClasses struct{}

// Encode implements Labelled. The larger label is +1.
func (twoClasses) Encode(labels []float64) []float64 {
	positive, signs := slices.Max(labels), make([]float64, len(labels))
	for i, label := range labels {
		signs[i] = -1
		if label == positive {
			signs[i] = 1
		}
	}
	return signs
}

// Classes implements Labelled. A lone label is positive, against 0 or a number below it.
func (twoClasses) Classes(labels []float64) []float64 {
	negative, positive := slices.Min(labels), slices.Max(labels)
	switch {
	case negative < positive:
	case positive > 0:
		negative = 0
	default:
		negative = 2*positive - 1
	}
	return []float64{negative, positive}
}

func (t Targets) checkTwoClasses(loss string) error {
	first, second := t.B[0], t.B[0]
	var weighted [2]bool
	for i, v := range t.B {
		if v != first && second == first {
			second = v
		}
		if v != first && v != second {
			return fmt.Errorf("%s[%d] is %v, a third label beside %v and %v; the %s loss expects two, so use multinomial", t.Name, i, v, first, second, loss)
		}
		if t.hasWeight(i) {
			weighted[0], weighted[1] = weighted[0] || v == first, weighted[1] || v != first
		}
	}
	if t.Intercept && weighted != [2]bool{true, true} {
		return fmt.Errorf("%s has only one class with any weight, so no finite intercept fits it; expected both classes", t.Name)
	}
	return nil
}
