package qp

import (
	"math"
	"slices"

	"github.com/twometric/twometric/engine/internal/compensated"
	"github.com/twometric/twometric/engine/internal/kernel"
	"github.com/twometric/twometric/engine/internal/sparse"
	"github.com/twometric/twometric/engine/internal/team"
)

// matrix is a programme's [H Cᵀ; C 0], where C has the rows and then the samples.
type matrix struct {
	*Programme
	team *team.Team
	ops  *sparse.Ops
	// The rows are the nodes from n up to firstSample.
	n, firstSample int
	columns        sparse.Lines // of Rows
	// unit is by node. Divided by it, a value is in units that give the matrix entries of about 1, and so is a
	// multiplier times it. The steps do not depend on units, but their start and their regularisation do.
	unit  []float64
	spare []float64 // by variable
	// expected are the sizes that the data call for, as the last start found them.
	expected sizes
}

func newMatrix(t *team.Team, p *Programme) *matrix {
	n, ops := len(p.Diagonal), sparse.NewOps(t)
	m := &matrix{Programme: p, team: t, ops: ops, n: n, firstSample: n + p.Rows.Count, spare: team.Take[float64](t, n)}
	if m.unit = m.vector(); p.Rows.Count > 0 {
		m.columns = ops.Transpose(p.Rows, ops.CrossCounts(p.Rows))
	}
	return m
}

// vector returns zeros by node.
func (m *matrix) vector() []float64 { return team.Make[float64](m.team, len(m.Terms)) }

// hessianProduct sets out = H·x.
func (m *matrix) hessianProduct(x, out []float64) {
	kernel.Mul(out[:m.n], m.Diagonal, x[:m.n])
	if len(m.Hessian.Index) > 0 {
		m.ops.MulVec(m.Hessian, x[:m.n], m.spare)
		kernel.Axpy(1, m.spare, out)
	}
}

// rowProducts adds Cᵀy to the variables of out, and sets its other nodes to C·x.
func (m *matrix) rowProducts(x, y, out []float64) {
	if m.Rows.Count > 0 {
		m.ops.MulVec(m.Rows, x[:m.n], out[m.n:m.firstSample])
		m.ops.MulVec(m.columns, y[m.n:m.firstSample], m.spare)
		kernel.Axpy(1, m.spare, out)
	}
	m.sampleProducts(x, y, out)
}

func (m *matrix) sampleProducts(x, y, out []float64) {
	if m.Samples != nil {
		m.Samples.Combine(x[:m.n], out[m.firstSample:])
		m.Samples.Dots(y[m.firstSample:], m.spare)
		kernel.Axpy(1, m.spare, out)
	}
}

// gradient sets the variables of out to that of the quadratic at x. It overwrites move.
func (m *matrix) gradient(x, move, out []float64) {
	for j, origin := range m.Origin {
		move[j] = x[j] - origin
	}
	m.hessianProduct(move, out)
	kernel.Axpy(1, m.Gradient, out)
}

// addPrecisely adds to each node's entry of out what rowProducts would give it, and sets size to the sum of the sizes of
// all that. Rows that are nearly dependent magnify the rounding of a plain sum, so theirs have twice the precision.
func (m *matrix) addPrecisely(x, y, out, size []float64) {
	parts := m.team.Parts(20 * len(m.Rows.Index))
	add := func(lines *sparse.Lines, v, out, size []float64, part int) {
		for k, end := team.Share(lines.Count, parts, part); k < end; k++ {
			sum, total := compensated.Sum{High: out[k]}, size[k]
			for e := lines.Start[k]; e < lines.Start[k+1]; e++ {
				if factor := v[lines.Index[e]]; factor != 0 {
					sum, total = sum.Plus(lines.Value[e], factor), total+math.Abs(lines.Value[e]*factor)
				}
			}
			out[k], size[k] = sum.Value(), total
		}
	}
	m.team.Run(parts, func(part int) {
		add(&m.columns, y[m.n:], out, size, part)
		add(&m.Rows, x, out[m.n:], size[m.n:], part)
	})
	if m.Samples == nil {
		return
	}
	samples := y[m.firstSample:]
	slopes, terms := math.Sqrt(float64(len(samples))*kernel.Dot(samples, samples)), 0.0
	for j, typical := range m.Samples.Typical() {
		size[j], terms = size[j]+typical*slopes, terms+typical*math.Abs(x[j])
	}
	own := slices.Clone(out[m.firstSample:])
	m.sampleProducts(x, y, out)
	for i, v := range own {
		out[m.firstSample+i] += v
		size[m.firstSample+i] += terms
	}
}

