package kernel

import (
	"testing"

	"gonum.org/v1/gonum/mat"
)

func TestGatherLinesMatchesGonum(t *testing.T) {
	eachVariant(t, func(f fixture) {
		for offset, stride := range depths {
			data, which := f.vector(LineLength*stride), f.random.Perm(stride)
			dst := make([][]float64, stride)
			f.fillRows(dst, offset, LineLength)
			GatherLines(data, stride, which, dst, offset)
			for c, j := range which {
				f.expect("GatherLines", dst[c][offset:], mat.Col(nil, j, mat.NewDense(LineLength, stride, data)))
			}
		}
	})
}
