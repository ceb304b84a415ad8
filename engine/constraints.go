package engine

import (
	"cmp"
	"math"
)

func (p *Problem) isConstrained() bool { return p.Sum != nil || p.Constraints != nil }

func (p *Problem) boundsIntercept() bool { return p.InterceptLower != nil || p.InterceptUpper != nil }

func (p *Problem) interceptBounds() (lower, upper float64) {
	lower, upper = math.Inf(-1), math.Inf(1)
	if p.InterceptLower != nil {
		lower = *p.InterceptLower
	}
	if p.InterceptUpper != nil {
		upper = *p.InterceptUpper
	}
	return lower, upper
}

func (p *Problem) checkInterceptBounds() error {
	lower, upper := p.interceptBounds()
	field := "intercept_lower"
	if p.InterceptLower == nil {
		field = "intercept_upper"
	}
	switch {
	case p.boundsIntercept() && !p.Intercept:
		return invalid(field, "%s is given without intercept; expected intercept to be true", field)
	case math.IsNaN(lower) || math.IsInf(lower, 1):
		return invalid("intercept_lower", "intercept_lower is %v; expected a finite number or no bound", lower)
	case math.IsNaN(upper) || math.IsInf(upper, -1):
		return invalid("intercept_upper", "intercept_upper is %v; expected a finite number or no bound", upper)
	case lower > upper:
		return invalid("intercept_lower", "intercept_lower is %v, above intercept_upper = %v; expected lower ≤ upper", lower, upper)
	}
	return nil
}

func (p *Problem) checkConstraints(n int) error {
	c := p.Constraints
	switch {
	case p.Sum != nil && !(math.Abs(*p.Sum) <= largestLimit):
		return invalid("sum", "sum is %v; expected a finite number, at most %v in size", *p.Sum, largestLimit)
	case c == nil:
		return nil
	case c.A == nil:
		return invalid("constraints.A", "constraints.A is missing; expected a matrix with a row for each constraint")
	case c.A.cols != n:
		return invalid("constraints.A", "constraints.A has %d columns; expected %d, one for each variable", c.A.cols, n)
	case len(c.Lower)+len(c.Upper) == 0:
		return invalid("constraints", "constraints has neither lower nor upper; expected one or both, equal for an equality")
	}
	return cmp.Or(c.checkLimits("constraints.lower", c.Lower, 1), c.checkLimits("constraints.upper", c.Upper, -1), c.checkOrder())
}

// largestLimit leaves room for a limit's square.
const largestLimit = 1e140

// checkLimits takes the sign of the infinity that no row could meet.
func (c *Constraints) checkLimits(field string, limits []float64, impossible int) error {
	if len(limits) > 1 && len(limits) != c.A.rows {
		return invalid(field, "%s has %d entries; expected one number or %d, one for each row of constraints.A", field, len(limits), c.A.rows)
	}
	for i, v := range limits {
		if !math.IsInf(v, -impossible) && !(math.Abs(v) <= largestLimit) {
			return invalid(field, "%s[%d] is %v; expected a number of at most %v in size, or null for no limit", field, i, v, largestLimit)
		}
	}
	return nil
}

func (c *Constraints) checkOrder() error {
	if len(c.Lower) > 1 && len(c.Upper) > 1 && len(c.Lower) != len(c.Upper) {
		return nil // One has the wrong length.
	}
	for i := range max(len(c.Lower), len(c.Upper)) {
		if lower, upper := c.limitsAt(i); lower > upper {
			return invalid("constraints.lower", "constraints.lower[%d] is %v, above constraints.upper[%d] = %v; expected lower ≤ upper", i, lower, i, upper)
		}
	}
	return nil
}

func (c *Constraints) limitsAt(i int) (lower, upper float64) {
	return entry(c.Lower, i, math.Inf(-1)), entry(c.Upper, i, math.Inf(1))
}
