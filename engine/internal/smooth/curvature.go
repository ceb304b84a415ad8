package smooth

import (
	"math"

	"github.com/twometric/twometric/engine/internal/design"
	"github.com/twometric/twometric/engine/internal/team"
)

// leastDamping keeps the Hessian of a loss with flat parts from being singular.
const leastDamping = 1e-10

// curvature is a linear model's Hessian Aᵀdiag(d)A, as a Block.
type curvature struct {
	*Linear
	which     []int
	selection *design.Columns
	// damping, from 0 to 1, moves each sample's curvature towards its safe one.
	damping float64
	d       []float64
	isStale bool // the point has moved since d was computed
	// drift bounds d's relative error by then. The curvature of the logistic
	// and Poisson losses changes by at most the factor e^|dz|.
	drift float64
	// gram is the lower triangle of the whole Hessian, if ShareGram made it.
	gram [][]float64
}

// Damp tells the model how its last Newton step fared. Full steps bring its
// Hessian nearer the true one, so that convergence stays superlinear.
func (l *Linear) Damp(backtracks int) {
	c := &l.curvature
	if backtracks == 0 {
		c.damping = max(c.damping/10, leastDamping)
	} else {
		c.damping, c.drift = min(c.damping*math.Pow(3, float64(backtracks)), 1), math.Inf(1)
	}
}

// KeepHessian goes on using the Hessian of an earlier point, if its relative
// error is within tolerance, and reports whether it does.
func (f *Function) KeepHessian(tolerance float64) bool {
	l := f.Linear()
	if l == nil || l.Loss.Traits().OfResidual || l.curvature.d == nil || !(l.curvature.drift <= tolerance) {
		return f.ConstantHessian
	}
	l.curvature.isStale = false
	return true
}

// ShareGram computes a constant Hessian once, for the forks made afterwards.
func (l *Linear) ShareGram() {
	n := l.A.Cols
	gram, entries := make([][]float64, n), team.Take[float64](l.team, n*(n+1)/2)
	for i := range gram {
		gram[i], entries = entries[:i+1], entries[i+1:]
	}
	l.hessian(nil, design.Sequence(n)).Rows(0, gram)
	l.curvature.gram = gram
}

func (l *Linear) hessian(_ []float64, which []int) Block {
	c := &l.curvature
	c.which = which
	c.selection.Select(which)
	return c
}

// SampleCurvatures returns d, in which nil stands for ones.
func (l *Linear) SampleCurvatures() []float64 {
	c := &l.curvature
	if l.Loss.Traits().Quadratic {
		return l.Survey.Weights
	}
	if c.d == nil {
		c.d = team.Take[float64](l.team, len(l.w))
	}
	if c.isStale {
		c.isStale, c.drift = false, 0
		for i, exact := range l.now.Curvature {
			if safe := l.Loss.SafeCurvature(l.now.z[i], l.b[i], l.now.Slope[i]); safe > exact {
				exact += c.damping * (safe - exact)
			}
			c.d[i] = l.w[i] * exact
		}
	}
	return c.d
}

func (c *curvature) Diagonal(out []float64) {
	if !c.Loss.Traits().Quadratic {
		c.selection.Squares(c.SampleCurvatures(), out)
		return
	}
	for k, j := range c.which {
		out[k] = c.A.Norm[j] * c.A.Norm[j]
	}
}

func (c *curvature) Product(v, out []float64) {
	c.selection.NormalProduct(c.SampleCurvatures(), v, out)
}

func (c *curvature) Curvature(v []float64) (sum float64) {
	d := c.SampleCurvatures()
	if d == nil {
		d = c.w
	}
	for i, z := range c.selection.Image(v) {
		sum += d[i] * z * z
	}
	return sum
}

func (c *curvature) Rows(from int, dst [][]float64) {
	if c.gram == nil {
		c.selection.Gram(from, c.SampleCurvatures(), dst)
		return
	}
	for k, i := range c.which[from:] {
		for l, j := range c.which[:from+k+1] {
			dst[k][l] = c.gram[max(i, j)][min(i, j)]
		}
	}
}

func (c *curvature) ProductSeconds() float64 { return 2 * c.selection.PassSeconds() }

func (c *curvature) RowsSeconds(from int) float64 {
	if c.gram != nil {
		return 0
	}
	return c.selection.GramSeconds(from)
}
