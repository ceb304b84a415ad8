package report

import (
	"slices"
	"strconv"

	"github.com/twometric/twometric/engine"
	"github.com/twometric/twometric/internal/fault"
)

// At1SE and AtMin choose a cross-validation's fit. A number chooses any solution.
const (
	At1SE = "1se"
	AtMin = "min"
)

// Model returns the model of the solution at, or of the top level if that is empty.
func (r Report) Model(at string) (*engine.Model, error) {
	if r.Loss == "" {
		return nil, fault.Invalidf("a quadratic has no rows to predict, and so no model; expected a problem with A or data")
	}
	if r.hasGroups() {
		return r.modelOfGroups(at)
	}
	chosen, err := r.solutionAt(at)
	if err != nil {
		return nil, fault.Within("at", err)
	}
	if chosen.Classes == nil {
		chosen.Classes = r.Result.Classes
	}
	if !r.IsBatch {
		own := slices.DeleteFunc(slices.Clone(chosen.Warnings), func(w string) bool { return slices.Contains(r.Result.Warnings, w) })
		chosen.Warnings = slices.Concat(r.Result.Warnings, own)
	}
	return r.modelOf(&chosen, nil)
}

func (r Report) hasGroups() bool { return r.Encoding != nil && r.Encoding.By != nil }

func (r Report) modelOfGroups(at string) (*engine.Model, error) {
	if at != "" {
		return nil, fault.Within("at", fault.Invalidf("found %s, but one model holds all the groups of by; leave it out", fault.Quote(at)))
	}
	return r.modelOf(r.Result, []int32{})
}

// modelOf takes the problem's By, of which only the presence counts.
func (r Report) modelOf(chosen *engine.Result, by []int32) (*engine.Model, error) {
	// B stands in for the labels of an early result.
	problem := engine.Problem{
		Loss: r.Loss, LossScale: r.LossScale, LossPower: r.LossPower, Quantile: r.Quantile, Ties: r.Ties,
		Intercept: r.HasIntercept, FeatureNames: r.FeatureNames, B: []float64{0, 1}, By: by,
	}
	m, err := engine.NewModel(problem, chosen)
	if err != nil {
		return nil, err
	}
	m.Encoding, m.NeedsOffset, m.NeedsExposure = (*engine.Encoding)(r.Encoding), r.HasOffset, r.HasExposure
	m.Warnings = slices.Concat(r.Assumptions(m), m.Warnings)
	return m, nil
}

// Assumptions are sentences on what the model of an early result takes for granted.
func (r Report) Assumptions(m *engine.Model) (warnings []string) {
	if r.IsEarly && m.Classes != nil {
		warnings = append(warnings, "The job ran before results kept their classes, so 1 stands for its positive class and 0 for the other.")
	}
	if r.IsEarly && m.LossScale != 0 {
		warnings = append(warnings, "The job ran before results kept their loss_scale, so scores take it to be 1. Predictions do not depend on it.")
	}
	return warnings
}

func (r Report) solutionAt(at string) (none engine.Result, err error) {
	top := r.Result
	index, notNumber := strconv.Atoi(at)
	switch {
	case hasPoint(top) && len(top.Solutions) > 0 && top.CV == nil && (at == "" || at == AtMin || at == At1SE):
		return none, fault.Invalidf("found a cross-validation that was stopped before it chose a gamma; run it again with more time, or take a solved one of its solutions with at=INDEX")
	case hasPoint(top) && (at == "" || at == AtMin && top.CV != nil || at == "0" && len(top.Solutions) == 0):
		return *top, nil
	case at == "" && len(top.Solutions) == 1:
		return top.Solutions[0], nil
	case top.CV != nil && top.Solutions == nil:
		return none, fault.Invalidf("found %s, but options.solutions was chosen, which keeps no other fit; leave it out, or fit again with all solutions", fault.Quote(at))
	case at == At1SE && top.CV != nil:
		return top.Solutions[slices.Index(top.CV.Gammas, top.CV.Gamma1SE)], nil
	case at == At1SE || at == AtMin:
		return none, fault.Invalidf("found %s, but the result has no cross-validation; expected a problem with cv, or a solution's index", at)
	case at == "":
		return none, fault.Invalidf("found a path or batch of %d solutions, expected at=INDEX to choose one, from 0", len(top.Solutions))
	case notNumber != nil || index < 0 || index >= len(top.Solutions):
		return none, fault.Invalidf("found %s, expected a solution's index from 0 to %d, or 1se after cv", fault.Quote(at), max(len(top.Solutions)-1, 0))
	}
	return top.Solutions[index], nil
}
