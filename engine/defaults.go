package engine

import (
	"cmp"

	"github.com/twometric/twometric/engine/internal/metric"
	"github.com/twometric/twometric/engine/internal/solver"
)

const (
	defaultTol              = 1e-9
	defaultNewtonIterations = 1000
	defaultOtherIterations  = 100_000
	defaultEpsilon          = 1e-6
	defaultSigma            = 1e-4
	defaultBeta             = 0.5
	defaultAdaptiveEta      = 0.5
)

var methods = map[Method]solver.Method{
	Auto:             solver.Auto,
	TwoMetric:        solver.TwoMetric,
	ScaledTwoMetric:  solver.ScaledTwoMetric,
	Adaptive:         solver.Adaptive,
	FISTA:            solver.FISTA,
	ProximalGradient: solver.ProximalGradient,
}

func (o *Options) fillDefaults(p *Problem) {
	o.Method = cmp.Or(o.Method, Auto)
	o.Metric = cmp.Or(o.Metric, o.defaultMetric(p))
	o.Tol = cmp.Or(o.Tol, defaultTol)
	o.Epsilon = cmp.Or(o.Epsilon, defaultEpsilon)
	o.Sigma = cmp.Or(o.Sigma, defaultSigma)
	o.Beta = cmp.Or(o.Beta, defaultBeta)
	if o.Method == Adaptive {
		o.Eta = cmp.Or(o.Eta, defaultAdaptiveEta)
	}
	o.Eta = cmp.Or(o.Eta, 1)
	if metric.Kind(o.Metric).IsNewton() {
		o.MaxIterations = cmp.Or(o.MaxIterations, defaultNewtonIterations)
	}
	o.MaxIterations = cmp.Or(o.MaxIterations, defaultOtherIterations)
}

// defaultMetric is empty where the solver is to choose by cost.
func (o *Options) defaultMetric(p *Problem) Metric {
	switch {
	case o.Method.isBaseline():
		return Identity
	case p.Function != nil && p.Function.HessianProduct == nil:
		return LBFGS
	}
	return ""
}

func (m Method) isBaseline() bool { return m == FISTA || m == ProximalGradient }

func (o *Options) settings() solver.Settings {
	return solver.Settings{
		Method: methods[o.Method], Metric: metric.Kind(o.Metric), Tol: o.Tol, MaxIterations: o.MaxIterations,
		Epsilon: o.Epsilon, Sigma: o.Sigma, Beta: o.Beta, Eta: o.Eta, Gamma0: o.Gamma0,
	}
}

// foldLoosening is how much larger than Tol a fold's error may be. At the default,
// that leaves a held-out loss six digits, and choosing γ needs five.
const foldLoosening = 1000

func (o *Options) foldSettings() solver.Settings {
	settings := o.settings()
	settings.RoughTol = max(o.Tol, foldLoosening*min(o.Tol, defaultTol))
	return settings
}
