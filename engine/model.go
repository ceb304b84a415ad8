package engine

import (
	"cmp"
	"math"
	"slices"

	"github.com/twometric/twometric/engine/internal/design"
	"github.com/twometric/twometric/engine/internal/loss"
	"github.com/twometric/twometric/engine/internal/penalty"
	"github.com/twometric/twometric/engine/internal/smooth"
	"github.com/twometric/twometric/engine/internal/team"
)

// newSmoothPart returns the problem's smooth part with its ridge, for the
// targets b. An intercept is its last coordinate.
func (c *call) newSmoothPart(t *team.Team, p *Problem, b []float64) (*smooth.Function, error) {
	f, err := c.newTerm(t, p, b)
	if err != nil {
		return nil, err
	}
	if p.Ridge > 0 {
		ridge := make([]float64, len(f.X))
		for j := range p.dimension() {
			spread := columnSpread(f, j)
			ridge[j] = p.Ridge * spread * spread
		}
		f.SetRidge(ridge)
	}
	return f, nil
}

func (c *call) newTerm(t *team.Team, p *Problem, b []float64) (*smooth.Function, error) {
	switch {
	case p.Quadratic != nil:
		linear := make([]float64, p.dimension())
		copy(linear, p.Quadratic.C)
		return smooth.NewQuadratic(t, design.New(t, p.Quadratic.Q.symmetricPart(), false), linear), nil
	case p.Function != nil:
		start := make([]float64, len(p.X0))
		for j, v := range p.X0 {
			lower, upper := p.boundsAt(j)
			start[j] = min(max(v, lower), upper)
		}
		return smooth.NewCustom(t, smooth.Callbacks(*p.Function), start), nil
	}
	model := smooth.Model{
		A:    design.New(t, p.A.source(), p.Intercept),
		Loss: p.loss(),
		// Centring would change the iterates of the published methods.
		Survey: design.Survey{Weights: p.SampleWeights, Centre: c.options.Method == Auto, Deviations: p.Standardize},
	}
	f, err := smooth.NewLinear(t, model, p.targets(b))
	if err != nil {
		return nil, invalid("A", "A's %v", err)
	}
	return f, nil
}

func (a *Matrix) source() design.Source { return design.Source{Lines: a.lines(), ByRows: a.byRows()} }

func (p *Problem) loss() loss.Loss {
	switch p.Loss {
	case Logistic:
		return loss.Logistic{}
	case Poisson:
		return loss.Poisson{}
	case Huber:
		return loss.Huber{Scale: cmp.Or(p.LossScale, 1)}
	case Cauchy:
		return loss.Cauchy{Scale: cmp.Or(p.LossScale, 1)}
	}
	return loss.Squares{}
}

// targets turns class labels into ±1.
func (p *Problem) targets(b []float64) []float64 {
	if p.Loss != Logistic {
		return b
	}
	positive, signs := slices.Max(b), make([]float64, len(b))
	for i, label := range b {
		if signs[i] = -1; label == positive {
			signs[i] = 1
		}
	}
	return signs
}

// columnSpread is the factor by which standardising multiplies xⱼ.
func columnSpread(f *smooth.Function, j int) float64 {
	if l := f.Linear(); l != nil && l.A.Deviation != nil {
		return l.A.Deviation[j]
	}
	return 1
}

// newPenalty returns the bounds and weights of f's coordinates, with γ = 0.
func (p *Problem) newPenalty(t *team.Team, f *smooth.Function) *penalty.Penalty {
	size := len(f.X)
	h := &penalty.Penalty{Weight: team.Make[float64](t, size), Lower: team.Make[float64](t, size), Upper: team.Make[float64](t, size)}
	h.Lower[size-1], h.Upper[size-1] = math.Inf(-1), math.Inf(1)
	l := f.Linear()
	for j := range p.dimension() {
		h.Weight[j] = entry(p.PenaltyWeights, j, 1) * columnSpread(f, j)
		h.Lower[j], h.Upper[j] = p.boundsAt(j)
		if l != nil && l.A.Norm[j] == 0 { // the loss does not depend on it
			nearestZero := h.Clip(j, 0)
			h.Lower[j], h.Upper[j] = nearestZero, nearestZero
		}
	}
	return h
}
