package smooth

import "math"

// For a self-concordant loss, a damping below negligibleDamping is dropped after a step that moves no
// prediction by more than shortStep. The damping is so low only after several full steps, and only a long
// one throws a sample to where its curvature vanishes.
const negligibleDamping, shortStep = 1e-6, 2

// predictorHessian is what the Hessians AᵀHA of [Linear] and [Joint] share, where H is the loss's in z.
type predictorHessian struct {
	p     *predictor
	which []int
	// at and damping are those of the last Update.
	at      pointHistory
	damping float64
	// aged is the last comparison with the function's own curvatures, since a step asks for it twice.
	aged comparison
}

// A comparison is the result of Age for a sparse matrix, at the evaluation now.
type comparison struct {
	now           pointHistory
	scale, spread float64
}

// renew notes an Update, and reports whether that changes anything.
func (h *predictorHessian) renew(damping float64) bool {
	isNew := h.at != h.p.history || h.damping != damping
	if isNew {
		h.at, h.damping, h.aged = h.p.history, damping, comparison{}
	}
	return isNew
}

func (h *predictorHessian) isDampingNegligible() bool {
	return h.damping <= negligibleDamping && h.p.now.longestMove <= shortStep
}

// moved bounds how far any prediction has moved since the last Update.
func (h *predictorHessian) moved() float64 {
	if h.at.jumps != h.p.history.jumps {
		return math.Inf(1)
	}
	return h.p.history.distance - h.at.distance
}

// age is Age from a sample of the rows' curvatures.
func (h *predictorHessian) age(size int, curvatures func(i int) (then, now float64)) (scale, spread float64) {
	if h.aged.now != h.p.history {
		h.aged = comparison{now: h.p.history}
		h.aged.scale, h.aged.spread = compare(len(h.p.dz), curvatures)
	}
	scale, spread = h.aged.scale, h.aged.spread
	if !h.p.matrix.IsSparse() {
		// Errors in many rows average out, but for a few directions (Marchenko and Pastur).
		spread *= min(1, 2*math.Sqrt(float64(size)/float64(len(h.p.dz))))
	}
	return scale, spread
}

func compare(rows int, curvatures func(i int) (then, now float64)) (scale, spread float64) {
	const sampleSize = 300
	stride := rows/sampleSize | 1
	var before, after, squares float64
	for i := 0; i < rows; i += stride {
		then, now := curvatures(i)
		before, after = before+then, after+now
	}
	scale = after / before
	for i := 0; i < rows; i += stride {
		then, now := curvatures(i)
		then *= scale
		if then+now > 0 {
			squares += (now - then) / (now + then) * (now - then)
		}
	}
	return scale, math.Sqrt(2 * squares / after)
}

func (h *predictorHessian) RootRows() int { return len(h.p.dz) }

func (h *predictorHessian) Farness(j int) float64 {
	_, column := h.p.operator.Split(j)
	return h.p.matrix.Farness(column)
}

// expand is DataColumn, without only the rows that have no weight.
func (h *predictorHessian) expand(j int, dst []float64) (sentLength float64) {
	p := h.p
	p.operator.Fetch(h.which)
	clear(dst)
	part, column := p.part(dst, j)
	for i, a := range p.matrix.Entries(column) {
		if p.W[i] > 0 {
			part[i] = a
		}
	}
	return p.sentLength(column)
}

// sentLength is that of a fetched column before centring, over the samples that
// have any weight. The intercept's is 0, since its ones were never rounded.
func (p *predictor) sentLength(j int) float64 {
	if j == p.features() {
		return 0
	}
	squares, mean := 0.0, p.matrix.Mean(j)
	for i, a := range p.matrix.Entries(j) {
		if p.W[i] > 0 {
			squares += (a + mean) * (a + mean)
		}
	}
	return math.Sqrt(squares)
}
