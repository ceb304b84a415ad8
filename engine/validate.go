package engine

import (
	"cmp"
	"math"
	"slices"
)

// Validate returns the [*InputError], if any, that [Solve] would return before
// it starts. It does not read the entries of A, so a solve may still find that
// they overflow.
func Validate(problem Problem, options Options) error {
	p := &problem
	if err := p.checkSmoothPart(); err != nil {
		return err
	}
	n := p.dimension()
	return cmp.Or(
		p.checkStart(n),
		p.checkNames(n),
		p.checkBounds(n),
		p.checkInterceptBounds(),
		p.checkConstraints(n),
		p.checkPenalty(n),
		p.checkPenaltyKind(n),
		p.checkTerms(n),
		p.checkCV(),
		p.checkBy(),
		options.check(p),
	)
}

func (p *Problem) checkStart(n int) error {
	if p.X0 != nil && p.width() > 1 {
		return checkVector("x0", p.X0, n*p.width(), "variable of each class in turn")
	}
	return checkVector("x0", p.X0, n, "variable")
}

// matrix is A or Q, and nil for a Function.
func (p *Problem) matrix() *Matrix {
	if p.Quadratic != nil {
		return p.Quadratic.Q
	}
	return p.A
}

// batch is BBatch, the quadratic's CBatch, or nil.
func (p *Problem) batch() *Matrix {
	if p.Quadratic != nil {
		return p.Quadratic.CBatch
	}
	return p.BBatch
}

func (p *Problem) batchField() string {
	if p.Quadratic != nil {
		return "quadratic.c_batch"
	}
	return "b_batch"
}

// dimension is the length of x.
func (p *Problem) dimension() int {
	if p.Function != nil {
		return len(p.X0)
	}
	return p.matrix().cols
}

func (p *Problem) checkSmoothPart() error {
	switch {
	case p.A != nil && p.Quadratic != nil:
		return invalid("quadratic", "both A and quadratic are given; expected one of them")
	case p.Function != nil && (p.A != nil || p.Quadratic != nil):
		return invalid("function", "function is given beside A or quadratic; expected one of them")
	case p.A != nil:
		return p.checkSamples()
	case p.Quadratic != nil:
		return cmp.Or(p.checkNoSamples("quadratic"), p.Quadratic.check(p.isPath()))
	case p.Function == nil:
		return invalid("A", "A is missing; expected A and b, or quadratic")
	case p.Function.Value == nil || p.Function.Gradient == nil:
		return invalid("function", "function lacks Value or Gradient; expected both")
	case len(p.X0) == 0:
		return invalid("x0", "x0 is missing; a function needs a starting point")
	}
	return p.checkNoSamples("function")
}

func (q *Quadratic) check(isPath bool) error {
	switch {
	case q.Q == nil:
		return invalid("quadratic.Q", "quadratic.Q is missing; expected a square matrix")
	case q.Q.rows != q.Q.cols:
		return invalid("quadratic.Q", "quadratic.Q is %d × %d; expected a square matrix", q.Q.rows, q.Q.cols)
	case q.Symmetrize != "" && q.Symmetrize != Mirror && q.Symmetrize != Average:
		return invalid("quadratic.symmetrize", "quadratic.symmetrize is %.40q; expected mirror or average", q.Symmetrize)
	case q.Symmetrize == "" && q.Q.isOneTriangle():
		return invalid("quadratic.symmetrize", "quadratic.Q holds only one triangle: each entry off the diagonal has a 0 across from it; "+
			"set quadratic.symmetrize to mirror if the triangle stands for both, or to average for (Q + Qᵀ)/2")
	}
	return q.checkLinearAndFactors(isPath)
}

