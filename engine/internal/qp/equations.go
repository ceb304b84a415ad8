package qp

import (
	"math"

	"github.com/twometric/twometric/engine/internal/cholesky"
	"github.com/twometric/twometric/engine/internal/kernel"
	"github.com/twometric/twometric/engine/internal/sparse"
	"github.com/twometric/twometric/engine/internal/team"
)

const (
	// These are values of regularisation.share. A factor in float64 keeps a digit or two at firstShare, in the worst order.
	firstShare, leastShare, mostShare = 1e-14, 1e-28, 1e-6
	// roundingShare of the Hessian's diagonal is added to it, since its rounding may make it indefinite.
	roundingShare = 1e-14
	// mostPreciseSeconds is the most that a factor in twice the precision may be expected to take.
	mostPreciseSeconds = 2
)

// equations are Newton's, for the steps of the variables and of the rows' multipliers:
//
//	(H + Θ)dx + Cᵀdy = f
//	    C dx − E dy = g
//
// Θ is the stiffness of the variables' terms, and E the compliance of the rows'. Where either is
// infinite, that node does not move. Both are raised to make the matrix safely quasi-definite, so that it has a
// factor in any order. That makes a step a proximal one, which still leads to the same solution.
type equations struct {
	*matrix
	// weight is by node: Θ or E.
	weight []float64
	regularisation

	system   cholesky.Matrix
	analysis *cholesky.Analysis
	plain    factor
	precise  *cholesky.Precise // nil until it is needed
	// bytes is the memory that is left for factors.
	bytes float64

	// With samples: the Hessian that they leave, and the inverse of each one's compliance.
	gram                   sparse.Lines
	gramDiagonal, inverses []float64
	image, residual        []float64 // by node
}

// regularisation is how much of it there is.
type regularisation struct {
	// The product of two neighbours' diagonal entries is at least this share of the square of the entry between them.
	share float64
	// trust is the share of the Hessian's diagonal that is taken to survive elimination.
	trust float64
	// isPrecise asks for the factor in twice the precision.
	isPrecise bool
}

type factor interface {
	Factorise(cholesky.Matrix) bool
	Solve(v []float64)
}

// newEquations returns nil if their factor would need more than that memory or time, or if the team is stopped.
func newEquations(m *matrix, bytes, seconds float64) *equations {
	t, size := m.team, m.firstSample
	e := &equations{matrix: m, weight: m.vector(), image: m.vector(), residual: m.vector(), analysis: cholesky.NewAnalysis(t)}
	e.system = cholesky.Matrix{Diagonal: team.Take[float64](t, size), IsOmitted: team.Take[bool](t, size), Negative: m.Rows.Count}
	hessian := &m.Hessian
	if m.Samples != nil {
		hessian, e.gramDiagonal, e.inverses = &e.gram, team.Take[float64](t, m.n), team.Refill(t, nil, len(m.Terms)-size, 1.0)
		if !m.Samples.Gram(e.inverses, hessian, e.gramDiagonal) {
			return nil
		}
	}
	const entryBytes = 12 + 6 // with the ordering's lists
	if e.bytes = bytes - entryBytes*float64(len(hessian.Index)+2*len(m.Rows.Index)); e.bytes < 0 {
		return nil
	}
	e.layOut(hessian)
	order, ok := cholesky.MinimumDegree(t, e.system.Graph, seconds)
	if !ok {
		return nil
	}
	e.analysis.Analyse(e.system.Graph, order)
	if e.analysis.FactorSeconds > seconds || !e.choose() {
		return nil
	}
	return e
}

// choose takes the faster kind of factor that there is memory for, and reports whether there is one.
func (e *equations) choose() bool {
	// Listing a Simplicial factor's products costs as much as a few factorisations.
	const margin = 1.5
	if seconds, bytes := e.analysis.SimplicialCost(); margin*seconds < e.analysis.FactorSeconds && bytes <= e.bytes {
		e.plain, e.bytes = cholesky.NewSimplicial(e.analysis, e.system.Graph), e.bytes-bytes
		return true
	}
	general := cholesky.NewFactor(e.analysis)
	if e.bytes -= 2 * general.Bytes(); e.bytes < 0 { // It keeps L with and without its signs.
		return false
	}
	general.Prepare(e.system.Graph)
	e.plain = forgetful{general}
	return true
}

