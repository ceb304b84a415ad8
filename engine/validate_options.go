package engine

import (
	"cmp"
	"slices"

	"github.com/twometric/twometric/engine/internal/metric"
)

func (o *Options) check(p *Problem) error {
	switch {
	case !slices.Contains([]Method{"", Auto, TwoMetric, ScaledTwoMetric, Adaptive, FISTA, ProximalGradient}, o.Method):
		return invalid("options.method", "options.method is %q; expected auto, two-metric, scaled-two-metric, adaptive, fista or proximal-gradient", o.Method)
	case !slices.Contains([]Metric{"", Newton, NewtonCG, LBFGS, Diagonal, Identity}, o.Metric):
		return invalid("options.metric", "options.metric is %q; expected newton, newton-cg, lbfgs, diagonal or identity", o.Metric)
	case !slices.Contains([]SolutionSet{"", AllSolutions, ChosenSolution}, o.Solutions):
		return invalid("options.solutions", "options.solutions is %.40q; expected all or chosen", o.Solutions)
	case o.Solutions == ChosenSolution && p.CV == nil && (p.isPath() || p.batch() != nil):
		return invalid("options.solutions", "options.solutions is chosen, but without cv nothing chooses among the solutions; leave it out, or add cv to a path")
	case o.MaxIterations < 0:
		return invalid("options.max_iterations", "options.max_iterations is %d; expected 1 or more", o.MaxIterations)
	case o.TimeLimit < 0:
		return invalid("options.time_limit_seconds", "options.time_limit_seconds is %v; expected more than 0", o.TimeLimit.Seconds())
	case o.Threads < 0:
		return invalid("options.threads", "options.threads is %d; expected 1 or more", o.Threads)
	case o.MemoryBytes < 0:
		return invalid("options.memory_bytes", "options.memory_bytes is %d; expected 1 or more", o.MemoryBytes)
	case o.Eta != 1 && checkFraction("", o.Eta) != nil:
		return invalid("options.eta", "options.eta is %v; expected a number between 0 and 1, or 1 for no continuation", o.Eta)
	}
	return cmp.Or(
		checkNonNegative("options.tol", o.Tol),
		checkNonNegative("options.epsilon", o.Epsilon),
		checkNonNegative("options.gamma0", o.Gamma0),
		checkFraction("options.sigma", o.Sigma),
		checkFraction("options.beta", o.Beta),
		o.checkMethodFits(p),
	)
}

func (o *Options) checkMethodFits(p *Problem) error {
	hasL1, hasBounds := p.Gamma > 0 || p.isPath(), p.hasBounds()
	fitting := "auto, fista or proximal-gradient"
	switch {
	case !hasBounds && p.Groups == nil:
		fitting = "auto, adaptive, fista or proximal-gradient"
	case !hasL1:
		fitting = "auto, two-metric, scaled-two-metric, fista or proximal-gradient"
	}
	switch {
	case p.isConstrained() && o.Method != "" && o.Method != Auto:
		return invalid("options.method", "options.method is %s, which takes no sum and no constraints; for this problem use auto", o.Method)
	case p.isConstrained() && !metric.Kind(o.Metric).IsNewton():
		return invalid("options.metric", "options.metric is %s, which cannot follow the curvature that constraints add; leave it out, or use newton or newton-cg", o.Metric)
	case p.hasRows() && o.Method != "" && o.Method != Auto:
		return invalid("options.method", "options.method is %s, which takes no penalty_matrix and no quantile loss; for this problem use auto", o.Method)
	case p.hasRows() && !metric.Kind(o.Metric).IsNewton():
		return invalid("options.metric", "options.metric is %s, but penalty_matrix and the quantile loss need Newton's steps; leave it out, or use newton", o.Metric)
	case hasL1 && (o.Method == TwoMetric || o.Method == ScaledTwoMetric):
		return invalid("options.method", "options.method is %s, which takes bounds but no gamma; for this problem use %s", o.Method, fitting)
	case p.Groups != nil && o.Method == Adaptive:
		return invalid("options.method", "options.method is adaptive, which keeps single entries to their orthants and so takes no groups; for this problem use auto, fista or proximal-gradient")
	case hasBounds && o.Method == Adaptive:
		return invalid("options.method", "options.method is adaptive, which takes a gamma but no bounds; for this problem use %s", fitting)
	case o.Metric != "" && (o.Method == FISTA || o.Method == ProximalGradient):
		return invalid("options.metric", "options.metric is %s, but %s has no metric; leave it out, or use auto or one of the two-metric methods", o.Metric, o.Method)
	case p.Function != nil && p.Function.HessianProduct == nil && slices.Contains([]Metric{Newton, NewtonCG, Diagonal}, o.Metric):
		return invalid("options.metric", "options.metric is %s, which needs the function's HessianProduct; supply it, or use lbfgs or identity", o.Metric)
	}
	return nil
}
