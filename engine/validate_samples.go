package engine

import (
	"fmt"
	"math"
	"slices"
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
	case !slices.Contains([]Loss{"", Squares, Logistic, Poisson, Huber, Cauchy}, p.Loss):
		return invalid("loss", "loss is %q; expected squares, logistic, poisson, huber or cauchy", p.Loss)
	case p.LossScale != 0 && p.Loss != Huber && p.Loss != Cauchy:
		return invalid("loss_scale", "loss_scale is %v; it has a meaning only with the huber and cauchy losses", p.LossScale)
	}
	err := firstError(
		checkVector("b", p.B, m, "row of A"),
		checkNonNegative("loss_scale", p.LossScale),
		checkVector("sample_weights", p.SampleWeights, m, "row of A"),
		checkNonNegatives("sample_weights", p.SampleWeights),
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
	if p.Loss == Logistic {
		return p.checkLabels(field, name, b)
	}
	largest := 0
	for i, v := range b {
		if v < 0 && p.Loss == Poisson {
			return invalid(field, "%s[%d] is %v; the poisson loss expects counts, 0 or more", name, i, v)
		}
		if math.Abs(v) > math.Abs(b[largest]) {
			largest = i
		}
	}
	if size := math.Abs(b[largest]); size > 1e140 || size > 0 && size < 1e-140 {
		return invalid(field, "%s's largest entry, at %d, is %v, whose square is out of float64's range; rescale it to between 1e-140 and 1e140", name, largest, b[largest])
	}
	return nil
}

func (p *Problem) checkLabels(field, name string, b []float64) error {
	first, second := b[0], b[0]
	var weighted [2]bool
	for i, v := range b {
		if v != first && second == first {
			second = v
		}
		if v != first && v != second {
			return invalid(field, "%s[%d] is %v, a third label beside %v and %v; the logistic loss expects two", name, i, v, first, second)
		}
		if entry(p.SampleWeights, i, 1) > 0 {
			weighted[0], weighted[1] = weighted[0] || v == first, weighted[1] || v != first
		}
	}
	if p.Intercept && weighted != [2]bool{true, true} {
		return invalid(field, "%s has only one class with any weight, so no finite intercept fits it; expected both classes", name)
	}
	return nil
}
