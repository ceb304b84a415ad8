package engine

import (
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Adding a number to a feature's coefficient in every class changes no probability. Where
// no penalty or bound settles that number, the solver holds a reference class at 0, and the
// answer is centred afterwards.

func (m *model) hasManyClasses() bool { return m.joint != nil && m.joint.A.Width > 1 }

// holdReference holds it in the intercepts, and in the features that have nothing else at that γ.
func (m *model) holdReference(gamma float64, rows *feasibility) {
	h, n := *m.penalty, m.size/m.joint.A.Width
	h.Gamma = gamma
	var held []int
	for j := range n {
		if !h.Grows(j) && h.IsOpen(j, 1) && h.IsOpen(j, -1) && !rows.involves(j) {
			held = append(held, j)
		}
	}
	m.unsettled = slices.Compact(slices.Sorted(slices.Values(append(m.unsettled, held...))))
	x := slices.Clone(m.f.X)
	m.subtractReference(x)
	for _, j := range m.unsettled {
		h.Lower[m.reference*n+j], h.Upper[m.reference*n+j] = 0, 0
	}
	if j := m.size + m.reference; j < m.joint.A.Cols && !m.boundsIntercept {
		h.Lower[j], h.Upper[j] = 0, 0
	}
	m.f.MoveTo(x)
	m.f.SetPenalty(m.penalty)
}

// subtractReference brings a point's unsettled features to the reference.
func (m *model) subtractReference(x []float64) {
	for _, j := range m.unsettled {
		n := m.size / m.joint.A.Width
		shift := x[m.reference*n+j]
		for at := j; at < m.size; at += n {
			x[at] -= shift
		}
	}
}

// classIntercepts are those of the columns as sent, or zeros.
func (f *fit) classIntercepts() []float64 {
	intercepts, n := make([]float64, f.joint.A.Width), f.problem.dimension()
	for k := range f.joint.A.Cols - f.size {
		intercepts[k] = f.a.Intercept(f.f.X[f.size+k], f.f.X[k*n:], 1)
	}
	if !f.boundsIntercept {
		floats.AddConst(-floats.Sum(intercepts)/float64(len(intercepts)), intercepts)
	}
	return intercepts
}

// centredPoint is sparsePoint, with each unsettled feature summing to 0.
func (f *fit) centredPoint() *SparseVector {
	point := f.sparsePoint()
	if len(f.unsettled) == 0 {
		return point
	}
	x, n := point.dense(), f.problem.dimension()
	for _, j := range f.unsettled {
		var mean float64
		for at := j; at < f.size; at += n {
			mean += x[at] / float64(f.joint.A.Width)
		}
		for at := j; at < f.size; at += n {
			x[at] -= mean
		}
	}
	return sparseOf(x)
}

func sparseOf(x []float64) *SparseVector {
	v := &SparseVector{Size: len(x), Indices: []int{}, Values: []float64{}}
	for j, entry := range x {
		if entry != 0 {
			v.Indices, v.Values = append(v.Indices, j), append(v.Values, entry)
		}
	}
	return v
}

// byClass cuts the point into its classes' parts.
func (f *fit) byClass() []ClassFit {
	if f.classes == nil {
		f.classes = f.problem.classes(f.problem.B)
	}
	point, n, fits := f.centredPoint(), f.problem.dimension(), make([]ClassFit, len(f.classes))
	for k, intercept := range f.classIntercepts() {
		count, _ := slices.BinarySearch(point.Indices, (k+1)*n)
		part := &SparseVector{Size: n, Indices: point.Indices[:count:count], Values: point.Values[:count:count]}
		point.Indices, point.Values = point.Indices[count:], point.Values[count:]
		for at := range part.Indices {
			part.Indices[at] -= k * n
		}
		fits[k] = ClassFit{Class: f.classes[k], SparseX: part, Intercept: intercept}
		if !f.options.SparseX {
			fits[k].X, fits[k].SparseX = part.fill(f.newPoint()), nil
		}
	}
	return fits
}

// coefficients returns x in full, or that of each class in turn.
func (r *Result) coefficients() (x []float64) {
	for _, class := range r.ByClass {
		x = append(x, denseOf(class.X, class.SparseX)...)
	}
	if x == nil {
		return denseOf(r.X, r.SparseX)
	}
	return x
}

func denseOf(x []float64, sparse *SparseVector) []float64 {
	if sparse != nil {
		return sparse.dense()
	}
	return x
}

// featuresOf lists those of some coordinates once each, with the number of features for any intercept.
func (f *fit) featuresOf(which []int) []int {
	var features []int
	for _, j := range which {
		if j < f.size {
			features = append(features, j%f.problem.dimension())
		} else if j < len(f.own.Point().X) {
			features = append(features, f.problem.dimension())
		}
	}
	slices.Sort(features)
	return slices.Compact(features)
}
