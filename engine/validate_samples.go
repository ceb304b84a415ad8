package engine

import (
	"fmt"
	"slices"
	"strings"

	"github.com/twometric/twometric/engine/internal/family"
)

func (p *Problem) checkSamples() error {
	m := p.A.rows
	switch {
	case p.B == nil && p.BBatch == nil:
		return invalid("b", "b is missing; expected %d numbers, one for each row of A", m)
	case p.B != nil && p.BBatch != nil:
		return invalid("b_batch", "both b and b_batch are given; expected one of them")
	case p.BBatch != nil && p.BBatch.rows != m:
		return invalid("b_batch", "b_batch has %d rows; expected %d, one for each row of A", p.BBatch.rows, m)
	case p.BBatch != nil && p.isPath():
		return invalid("b_batch", "b_batch is given with a path or cv; expected a single gamma")
	case p.family() == nil:
		return invalid("loss", "loss is %q; expected %s", p.Loss, lossNames())
	case p.LossScale != 0 && !p.family().Traits().Scaled:
		scaled := family.Names(func(t family.Traits) bool { return t.Scaled })
		return invalid("loss_scale", "loss_scale is %v; it has a meaning only with the %s losses", p.LossScale, inWords(scaled, "and"))
	}
	err := firstError(
		checkVector("b", p.B, m, "row of A"),
		checkNonNegative("loss_scale", p.LossScale),
		checkVector("sample_weights", p.SampleWeights, m, "row of A"),
		checkNonNegatives("sample_weights", p.SampleWeights),
		p.checkOffsets(),
	)
	switch {
	case err != nil:
		return err
	case p.SampleWeights != nil && slices.Max(p.SampleWeights) == 0:
		return invalid("sample_weights", "sample_weights are all 0; expected at least one above 0")
	case p.BBatch == nil:
		return p.checkTargets("b", "b", p.B)
	}
	for k, b := range p.BBatch.denseColumns() {
		if err := p.checkTargets("b_batch", fmt.Sprintf("b_batch column %d", k), b); err != nil {
			return err
		}
	}
	return nil
}

func (p *Problem) checkTargets(field, name string, b []float64) error {
	if err := p.family().Check(family.Targets{Name: name, B: b, Weights: p.SampleWeights, Intercept: p.Intercept}); err != nil {
		return invalid(field, "%v", err)
	}
	return nil
}

func lossNames() string {
	return inWords(family.Names(func(family.Traits) bool { return true }), "or")
}

// inWords lists two or more names, with a conjunction before the last.
func inWords(names []string, conjunction string) string {
	last := len(names) - 1
	return strings.Join(names[:last], ", ") + " " + conjunction + " " + names[last]
}
