package smooth

import (
	"math"

	"github.com/twometric/twometric/engine/internal/design"
	"github.com/twometric/twometric/engine/internal/family"
	"github.com/twometric/twometric/engine/internal/kernel"
	"github.com/twometric/twometric/engine/internal/scratch"
	"github.com/twometric/twometric/engine/internal/team"
)

const (
	// gapWork is the cost of one sample's gap, in multiply-adds.
	gapWork = 16
	// flatDamping gives a loss with flat parts enough curvature for a solve.
	flatDamping = 1e-8
)

// linearDual keeps its slopes without their weights, so its gradient is Aᵀdiag(w)u.
type linearDual struct {
	predictorDual
	linear *Linear

	curvature        []float64 // by sample and damped; nil until it is needed
	damped, weighted []float64
	parts            []gapSums

	// isScaled means that u is the slopes, with those of the sign of shrinkage less twice that share of them.
	isScaled  bool
	shrinkage float64
	// sums are by part, and then all in the first. They are of the evaluation summedAt.
	sums     []kernel.SlopeSums
	summedAt pointHistory
}

// NewDual implements Conjugate.
func (l *Linear) NewDual() Dual { return &linearDual{predictorDual: l.newDual(), linear: l} }

func (d *linearDual) Reset() {
	d.u, d.distance, d.curvature, d.maxCurvature = d.linear.terms.Slope, 0, nil, 0
	d.isScaled, d.shrinkage = true, 0
	if d.linear.hinge == nil {
		return
	}
	copy(d.vector(&d.moved), d.u)
	for i := range d.moved {
		if d.linear.isFlat(i) {
			d.moved[i] = 0
		}
	}
	d.arrive()
}

// arrive makes the moved slopes the dual point.
func (d *linearDual) arrive() {
	d.u, d.isScaled = d.moved, false
	d.distance = math.Sqrt(kernel.WeightedDistance(d.linear.W, d.u, d.linear.terms.Slope))
}

// Balance serves the intercept. It makes u sum to 0 by shrinking the heavier
// sign, which cannot leave the conjugate's domain.
func (d *linearDual) Balance(j int) bool {
	l := d.linear
	if !l.A.HasIntercept() || j != l.A.Cols-1 {
		return false
	}
	// Taking share·(u ± |u|) from u shrinks the entries of one sign alone.
	sums := d.sumSlopes()
	if sums.Slope != 0 {
		d.shrinkage = math.Copysign(min(math.Abs(sums.Slope)/(sums.Size+math.Abs(sums.Slope)), 0.5), sums.Slope)
	}
	d.u, d.distance, d.isScaled = nil, 2*math.Abs(d.shrinkage)*l.now.slopeSize, true
	return true
}

// point returns u. After Balance that is made only here, since most gaps need only its distance.
func (d *linearDual) point() []float64 {
	if d.u == nil {
		d.u = d.vector(&d.moved)
		for i, v := range d.linear.terms.Slope {
			d.u[i] = v - math.Abs(d.shrinkage)*v - d.shrinkage*math.Abs(v)
		}
	}
	return d.u
}

func (d *linearDual) sumSlopes() kernel.SlopeSums {
	l := d.linear
	if d.summedAt == l.history {
		return d.sums[0]
	}
	d.sums, d.summedAt = scratch.Resize(d.sums, l.team.Parts(4*len(l.W))), l.history
	l.team.Run(len(d.sums), func(part int) {
		from, to := team.Share(len(l.W), len(d.sums), part)
		d.sums[part] = kernel.SumSlopes(l.W[from:to], l.terms.Value[from:], l.terms.Slope[from:], l.terms.Curvature[from:])
	})
	for _, s := range d.sums[1:] {
		d.sums[0] = d.sums[0].Plus(s)
	}
	return d.sums[0]
}

func (d *linearDual) Damping() float64 {
	// Where another loss is flat, its slope is at the edge of the conjugate's domain, and no share of it leads back in.
	if _, ok := d.linear.Family.(family.HuberLike); ok {
		return flatDamping
	}
	return 0
}

func (d *linearDual) curvatures() []float64 {
	if d.curvature != nil {
		return d.curvature
	}
	d.curvature = d.linear.terms.Curvature
	if damping := d.Damping(); damping > 0 || d.linear.hinge != nil {
		d.curvature = d.vector(&d.damped)
		d.linear.dampCurvatures(d.curvature, damping, false)
	}
	return d.curvature
}

func (d *linearDual) Accept() {
	kernel.Mul(d.image, d.image, d.curvatures())
	kernel.Add(d.vector(&d.moved), d.point(), d.image)
	d.arrive()
}