// checkNoSamples refuses the fields that have a meaning only with A.
func (p *Problem) checkNoSamples(smoothPart string) error {
	for _, field := range []struct {
		name  string
		given bool
	}{
		{"b", p.B != nil}, {"b_batch", p.BBatch != nil}, {"loss", p.Loss != ""}, {"loss_scale", p.LossScale != 0 || p.AutoLossScale},
		{"loss_power", p.LossPower != 0}, {"quantile", p.Quantile != 0}, {"events", p.Events != nil}, {"ties", p.Ties != ""},
		{"offset", p.Offset != nil}, {"exposure", p.Exposure != nil},
		{"sample_weights", p.SampleWeights != nil}, {"intercept", p.Intercept}, {"standardize", p.Standardize}, {"cv", p.CV != nil}, {"by", p.By != nil},
	} {
		if field.given {
			return invalid(field.name, "%s is given with %s; it has a meaning only with A", field.name, smoothPart)
		}
	}
	return nil
}

func (p *Problem) checkBounds(n int) error {
	if err := cmp.Or(checkBound("lower", p.Lower, n, math.Inf(1)), checkBound("upper", p.Upper, n, math.Inf(-1))); err != nil {
		return err
	}
	for j := range max(len(p.Lower), len(p.Upper)) {
		if lower, upper := p.boundsAt(j); lower > upper {
			return invalid("lower", "lower[%d] is %v, above upper[%d] = %v; expected lower ≤ upper", j, lower, j, upper)
		}
	}
	return nil
}

func checkBound(field string, bound []float64, n int, impossible float64) error {
	if len(bound) > 1 && len(bound) != n {
		return invalid(field, "%s has %d entries; expected one number or %d, one for each variable", field, len(bound), n)
	}
	for j, v := range bound {
		if math.IsNaN(v) || v == impossible {
			return invalid(field, "%s[%d] is %v; expected a finite number or no bound", field, j, v)
		}
	}
	return nil
}

func (p *Problem) boundsAt(j int) (lower, upper float64) {
	return entry(p.Lower, j, math.Inf(-1)), entry(p.Upper, j, math.Inf(1))
}

// entry reads a slice that holds no entry, one for all, or one for each.
func entry(values []float64, j int, absent float64) float64 {
	switch len(values) {
	case 0:
		return absent
	case 1:
		return values[0]
	}
	return values[j]
}

func (p *Problem) checkPenalty(n int) error {
	gamma := "gamma"
	if p.GammaIsRatio {
		gamma = "gamma_ratio"
	}
	switch {
	case p.Gammas != nil && len(p.Gammas) == 0:
		return invalid(gamma, "%s is an empty list; expected at least one value", gamma)
	case p.Gammas != nil && p.Gamma != 0:
		return invalid(gamma, "%s is given as a number and as a list; expected one of them", gamma)
	case p.Path != nil && (p.Gammas != nil || p.Gamma != 0):
		return invalid("path", "both path and %s are given; expected one of them", gamma)
	case p.Path != nil && p.Path.Count < 0:
		return invalid("path.count", "path.count is %d; expected 1 or more", p.Path.Count)
	case p.Path != nil:
		if err := checkFraction("path.min_ratio", p.Path.MinRatio); err != nil {
			return err
		}
	}
	return cmp.Or(
		checkNonNegative(gamma, p.Gamma),
		checkNonNegatives(gamma, p.Gammas),
		checkNonNegative("ridge", p.Ridge),
		checkVector("penalty_weights", p.PenaltyWeights, n, "variable"),
		checkNonNegatives("penalty_weights", p.PenaltyWeights),
	)
}

func (p *Problem) isPath() bool { return p.Gammas != nil || p.Path != nil || p.CV != nil }

func (p *Problem) hasBounds() bool {
	return slices.ContainsFunc(p.Lower, isFinite) || slices.ContainsFunc(p.Upper, isFinite) || p.boundsIntercept()
}

func (p *Problem) checkNames(n int) error {
	if p.FeatureNames != nil && len(p.FeatureNames) != n {
		return invalid("feature_names", "feature_names has %d entries; expected %d, one for each variable", len(p.FeatureNames), n)
	}
	if columns := p.batch().Shape().Columns; p.BatchNames != nil && len(p.BatchNames) != columns {
		return invalid(p.batchField(), "%s has %d names; expected %d, one for each column", p.batchField(), len(p.BatchNames), columns)
	}
	return nil
}
