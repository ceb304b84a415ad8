package engine

import (
	"slices"

	"github.com/twometric/twometric/engine/internal/solver"
)

// multinomialRows is a joint loss with coefficients for each of several classes.
//
// Adding a number to a feature's coefficient in every class changes no probability. Where
// no penalty or bound settles that number, the solver holds a reference class at 0, and the
// answer is centred afterwards.
type multinomialRows struct {
	*jointRows
	// reference is the class that is held at 0 in the unsettled features.
	reference int
	unsettled []int
	// lacksClass means that some class has no weight, so that its intercept falls for ever.
	lacksClass bool
	classes    []float64 // nil until they are needed
}

func (m *multinomialRows) prepare(f *fit) {
	f.isUnbounded, m.unsettled = m.lacksClass, nil
	m.holdReference(f, 1)
}

func (m *multinomialRows) atZeroGamma(f *fit) { m.holdReference(f, 0) }

// holdReference holds it in the intercepts, and in the features that have nothing else at that γ.
func (m *multinomialRows) holdReference(f *fit, gamma float64) {
	h, n := *f.penalty, f.size/m.joint.A.Width
	h.Gamma = gamma
	var held []int
	for j := range n {
		if !h.Grows(j) && h.IsOpen(j, 1) && h.IsOpen(j, -1) && !f.rows.Involves(j) {
			held = append(held, j)
		}
	}
	m.unsettled = slices.Compact(slices.Sorted(slices.Values(append(m.unsettled, held...))))
	x := slices.Clone(f.f.X)
	m.alignStart(x)
	for _, j := range m.unsettled {
		h.Lower[m.reference*n+j], h.Upper[m.reference*n+j] = 0, 0
	}
	if j := f.size + m.reference; j < m.joint.A.Cols && !f.problem.boundsIntercept() {
		h.Lower[j], h.Upper[j] = 0, 0
	}
	f.f.MoveTo(x)
	f.f.SetPenalty(f.penalty)
}

// alignStart brings a point's unsettled features to the reference.
func (m *multinomialRows) alignStart(x []float64) {
	size := m.joint.A.Coefficients()
	n := size / m.joint.A.Width
	for _, j := range m.unsettled {
		shift := x[m.reference*n+j]
		for at := j; at < size; at += n {
			x[at] -= shift
		}
	}
}

// centredPoint is sparsePoint, with each unsettled feature summing to 0.
func (m *multinomialRows) centredPoint(f *fit) *SparseVector {
	point := f.sparsePoint()
	if len(m.unsettled) == 0 {
		return point
	}
	x, n := point.dense(), f.problem.dimension()
	for _, j := range m.unsettled {
		var mean float64
		for at := j; at < f.size; at += n {
			mean += x[at] / float64(m.joint.A.Width)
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

// describe cuts the point into its classes' parts.
func (m *multinomialRows) describe(f *fit, result *Result, outcome solver.Outcome) {
	m.warnOfColumns(f, result, outcome)
	if m.classes == nil {
		m.classes = f.problem.classes(f.problem.B)
	}
	point, n, fits := m.centredPoint(f), f.problem.dimension(), make([]ClassFit, len(m.classes))
	for k, intercept := range m.classIntercepts(f) {
		count, _ := slices.BinarySearch(point.Indices, (k+1)*n)
		part := &SparseVector{Size: n, Indices: point.Indices[:count:count], Values: point.Values[:count:count]}
		point.Indices, point.Values = point.Indices[count:], point.Values[count:]
		for at := range part.Indices {
			part.Indices[at] -= k * n
		}
		fits[k] = ClassFit{Class: m.classes[k], SparseX: part, Intercept: intercept}
		if !f.options.SparseX {
			fits[k].X, fits[k].SparseX = part.fill(f.newPoint()), nil
		}
	}
	result.ByClass = fits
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
		} else if j < len(f.f.X) {
			features = append(features, f.problem.dimension())
		}
	}
	slices.Sort(features)
	return slices.Compact(features)
}
