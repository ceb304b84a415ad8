package smooth

import (
	"math"

	"github.com/twometric/twometric/engine/internal/design"
	"github.com/twometric/twometric/engine/internal/kernel"
	"github.com/twometric/twometric/engine/internal/scratch"
	"github.com/twometric/twometric/engine/internal/sparse"
	"github.com/twometric/twometric/engine/internal/team"
)

// linearHessian is Aᵀdiag(d)A.
type linearHessian struct {
	predictorHessian
	linear  *Linear
	columns *design.Columns
	d       []float64 // nil stands for ones
	border  []float64
	graph   linearGraph
}

// NewHessian implements Function.
func (l *Linear) NewHessian() Hessian {
	h := &linearHessian{predictorHessian: predictorHessian{p: &l.predictor}, linear: l, columns: l.A.NewColumns()}
	if l.Family.Traits().Quadratic {
		h.d = l.Survey.Weights
	}
	if l.A.IsSparse() && l.Traits().Convex {
		return sparseLinearHessian{h}
	}
	return h
}

func (h *linearHessian) Update(damping float64) {
	l := h.linear
	if l.Family.Traits().Quadratic || !h.renew(damping) {
		return
	}
	h.columns.Reweigh()
	if h.d == nil {
		h.d = team.Take[float64](l.team, len(l.W))
	}
	if l.Family.Traits().SelfConcordant && h.isDampingNegligible() {
		kernel.Mul(h.d, l.W, l.terms.Curvature)
		return
	}
	l.dampCurvatures(h.d, damping, true)
}

// isFlat reports whether a proof takes sample i to be flat. Precise steps leave only rounding
// error in a slope that should be 0, and a huge row's true slope may be little more.
func (l *Linear) isFlat(i int) bool {
	if l.hinge == nil || !l.hinge.IsFlat(l.terms.Slope[i]) {
		return false
	}
	return !l.precise.isOn || math.Abs(l.terms.Slope[i])*math.Sqrt(l.totalWeight) <= 32*epsilon*l.size.magnitude
}

// Curvatures sets dst to the samples' weighted ones, with a Hessian's damping.
func (l *Linear) Curvatures(dst []float64, damping float64) { l.dampCurvatures(dst, damping, true) }

// dampCurvatures sets dst to the samples' curvatures, with or without their weights. A damping of 0 gives a proof's.
func (l *Linear) dampCurvatures(dst []float64, damping float64, areWeighted bool) {
	parts := l.team.Parts(sampleWork * len(l.W))
	l.team.Run(parts, func(part int) {
		for from, to := team.Share(len(l.W), parts, part); from < to; from += sampleBlock {
			block := dst[from:min(from+sampleBlock, to)]
			if l.dampBlock(block, from, damping); areWeighted {
				kernel.Mul(block, block, l.W[from:])
			}
		}
	})
}

func (l *Linear) dampBlock(dst []float64, from int, damping float64) {
	exact, w := l.terms.Curvature[from:][:len(dst)], l.W[from:][:len(dst)]
	if damping == 0 {
		for i := range dst {
			if dst[i] = exact[i]; l.isFlat(from + i) {
				dst[i] = 0
			}
		}
		return
	}
	l.Family.SafeCurvatures(dst, l.now.z[from:], l.B[from:], l.terms.Slope[from:])
	for i, safe := range dst {
		raise := [2]float64{0, damping * (safe - exact[i])} // An index spares a branch that cannot be predicted.
		isRaised := 0
		if safe > exact[i] {
			isRaised = 1
		}
		if w[i] == 0 {
			isRaised = 0
		}
		dst[i] = exact[i] + raise[isRaised&1]
	}
}

// Excess implements Aging.
func (h *linearHessian) Excess(damping float64) float64 {
	l, excess := h.linear, 1.0
	now := l.terms.Curvature
	if damping > 0 || l.hinge != nil {
		now = l.dz
		l.dampCurvatures(now, damping, false)
	}
	for i, then := range h.d {
		if then > excess*l.W[i]*now[i] {
			excess = then / (l.W[i] * now[i])
		}
	}
	return excess
}

