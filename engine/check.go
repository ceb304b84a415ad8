package engine

import (
	"math"
	"slices"

	"github.com/twometric/twometric/engine/internal/kernel"
)

// checkBlock is how many values one sum vouches for.
const checkBlock = 4096

func isFinite(v float64) bool { return math.Abs(v) <= math.MaxFloat64 }

// firstNonFinite skips each block whose sum is finite, since then every term is.
func firstNonFinite(values []float64) int {
	for from := 0; from < len(values); from += checkBlock {
		block := values[from:min(from+checkBlock, len(values))]
		if isFinite(kernel.Sum(block)) {
			continue
		}
		if k := slices.IndexFunc(block, func(v float64) bool { return !isFinite(v) }); k >= 0 {
			return from + k
		}
	}
	return -1
}

func checkFinite(field string, values []float64) error {
	if k := firstNonFinite(values); k >= 0 {
		return invalid(field, "%s[%d] is %v; expected a finite number", field, k, values[k])
	}
	return nil
}

// checkVector checks an optional vector that has an entry for each of size things.
func checkVector(field string, values []float64, size int, each string) error {
	if values != nil && len(values) != size {
		return invalid(field, "%s has %d entries; expected %d, one for each %s", field, len(values), size, each)
	}
	return checkFinite(field, values)
}

func checkNonNegative(field string, v float64) error {
	if v < 0 || !isFinite(v) {
		return invalid(field, "%s is %v; expected a finite number, 0 or more", field, v)
	}
	return nil
}

func checkNonNegatives(field string, values []float64) error {
	for k, v := range values {
		if v < 0 || !isFinite(v) {
			return invalid(field, "%s[%d] is %v; expected a finite number, 0 or more", field, k, v)
		}
	}
	return nil
}

// checkFraction accepts 0, which stands for a default.
func checkFraction(field string, v float64) error {
	if v >= 0 && v < 1 {
		return nil
	}
	return invalid(field, "%s is %v; expected a number between 0 and 1", field, v)
}
