package engine

import (
	"cmp"
	"math"

	"github.com/twometric/twometric/engine/internal/design"
	"github.com/twometric/twometric/engine/internal/family"
	"github.com/twometric/twometric/engine/internal/normal"
	"github.com/twometric/twometric/engine/internal/objective"
	"github.com/twometric/twometric/engine/internal/penalty"
	"github.com/twometric/twometric/engine/internal/smooth"
	"github.com/twometric/twometric/engine/internal/team"
)

// A model is a problem translated into design × family × penalty. An intercept
// is its last coordinate.
type model struct {
	f       *objective.Objective
	penalty *penalty.Penalty
	// linear is f's smooth function, or nil if the problem has no A.
	linear *smooth.Linear
	// reduced is nil unless linear stands in for the data. It then has no intercept.
	reduced *normal.Reduced
}

// newModel returns the problem's model for the targets b, with γ = 0.
func (c *call) newModel(t *team.Team, p *Problem, b []float64) (model, error) {
	switch {
	case p.Quadratic != nil:
		return p.quadraticModel(t), nil
	case p.Function != nil:
		start := make([]float64, len(p.X0))
		for j, v := range p.X0 {
			lower, upper := p.boundsAt(j)
			start[j] = min(max(v, lower), upper)
		}
		return p.penalise(t, smooth.NewCustom(t, smooth.Callbacks(*p.Function), start), nil), nil
	}
	linear, gradient, err := smooth.NewLinear(t, smooth.Model{
		A:      design.New(t, c.source(), p.Intercept),
		Family: p.family(),
		Offset: p.linkOffsets(),
		// Centring would change the iterates of the published methods.
		Survey: design.Survey{Weights: p.SampleWeights, Centre: c.options.Method == Auto, Deviations: p.Standardize},
	}, p.targets(b))
	if err != nil {
		return model{}, invalid("A", "A's %v", err)
	}
	return p.penalise(t, linear, gradient), nil
}

// penalise adds the problem's penalty to a function, whose gradient may be nil.
func (p *Problem) penalise(t *team.Team, f smooth.Function, gradient []float64) model {
	m := model{f: objective.New(t, f, gradient)}
	m.linear, _ = f.(*smooth.Linear)
	size := len(m.f.X)
	h := &penalty.Penalty{Weight: team.Make[float64](t, size), Lower: team.Make[float64](t, size), Upper: team.Make[float64](t, size)}
	h.Lower[size-1], h.Upper[size-1] = math.Inf(-1), math.Inf(1)
	if p.Ridge > 0 {
		h.Ridge = team.Make[float64](t, size)
	}
	for j := range p.dimension() {
		spread := m.columnSpread(j)
		h.Weight[j] = entry(p.PenaltyWeights, j, 1) * spread
		if h.Ridge != nil {
			h.Ridge[j] = p.Ridge * spread * spread
		}
		h.Lower[j], h.Upper[j] = p.boundsAt(j)
		if m.linear != nil && m.linear.A.Norm[j] == 0 { // the loss does not depend on it
			nearestZero := h.Clip(j, 0)
			h.Lower[j], h.Upper[j] = nearestZero, nearestZero
		}
	}
	m.penalty = h
	m.f.SetPenalty(h)
	return m
}

// columnSpread is the factor by which standardising multiplies xⱼ.
func (m model) columnSpread(j int) float64 {
	if m.linear != nil && m.linear.A.Deviation != nil {
		return m.linear.A.Deviation[j]
	}
	return 1
}

func (a *Matrix) source() design.Source { return design.Source{Lines: a.lines(), ByRows: a.byRows()} }

// manySolutions on a path repay storing A by columns, and keeping gradients for screening.
const manySolutions = 16

func (p *Problem) isLongPath() bool { return p.isPath() && p.pathLength() >= manySolutions }

func (p *Problem) source(t *team.Team) design.Source {
	source := p.A.source()
	if p.CV != nil || p.isLongPath() {
		source = source.ByColumns(t)
	}
	return source.WithIndicators(t)
}

// family is nil for an unknown loss.
func (p *Problem) family() family.Family {
	return family.Named(string(p.Loss), family.Parameters{Scale: cmp.Or(p.LossScale, 1)})
}

func (p *Problem) hasClasses() bool {
	_, ok := p.family().(family.Classifier)
	return ok
}

// targets returns b as the family takes it.
func (p *Problem) targets(b []float64) []float64 {
	if classifier, ok := p.family().(family.Classifier); ok {
		return classifier.Encode(b)
	}
	if p.family().Traits().OfResidual {
		return p.lessOffset(b)
	}
	return b
}
