package sparse

import "github.com/twometric/twometric/engine/internal/kernel"

// MulVec sets out[k] = line k · v.
func (o *Ops) MulVec(a Lines, v, out []float64) {
	o.along(a.pass(dots, v, nil, outputs{out}))
}

// MulVecTrans sets out = Σ v[k]·line k. It does not read the lines where v is zero.
func (o *Ops) MulVecTrans(a Lines, v, out []float64) {
	o.combine(a.pass(combination, v, nil, outputs{out[:a.Length]}))
}

// LineMoments sets dot[k] = Σ r·a, sum[k] = Σ w·a and square[k] = Σ w·a² for each
// line k, in one pass over a. A nil w stands for ones.
func (o *Ops) LineMoments(a Lines, r, w, dot, sum, square []float64) {
	o.along(a.pass(lineMoments, r, w, outputs{dot, sum, square}))
}

// CrossMoments is LineMoments for each index, summing across the lines.
func (o *Ops) CrossMoments(a Lines, r, w, dot, sum, square []float64) {
	n := a.Length
	o.across(a.pass(crossMoments, r, w, outputs{dot[:n], sum[:n], square[:n]}), (*Ops).sumMoments)
}

// Dots sets out[k] = vectors[k]·v.
func (o *Ops) Dots(vectors []Vector, v, out []float64) {
	o.along(o.listPass(vectors, len(v), dots, v, nil, out))
}

// Combine sets all of out to Σ coef[k]·vectors[k]. It skips zero coefficients.
func (o *Ops) Combine(vectors []Vector, coef, out []float64) {
	o.combine(o.listPass(vectors, len(out), combination, coef, nil, out))
}

// Moments sets sum[k] = Σ w·vectors[k] and square[k] = Σ w·vectors[k]².
func (o *Ops) Moments(vectors []Vector, w, sum, square []float64) {
	p := o.listPass(vectors, len(w), lineMoments, w, w, sum)
	p.out = outputs{sum, sum, square} // With r = w, the first two are the same.
	o.along(p)
}

func (a Lines) pass(kind passKind, r, w []float64, out outputs) pass {
	view := kernel.Compressed(a.offsets(), a.Index, a.Value, a.Length)
	return pass{kind: kind, a: view, load: a.offsets(), r: r, w: w, out: out}
}

func (o *Ops) listPass(vectors []Vector, length int, kind passKind, r, w, out []float64) pass {
	view := kernel.SparseList(vectors, length)
	return pass{kind: kind, a: view, load: o.loadOf(vectors), r: r, w: w, out: outputs{out}}
}
