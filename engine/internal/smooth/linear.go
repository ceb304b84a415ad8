package smooth

import (
	"math"
	"math/rand/v2"

	"github.com/twometric/twometric/engine/internal/dense"
	"github.com/twometric/twometric/engine/internal/design"
	"github.com/twometric/twometric/engine/internal/family"
	"github.com/twometric/twometric/engine/internal/team"
)

// LinearData is the data of a linear model.
type LinearData struct {
	A      *design.Matrix
	Family family.Family
	// Offset, if not nil, is added to the predictions.
	Offset []float64
	// Survey holds the sample weights, and says how to prepare A.
	Survey design.Survey
	// Gram is the lower triangle of a constant Hessian, if that is known.
	Gram [][]float64
	// Uncertainty is for data that stands in for a larger matrix, such as one rebuilt from its moments. It
	// is the error in a product of two columns, or of one with b, as a share of their lengths.
	Uncertainty float64
}

// Linear is Σᵢ wᵢ·loss(zᵢ, bᵢ), with z = Ax + offset, less b for a loss of the residual.
type Linear struct {
	LinearData
	predictor
	// B are the samples' targets.
	B     []float64
	hinge family.Hinged // the family, or nil

	terms, triedTerms family.Terms

	sweep      sweep
	rays       linearRays
	references references
}

// NewLinear returns the function for the targets b, at x = 0 with the best
// intercept. Its one pass over A yields the gradient there too.
func NewLinear(t *team.Team, data LinearData, b []float64) (l *Linear, gradient []float64, err error) {
	l, gradient = newLinear(t, data), team.Make[float64](t, data.A.Cols)
	l.Retarget(b)
	if err := data.A.Survey(data.Survey, l.now.residual, gradient); err != nil {
		return nil, nil, err
	}
	l.measure()
	return l, gradient, nil
}

func newLinear(t *team.Team, data LinearData) *Linear {
	vector := func() []float64 { return team.Take[float64](t, data.A.Rows) }
	weights := data.Survey.Weights
	if weights == nil {
		weights = vector()
		for i := range weights {
			weights[i] = 1
		}
	}
	l := &Linear{LinearData: data, predictor: newPredictor(t, data.A, 1, data.A.Cols, weights, data.Offset)}
	l.setOperator(data.A)
	l.loss, l.slopeRounding, l.uncertainty = l, 4*epsilon, data.Uncertainty
	l.terms, l.triedTerms = family.Terms{Value: vector(), Slope: vector(), Curvature: vector()}, family.Terms{Value: vector(), Slope: vector(), Curvature: vector()}
	l.now.residual, l.tried.residual = l.terms.Slope, l.triedTerms.Slope
	if data.Survey.Weights != nil {
		l.now.residual, l.tried.residual = vector(), vector()
	}
	l.hinge, _ = data.Family.(family.Hinged)
	l.sweep.part = l.sweepPart
	return l
}

// Fork returns the same function for another goroutine, to be retargeted.
func (l *Linear) Fork(t *team.Team) *Linear {
	data := l.LinearData
	data.A = data.A.Fork(t)
	return newLinear(t, data)
}

// KeepGram computes a constant Hessian whole, for this function and its later forks. If the team is stopped, it keeps none.
func (l *Linear) KeepGram() {
	gram, columns := dense.Triangle(l.team, l.A.Cols), l.A.NewColumns()
	columns.Select(design.Sequence(l.A.Cols))
	if columns.Gram(0, l.Survey.Weights, gram); !l.team.Stopped() {
		l.Gram = gram
	}
}

// Retarget starts afresh with other targets.
func (l *Linear) Retarget(b []float64) {
	l.B, l.rays = b, linearRays{direction: l.rays.direction[:0]}
	if l.Family.Traits().OfResidual {
		l.targets = b
	}
	x := l.point.X
	clear(x)
	if l.A.HasIntercept() {
		x[len(x)-1] = l.Family.Location(b, l.W) - l.offsetLevel()
	}
	l.Restart(x)
}

// SetFamily changes the parameters of the loss, and stays at the point.
func (l *Linear) SetFamily(f family.Family) {
	l.Family = f
	l.MoveTo(l.point.X)
}

// offsetLevel is the logarithm of the offsets' mean exponential, which is what a
// log link's best intercept must make up for.
func (l *Linear) offsetLevel() float64 {
	if l.Offset == nil {
		return 0
	}
	var sum float64
	for i, v := range l.Offset {
		sum += l.W[i] / l.totalWeight * math.Exp(v)
	}
	return math.Log(sum)
}

// Traits implements Function.
func (l *Linear) Traits() Traits {
	_, convex := l.Family.(family.Convex)
	_, recedes := l.Family.(family.Receding)
	_, isHuberLike := l.Family.(family.HuberLike)
	return Traits{
		Convex: convex, ConstantHessian: l.Family.Traits().Quadratic, MayRecede: recedes, BoundedBelow: true, IsHuberLike: isHuberLike,
		Rank: l.A.Rows, PassSeconds: l.A.PassSeconds(), StepSeconds: sampleSeconds * float64(l.A.Rows),
	}
}

// Gradient implements Function.
func (l *Linear) Gradient(which []int, g []float64) {
	l.predictor.Gradient(which, g)
	if which == nil && l.references.isOn {
		l.remember(g)
	}
}

// Resolution implements Function. At a kink, the rounding of z counts in full and not as its square.
func (l *Linear) Resolution() float64 {
	if l.Family.Traits().Kinked {
		return 8 * epsilon * l.size.magnitude * math.Sqrt(l.totalWeight)
	}
	return l.predictor.Resolution()
}

// Fingerprints implements Fingerprinted, by a product with a random vector.
func (l *Linear) Fingerprints(out []float64) {
	random := rand.New(rand.NewPCG(1, 1))
	for i, w := range l.W {
		l.dz[i] = w * random.Float64()
	}
	l.A.MulTransAlike(l.dz, out)
}