// forgetful is a factor whose matrix changes all over each time.
type forgetful struct{ *cholesky.Factor }

func (f forgetful) Factorise(m cholesky.Matrix) bool {
	f.Forget()
	return f.Factor.Factorise(m)
}

// layOut makes the graph. A variable's line begins with the Hessian's.
func (e *equations) layOut(hessian *sparse.Lines) {
	size, entries := e.firstSample, len(hessian.Index)+2*len(e.Rows.Index)
	g := sparse.Lines{
		Count: size, Length: size, Start: team.Make[int](e.team, size+1),
		Index: team.Take[int32](e.team, entries)[:0], Value: team.Take[float64](e.team, entries)[:0],
	}
	add := func(lines *sparse.Lines, k int, first int32) {
		if k < lines.Count {
			line := lines.Line(k)
			for _, i := range line.Index {
				g.Index = append(g.Index, first+i)
			}
			g.Value = append(g.Value, line.Value...)
		}
	}
	for k := range size {
		if add(hessian, k, 0); k < e.n {
			add(&e.columns, k, int32(e.n))
		} else {
			add(&e.Rows, k-e.n, 0)
		}
		g.Start[k+1] = len(g.Index)
	}
	e.system.Graph = g
}

// load copies a Hessian's numbers to the graph.
func (e *equations) load(hessian *sparse.Lines) {
	for j := range hessian.Count {
		copy(e.system.Graph.Value[e.system.Graph.Start[j]:], hessian.Line(j).Value)
	}
}

// reset takes up the programme's present numbers, with the usual regularisation.
func (e *equations) reset() {
	e.share, e.trust, e.isPrecise = firstShare, 1, false
	e.load(&e.Hessian)
}

// factorise takes the weights as they stand, at a point of those sizes. It regularises more for as long as that fails.
func (e *equations) factorise(s sizes) bool {
	if e.Samples != nil && !e.eliminateSamples(s) {
		return false
	}
	for {
		e.regularise(s)
		if e.factor().Factorise(e.system) {
			return true
		}
		switch {
		case e.team.Stopped() || e.share >= mostShare:
			return false
		case e.trust > 0:
			e.trust = 0
		default:
			e.share *= 100
		}
	}
}

// hessianHasFactor allows for its rounding.
func (e *equations) hessianHasFactor() bool {
	for k := range e.system.Diagonal {
		if e.system.IsOmitted[k] = k >= e.n; k < e.n {
			e.system.Diagonal[k] = e.Diagonal[k] * (1 + roundingShare)
		}
	}
	return e.plain.Factorise(e.system)
}

func (e *equations) factor() factor {
	if e.isPrecise {
		return e.precise
	}
	return e.plain
}

// eliminateSamples forms AᵀE⁻¹A. A sample that is far stiffer than the rest would hide them in its rounding.
func (e *equations) eliminateSamples(s sizes) bool {
	least := max(e.share, firstShare) * s.primal / s.dual
	for i, compliance := range e.weight[e.firstSample:] {
		e.inverses[i] = 1 / max(compliance, least)
	}
	if !e.Samples.Gram(e.inverses, &e.gram, e.gramDiagonal) {
		return false
	}
	e.load(&e.gram)
	return true
}