func (d *linearDual) Gradient(which []int, g []float64) {
	kernel.Mul(d.vector(&d.weighted), d.point(), d.linear.W)
	d.p.dotsWith(d.columns, which, d.weighted, g)
}

func (d *linearDual) Curvature() float64 {
	if d.linear.Family.Traits().Quadratic {
		return 1
	}
	if d.maxCurvature == 0 {
		for _, c := range d.curvatures() { // It is 0 where the weight is.
			if c > d.maxCurvature {
				d.maxCurvature = c
			}
		}
	}
	return d.maxCurvature
}

func (d *linearDual) IsNull(which []int, step []float64) bool {
	l := d.linear
	d.Try(which, step)
	var squares, size float64
	for i, dz := range d.image {
		// Weights could hide a difference between two columns. A flat sample has no part in the dual point.
		if l.W[i] > 0 && !l.isFlat(i) {
			squares += dz * dz
		}
	}
	l.A.Fetch(which)
	for k, j := range which {
		size = math.Hypot(size, step[k]*l.sentLength(j))
	}
	return l.Uncertainty == 0 && math.Sqrt(squares) <= design.DependentWithin*size
}

// gapSums are sums over samples. Where the dual slope is near the sample's own,
// the gap is a parabola, and near holds twice it.
type gapSums struct{ near, far, size float64 }

func (d *linearDual) Gap(share float64, r Remainder) float64 {
	l := d.linear
	// The predictions' rounding errors act as one more remainder.
	unknown := r.Length + math.Sqrt(l.MeanCurvature())*l.zError()
	if l.Family.Traits().Quadratic {
		length := (1-share)*l.now.slopeSize + d.distance + unknown
		return length*length/2 + 4*epsilon*l.now.value
	}
	total, isNear := d.boundGaps(share, r)
	if !isNear {
		total = d.sumAllGaps(share, r)
	}
	length := math.Sqrt(total.near) + unknown
	return 0.5/(1-nearShare)*length*length + total.far + 8*epsilon*total.size
}

// boundGaps serves the usual dual point, whose slopes are all within a small share of the samples' own. It
// reports whether that is so.
func (d *linearDual) boundGaps(share float64, r Remainder) (total gapSums, isNear bool) {
	// Beyond this share of the loss, the bound could be much of a small gap.
	const negligible = 1e-12
	off := 1 - share + 2*math.Abs(d.shrinkage)
	if !d.isScaled || r != (Remainder{}) || !d.linear.Family.Traits().SelfConcordant {
		return total, false
	}
	s := d.sumSlopes()
	total = gapSums{near: off * off * s.Pearson, size: s.Value}
	return total, off*s.Steepest < nearShare && total.near <= negligible*s.Value
}

func (d *linearDual) sumAllGaps(share float64, r Remainder) (total gapSums) {
	l := d.linear
	curvature := l.terms.Curvature
	if r.Length > 0 {
		curvature = d.curvatures()
	}
	m := len(d.point())
	d.parts = scratch.Resize(d.parts, l.team.Parts(gapWork*m))
	l.team.Run(len(d.parts), func(part int) {
		from, to := team.Share(m, len(d.parts), part)
		d.parts[part] = d.sumGaps(share, r, curvature[:to], from)
	})
	for _, s := range d.parts {
		total = gapSums{total.near + s.near, total.far + s.far, total.size + s.size}
	}
	return total
}

// nearShare is the change of slope, as a share of the curvature, within which a
// self-concordant loss keeps its curvature to that share. No logarithm is needed there.
const nearShare = 0.1

func (d *linearDual) sumGaps(share float64, r Remainder, curvature []float64, from int) (sum gapSums) {
	l, s, z := d.linear, d.linear.terms, d.linear.now.z
	conjugate, isSelfConcordant := l.Family.(family.Convex), l.Family.Traits().SelfConcordant
	for i := from; i < len(curvature); i++ {
		w, c, u := l.W[i], curvature[i], d.u[i]
		if w == 0 {
			continue
		}
		sum.size += w * math.Abs(s.Value[i])
		doubt := c * r.Longest
		if r.Longest > nearShare/2 || !isSelfConcordant {
			doubt = min(doubt, r.Length*math.Sqrt(c/w))
		}
		if off := share*u - s.Slope[i]; isSelfConcordant && math.Abs(off)+doubt < nearShare*c {
			sum.near += w * (off / c) * off
			continue
		}
		gap := conjugate.FenchelGap(z[i], l.B[i], s.Value[i], share*(u+doubt))
		if doubt > 0 {
			gap = max(gap, conjugate.FenchelGap(z[i], l.B[i], s.Value[i], share*(u-doubt)))
		}
		sum.far += w * gap
	}
	return sum
}