// equilibrate finds the units by Ruiz's method. It returns the Hessian's size in them.
func (m *matrix) equilibrate() (curvature float64) {
	for k := range m.unit {
		m.unit[k] = 1
	}
	m.balance(0)
	var logs, count float64
	for j, h := range m.Diagonal {
		if h > 0 {
			logs, count = logs+math.Log(h*m.unit[j]*m.unit[j]), count+1
		}
	}
	if count == 0 {
		return 0
	}
	curvature = math.Exp(logs / count)
	m.balance(1 / curvature)
	return curvature
}

// balance brings each line's largest entry nearer 1, with the Hessian multiplied by that weight.
func (m *matrix) balance(weight float64) {
	const passes = 4
	columnUnit, rowUnit, largest := m.unit[:m.n], m.unit[m.n:m.firstSample], m.spare
	for range passes {
		for j, unit := range columnUnit {
			largest[j] = weight * m.Diagonal[j] * unit * unit
			if m.Samples != nil {
				typical := m.Samples.Typical()[j] * unit
				largest[j] = max(largest[j], typical*typical)
			}
		}
		for i := range rowUnit {
			row, most := m.Rows.Line(i), 0.0
			for e, j := range row.Index {
				if v := math.Abs(row.Value[e]) * columnUnit[j]; v > most {
					most = v
				}
			}
			if most == 0 || m.Terms[m.n+i].isLinear() {
				continue
			}
			rowUnit[i] = most
			for e, j := range row.Index {
				if v := math.Abs(row.Value[e]) * columnUnit[j] / most; v > largest[j] {
					largest[j] = v
				}
			}
		}
		for j, v := range largest {
			if v > 0 {
				columnUnit[j] /= math.Sqrt(v)
			}
		}
	}
}

// sizes are those of the values and the multipliers at a point, in the matrix's units.
type sizes struct{ primal, dual float64 }

// measure finds the largest variable, and the largest of the multipliers and the gradient.
func (m *matrix) measure(x, y, gradient []float64) (s sizes) {
	for j, unit := range m.unit[:m.n] {
		s.primal, s.dual = larger(s.primal, x[j]/unit), larger(s.dual, gradient[j]*unit)
	}
	for k := m.n; k < len(y); k++ {
		s.dual = larger(s.dual, y[k]*m.unit[k])
	}
	return s
}

// shares returns the largest residuals of the rows and of the variables, as shares of the sizes.
func (m *matrix) shares(residual []float64, s sizes) sizes {
	var primal, dual float64
	for j, unit := range m.unit[:m.n] {
		dual = larger(dual, residual[j]*unit)
	}
	for k := m.n; k < len(residual); k++ {
		primal = larger(primal, residual[k]/m.unit[k])
	}
	return sizes{primal / s.primal, dual / s.dual}
}

// larger is max(most, |v|), and ignores a NaN.
func larger(most, v float64) float64 {
	if v = math.Abs(v); v > most {
		return v
	}
	return most
}

// hessianSizes sets the variables of out to the size of the terms of the gradient at x, which is that move from the origin.
func (m *matrix) hessianSizes(move, x, out []float64) {
	for j, g := range m.Gradient {
		m.spare[j] = math.Abs(move[j]) + math.Abs(x[j])
		out[j] = math.Abs(g) + m.Diagonal[j]*m.spare[j]
	}
	kernel.Axpy(1, m.GradientSize, out)
	h := &m.Hessian
	for j := range h.Count {
		sum := out[j]
		for e := h.Start[j]; e < h.Start[j+1]; e++ {
			sum += math.Abs(h.Value[e]) * m.spare[h.Index[e]]
		}
		out[j] = sum
	}
}