func (h *linearHessian) Staleness() float64 {
	switch traits := h.linear.Family.Traits(); {
	case traits.Quadratic:
		return 0
	case traits.SelfConcordant:
		return h.moved()
	}
	return math.Inf(1)
}

// Age implements Aging.
func (h *linearHessian) Age(size int) (scale, spread float64) {
	l := h.linear
	if staleness := h.Staleness(); !l.Family.Traits().SelfConcordant || math.IsInf(staleness, 1) {
		return 1, staleness
	}
	return h.age(size, func(i int) (float64, float64) { return h.d[i], l.W[i] * l.terms.Curvature[i] })
}

func (h *linearHessian) Select(which []int) {
	h.which = which
	h.columns.Select(which)
}

func (h *linearHessian) Diagonal(out []float64) {
	l := h.linear
	if !l.Family.Traits().Quadratic {
		h.border = scratch.Resize(h.border, len(h.which))
		h.Border(out, h.border)
		return
	}
	for k, j := range h.which {
		out[k] = l.A.Norm[j] * l.A.Norm[j]
	}
}

func (h *linearHessian) Intercept() (j int, exists bool) {
	return h.linear.A.Cols - 1, h.linear.A.HasIntercept()
}

func (h *linearHessian) Border(diagonal, row []float64) {
	h.columns.Moments(h.weights(), row, diagonal)
}

func (h *linearHessian) Factors() []design.Factor { return h.linear.A.Factors() }

func (h *linearHessian) weights() []float64 {
	if h.d == nil {
		return h.linear.W
	}
	return h.d
}

func (h *linearHessian) Product(v, out []float64) { h.columns.NormalProduct(h.d, v, out) }

func (h *linearHessian) Curvature(v []float64) (sum float64) {
	d := h.weights()
	for i, z := range h.columns.Image(v) {
		sum += d[i] * z * z
	}
	return sum
}

func (h *linearHessian) Rows(from int, dst [][]float64) {
	gram := h.linear.Gram
	if gram == nil {
		h.columns.Gram(from, h.d, dst)
		return
	}
	for k, i := range h.which[from:] {
		for l, j := range h.which[:from+k+1] {
			dst[k][l] = gram[max(i, j)][min(i, j)]
		}
	}
}

func (h *linearHessian) ProductSeconds(which []int) float64 {
	return 2 * h.linear.A.ColumnsSeconds(which)
}

func (h *linearHessian) RowsSeconds(which []int, from int) float64 {
	if h.linear.Gram != nil {
		return 0
	}
	return h.linear.A.GramSeconds(which, from)
}

func (h *linearHessian) DataColumn(j int, dst []float64) (sentLength float64) {
	sentLength = h.expand(j, dst)
	for i, d := range h.d {
		if d == 0 && h.linear.isFlat(i) {
			dst[i] = 0
		}
	}
	return sentLength
}

func (h *linearHessian) IsWeighted() bool {
	return h.linear.Survey.Weights != nil || !h.linear.Family.Traits().Quadratic
}

func (h *linearHessian) Weigh(v []float64) {
	for i, d := range h.d {
		v[i] *= math.Sqrt(d)
	}
}

// pairSeconds is the cost of one term of a sparse Hessian.
const pairSeconds = 2e-9

// sparseLinearHessian is that of a convex family on a sparse design.
type sparseLinearHessian struct{ *linearHessian }

func (h sparseLinearHessian) Degree(j int) int { return h.linear.A.Count(j) }

func (h sparseLinearHessian) Form(most int, below *sparse.Lines, diagonal []float64) bool {
	return h.columns.SparseGram(h.d, most, below, diagonal)
}

func (h sparseLinearHessian) FormSeconds() float64 { return float64(h.columns.Pairs()) * pairSeconds }

// LeastFormSeconds takes the rows to be alike.
func (h sparseLinearHessian) LeastFormSeconds(which []int) float64 {
	var entries float64
	for _, j := range which {
		entries += float64(h.Degree(j))
	}
	return entries * entries / float64(2*h.linear.A.Rows) * pairSeconds
}
