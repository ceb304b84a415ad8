package engine

import (
	"slices"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/optimize"
)

// MatrixFromGonum returns a dense matrix with the entries of a.
func MatrixFromGonum(a mat.Matrix) (*Matrix, error) {
	rows, cols := a.Dims()
	if err := checkShape(rows, cols); err != nil {
		return nil, err
	}
	d, ok := a.(*mat.Dense)
	if !ok || d.RawMatrix().Stride != cols {
		d = mat.DenseCopyOf(a)
	}
	return NewDense(rows, cols, d.RawMatrix().Data[:rows*cols])
}

// FunctionFromGonum adapts a gonum problem, which needs Func and Grad and may
// have Hess. Its Status is not used: cancel the context instead. The result
// caches the Hessian, so it serves one solve at a time.
func FunctionFromGonum(problem optimize.Problem) *Function {
	f := &Function{Value: problem.Func, Gradient: problem.Grad}
	if problem.Hess == nil {
		return f
	}
	var at []float64
	var hessian *mat.SymDense
	f.HessianProduct = func(dst, x, v []float64) {
		if !slices.Equal(at, x) {
			if len(at) != len(x) {
				hessian = mat.NewSymDense(len(x), nil)
			}
			at = append(at[:0], x...)
			problem.Hess(hessian, x)
		}
		mat.NewVecDense(len(dst), dst).MulVec(hessian, mat.NewVecDense(len(v), v))
	}
	return f
}
