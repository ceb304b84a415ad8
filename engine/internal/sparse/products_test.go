package sparse

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
)

var productShapes = []shape{
	{1, 1, 1, 1, false}, {5, 3, 0, 0, false}, {37, 53, 0, 3, false}, {301, 67, 0, 60, false},
	{9001, 123, 0, 50, true}, {3, 70001, 0, 90000, false}, {211, 5003, 0, 2500, true},
}

func times(a mat.Matrix, v []float64) []float64 {
	var out mat.VecDense
	out.MulVec(a, mat.NewVecDense(len(v), v))
	return out.RawVector().Data
}

// moments are those along the rows of a, for one choice of weights.
type moments struct{ r, w, dot, sum, square []float64 }

func momentsOf(a mat.Matrix) []moments {
	_, n := a.Dims()
	var squared mat.Dense
	squared.MulElem(a, a)
	r, w, ones := randomVector(4, n), randomVector(5, n), slices.Repeat([]float64{1}, n)
	return []moments{
		{r, w, times(a, r), times(a, w), times(&squared, w)},
		{r, nil, times(a, r), times(a, ones), times(&squared, ones)},
	}
}

func (m moments) check(t *testing.T, a Lines, what string, take func(a Lines, r, w, dot, sum, square []float64)) {
	t.Helper()
	dot, sum, square := output(len(m.dot)), output(len(m.dot)), output(len(m.dot))
	take(a, m.r, m.w, dot, sum, square)
	expect(t, what+" dot", dot, m.dot)
	expect(t, what+" sum", sum, m.sum)
	expect(t, what+" square", square, m.square)
}

func TestProductsMatchGonum(t *testing.T) {
	for _, s := range productShapes {
		a := s.matrix()
		d, vectors := denseOf(a), vectorsOf(a)
		along, across := momentsOf(d), momentsOf(d.T())
		few := randomVector(6, a.Count)
		clear(few[a.Count/3:])
		combinations := [][2][]float64{{across[0].r, across[0].dot}, {few, times(d.T(), few)}}
		t.Run(s.String(), func(t *testing.T) {
			eachSetup(t, func(t *testing.T, o *Ops) {
				check := func(what string, want []float64, do func(out []float64)) {
					out := output(len(want))
					do(out)
					expect(t, what, out, want)
				}
				for k, m := range along {
					check("MulVec", m.dot, func(out []float64) { o.MulVec(a, m.r, out) })
					check("Dots", m.dot, func(out []float64) { o.Dots(vectors, m.r, out) })
					if m.w != nil {
						check("Moments' sums", m.sum, func(out []float64) { o.Moments(vectors, m.w, out, output(len(out))) })
						check("Moments' squares", m.square, func(out []float64) { o.Moments(vectors, m.w, output(len(out)), out) })
					}
					m.check(t, a, "LineMoments", o.LineMoments)
					across[k].check(t, a, "CrossMoments", o.CrossMoments)
				}
				for _, c := range combinations {
					check("MulVecTrans", c[1], func(out []float64) { o.MulVecTrans(a, c[0], out) })
					check("Combine", c[1], func(out []float64) { o.Combine(vectors, c[0], out) })
				}
			})
		})
	}
}

func TestUnusedValuesAreNotRead(t *testing.T) {
	nan := math.NaN()
	a := Lines{3, 3, []int{0, 1, 2, 3}, []int32{1, 2, 2}, []float64{2, nan, nan}}
	eachSetup(t, func(t *testing.T, o *Ops) {
		out := output(3)
		o.MulVecTrans(a, []float64{3, 0, math.Copysign(0, -1)}, out)
		expect(t, "MulVecTrans", out, []float64{0, 6, 0})
		out = output(1)
		o.Dots([]Vector{a.Line(0)}, []float64{nan, 4, nan}, out)
		expect(t, "Dots", out, []float64{8})
	})
}

func TestNoLines(t *testing.T) {
	o, a := newOps(t.Context(), t, 0), Lines{Length: 2}
	o.MulVec(a, []float64{1, 1}, nil)
	o.Dots(nil, nil, nil)
	o.Gram(nil, 2, 0, nil, nil)
	out := output(2)
	o.Combine(nil, nil, out)
	expect(t, "Combine", out, []float64{0, 0})
	if got := o.Transpose(a, o.CrossCounts(a)); !equalLines(got, Lines{Count: 2, Start: []int{0, 0, 0}}) {
		t.Errorf("Transpose gave %v", got)
	}
}

func TestSteadyStateDoesNotAllocate(t *testing.T) {
	a, o := shape{2001, 203, 0, 90, true}.matrix(), newOps(t.Context(), t, 0)
	vectors, v, dst := vectorsOf(a), randomVector(1, a.Count), triangle(0, 100)
	x, y, z := output(a.Count), output(a.Count), output(a.Count)
	if n := testing.AllocsPerRun(5, func() {
		o.MulVec(a, v, x)
		o.MulVecTrans(a, v, x)
		o.LineMoments(a, v, nil, x, y, z)
		o.CrossMoments(a, v, nil, x, y, z)
		o.Dots(vectors, v, x)
		o.Combine(vectors, v, x)
		o.Moments(vectors, v, x, y)
		o.Gram(vectors[:100], a.Length, 0, v, dst)
		o.gramByLanes()
		o.gramByRows()
	}); n > 0 {
		t.Errorf("%v allocations", n)
	}
}
