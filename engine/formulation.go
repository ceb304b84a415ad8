package engine

import (
	"cmp"

	"github.com/twometric/twometric/engine/internal/design"
	"github.com/twometric/twometric/engine/internal/family"
	"github.com/twometric/twometric/engine/internal/normal"
	"github.com/twometric/twometric/engine/internal/objective"
	"github.com/twometric/twometric/engine/internal/penalty"
	"github.com/twometric/twometric/engine/internal/smooth"
	"github.com/twometric/twometric/engine/internal/sqp"
	"github.com/twometric/twometric/engine/internal/team"
)

// A formulation is a problem translated into design × family × penalty. Its coordinates
// are x, for each class in turn if there are several, and then any intercepts.
type formulation struct {
	part smoothPart
	// own is the problem's smooth function. f's coordinates are its own less the penalty's centre, and whole joins both with the rows.
	own     smooth.Function
	f       *objective.Objective
	whole   sqp.Problem
	penalty *penalty.Penalty
	// size counts the coordinates before the intercepts.
	size int
}

// formulate chooses the kind of smooth part, and starts with γ = 0. It works on the moments of the
// problem's rows, unless those are nil or have lost too many digits.
func (c *call) formulate(t *team.Team, p *Problem, moments *normal.Moments) (formulation, error) {
	switch {
	case p.Quadratic != nil:
		return c.penalise(t, p, &quadraticPart{}, p.newQuadratic(t, c.formsBytes), nil, 1), nil
	case p.Function != nil:
		start := make([]float64, len(p.X0))
		for j, v := range p.X0 {
			lower, upper := p.boundsAt(j)
			start[j] = min(max(v, lower), upper)
		}
		return c.penalise(t, p, plainPart{}, smooth.NewCustom(t, smooth.Callbacks(*p.Function), start), nil, 1), nil
	case moments != nil:
		if m, ok := c.formulateMoments(t, p, moments); ok {
			return m, nil
		}
	}
	if loss, ok := p.family().(family.Joint); ok {
		return c.formulateJoint(t, p, loss)
	}
	_, m, err := c.formulateSeparable(t, p, p.B)
	return m, err
}

// mayCentre is false where that would change the iterates of the published methods, or what a bound on the intercept means.
func (c *call) mayCentre(p *Problem) bool { return c.options.Method == Auto && !p.boundsIntercept() }

// penalise adds the problem's penalty to a function with so many predictions for each row. Its gradient may be nil.
func (c *call) penalise(t *team.Team, p *Problem, part smoothPart, own smooth.Function, gradient []float64, width int) formulation {
	m := formulation{part: part, own: own, size: width * p.dimension()}
	if p.PenaltyCenter == nil {
		m.f = objective.New(t, own, gradient)
	} else {
		m.f = objective.New(t, smooth.NewShifted(t, own, p.shift(t, &m)), nil)
	}
	m.whole, m.penalty = sqp.NewProblem(m.f, c.rows), p.newPenalty(t, &m, p.l1Ratio(), c.rows)
	m.f.SetPenalty(m.penalty)
	return m
}

func (a *Matrix) source() design.Source {
	return design.Source{Lines: linesOf(&a.stored), ByRows: a.stored.ByRows()}
}

// manySolutions on a path repay storing A by columns, and keeping gradients for screening.
const manySolutions = 16

func (p *Problem) isLongPath() bool { return p.isPath() && p.pathLength() >= manySolutions }

// source returns A as fits read it, with so many bytes for the forms that make sparse products faster.
func (p *Problem) source(t *team.Team, formsBytes float64) design.Source {
	source := p.A.source().WithForms(t, formsBytes)
	if p.CV != nil || p.isLongPath() || p.AutoLossScale || p.width() > 1 {
		return source.ByColumns(t)
	}
	return source
}

// family is nil for an unknown loss.
func (p *Problem) family() family.Loss {
	return family.Named(string(p.Loss), family.Parameters{
		Scale: cmp.Or(p.LossScale, 1), Power: cmp.Or(p.LossPower, defaultPower), Level: cmp.Or(p.Quantile, defaultQuantile), IsBreslow: p.Ties == Breslow,
	})
}

func (p *Problem) hasClasses() bool {
	_, ok := p.family().(family.Labelled)
	return ok
}

// targets returns b as the family takes it.
func (p *Problem) targets(b []float64) []float64 {
	if classifier, ok := p.family().(family.Labelled); ok {
		return classifier.Encode(b)
	}
	if p.family().Traits().OfResidual {
		return p.lessOffset(b)
	}
	return b
}
