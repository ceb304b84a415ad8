package engine

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
)

func TestALargeMatrixNamesItsFirstNonFiniteEntry(t *testing.T) {
	const rows, cols = 4200, 1001
	// The sum of any block overflows, which is no fault.
	for _, filler := range []float64{1, math.MaxFloat64} {
		data := slices.Repeat([]float64{filler}, rows*cols)
		if _, err := NewDense(rows, cols, data); err != nil {
			t.Fatal(err)
		}
		for _, k := range []int{len(data) - 1, len(data)/2 + checkBlock, checkBlock - 1, 0} {
			data[k] = []float64{math.NaN(), math.Inf(-1)}[k%2]
			_, err := NewDense(rows, cols, data)
			if want := fmt.Sprintf("entry [%d][%d] is %v", k/cols, k%cols, data[k]); err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("got %v, want %s", err, want)
			}
		}
	}
}