// regularise sets the diagonal. Each entry of C needs a variable or a row that is large enough beside it, or else
// eliminating the one would drown the other. Where both are small they share the raise, as the sizes suggest.
func (e *equations) regularise(s sizes) {
	n, diagonal, omitted := e.n, e.system.Diagonal, e.system.IsOmitted
	ratio, root, inverse := s.dual/s.primal, math.Sqrt(e.share), e.image
	for k := n; k < e.firstSample; k++ {
		inverse[k] = 1 / max(e.weight[k], root*e.unit[k]*e.unit[k]/ratio)
	}
	for j, stiffness := range e.weight[:n] {
		own := e.Diagonal[j]
		if e.Samples != nil {
			own += e.gramDiagonal[j]
		}
		sure := stiffness + e.trust*own
		// With less than firstShare of its own, the gradient's rounding would carry a variable far where that costs nothing.
		raise := max(e.share*squares(&e.columns, j, inverse[n:])+max(e.share, firstShare)*ratio/e.unit[j]/e.unit[j]-sure, 0)
		omitted[j], inverse[j] = math.IsInf(stiffness, 1), 1/(sure+raise)
		diagonal[j] = stiffness + own + raise + own*max(roundingShare, e.share/100)
	}
	for k := n; k < e.firstSample; k++ {
		least := e.share * (squares(&e.Rows, k-n, inverse) + e.unit[k]*e.unit[k]/ratio)
		omitted[k], diagonal[k] = math.IsInf(e.weight[k], 1), -max(e.weight[k], least)
	}
}

// squares sums those of a line's entries, with weights. The lines may be none.
func squares(lines *sparse.Lines, k int, weight []float64) (sum float64) {
	if lines.Count == 0 {
		return 0
	}
	for e := lines.Start[k]; e < lines.Start[k+1]; e++ {
		sum += lines.Value[e] * lines.Value[e] * weight[lines.Index[e]]
	}
	return sum
}

// sharpen regularises less from the next factor on, in twice the precision. It reports whether it can.
func (e *equations) sharpen() bool {
	const by = 1e-4
	if e.precise == nil {
		seconds, bytes := e.analysis.PreciseCost()
		if seconds > mostPreciseSeconds || bytes > e.bytes {
			return false
		}
		e.precise = cholesky.NewPrecise(e.analysis)
	}
	if e.share <= leastShare {
		return false
	}
	e.isPrecise, e.share = true, min(e.share, firstShare)*by
	return true
}

// solve overwrites the right-hand side with the step of the regularised equations.
func (e *equations) solve(v []float64) {
	samples, image := v[e.firstSample:], e.image[e.firstSample:]
	if e.Samples != nil {
		kernel.Mul(image, samples, e.inverses)
		e.Samples.Dots(image, e.spare)
		kernel.Axpy(1, e.spare, v)
	}
	for k, isOmitted := range e.system.IsOmitted {
		if isOmitted {
			v[k] = 0
		}
	}
	e.factor().Solve(v[:e.firstSample])
	if e.Samples != nil {
		e.Samples.Combine(v[:e.n], image)
		for i, inverse := range e.inverses {
			samples[i] = inverse * (image[i] - samples[i])
		}
	}
}

// leftOver sets residual to what a step leaves of the right-hand side, without regularisation.
func (e *equations) leftOver(right, step []float64) {
	r := e.residual
	e.hessianProduct(step, r)
	e.rowProducts(step, step, r)
	for k, weight := range e.weight {
		switch {
		case math.IsInf(weight, 1):
			r[k] = 0
		case k < e.n:
			r[k] = right[k] - r[k] - weight*step[k]
		default:
			r[k] = right[k] - r[k] + weight*step[k]
		}
	}
}

// refine improves a step for as long as its errors fall, and reports whether they are within those allowed.
func (e *equations) refine(right, step []float64, s, allowed sizes) bool {
	const mostRounds = 4
	for round, last := 0, math.Inf(1); ; round++ {
		e.leftOver(right, step)
		errors := e.shares(e.residual, s)
		excess := max(errors.primal/allowed.primal, errors.dual/allowed.dual)
		if excess <= 1 || !(excess < last/2) || round == mostRounds {
			return excess <= 1
		}
		last = excess
		e.solve(e.residual)
		kernel.Axpy(1, e.residual, step)
	}
}
