package engine

import (
	"cmp"
	"slices"
	"strings"

	"github.com/twometric/twometric/engine/internal/family"
)

// defaultPower lies halfway between the Poisson and the gamma distribution.
const defaultPower = 1.5

// defaultQuantile gives the median.
const defaultQuantile = 0.5

// checkLoss checks the loss's name and parameters, whose fields a message calls by that prefix.
func (p *Problem) checkLoss(prefix string) error {
	if p.family() == nil {
		return invalid(prefix+"loss", "%sloss is %.40q; expected %s", prefix, p.Loss, lossNames())
	}
	for _, field := range []struct {
		name  string
		value any
		given bool
		suits func(family.Traits) bool
	}{
		{"loss_scale", p.LossScale, p.LossScale != 0, isScaled},
		{"loss_scale", "auto", p.AutoLossScale, isScaled},
		{"loss_power", p.LossPower, p.LossPower != 0, func(t family.Traits) bool { return t.Powered }},
		{"quantile", p.Quantile, p.Quantile != 0, func(t family.Traits) bool { return t.Kinked }},
		{"ties", "given", p.Ties != "", isSurvival},
		{"events", "given", p.Events != nil, isSurvival},
	} {
		if field.given && !field.suits(p.family().Traits()) {
			return invalid(prefix+field.name, "%s is %v; it has a meaning only with the %s", prefix+field.name, field.value, lossesWith(field.suits))
		}
	}
	switch {
	case p.AutoLossScale && p.LossScale != 0:
		return invalid("loss_scale", "loss_scale is given as a number and as auto; expected one of them")
	case p.LossPower != 0 && !(1 < p.LossPower && p.LossPower <= 2):
		return invalid(prefix+"loss_power", "%sloss_power is %v; expected a number above 1 and at most 2, or the poisson loss for a power of 1", prefix, p.LossPower)
	case p.Quantile != 0 && !(0 < p.Quantile && p.Quantile < 1):
		return invalid(prefix+"quantile", "%squantile is %v; expected a number between 0 and 1, such as 0.9", prefix, p.Quantile)
	case p.Ties != "" && p.Ties != Efron && p.Ties != Breslow:
		return invalid(prefix+"ties", "%sties is %.40q; expected efron or breslow", prefix, p.Ties)
	}
	return checkNonNegative(prefix+"loss_scale", p.LossScale)
}

func isScaled(t family.Traits) bool   { return t.Scaled }
func isSurvival(t family.Traits) bool { return t.Survival }

// checkJoint refuses what a joint loss has no meaning for.
func (p *Problem) checkJoint() error {
	loss, isJoint := p.family().(family.Joint)
	switch {
	case !isJoint:
		return nil
	case p.BBatch != nil:
		return invalid("b_batch", "b_batch is given with the %s loss, whose classes or events belong to one b; send a request for each column", p.Loss)
	case !loss.Traits().Survival && checkShape(1, (p.A.cols+1)*p.width()) != nil:
		return invalid("b", "b has %d classes, which with %d columns make too many coefficients; expected under 2 billion", p.width(), p.A.cols)
	case !loss.Traits().Survival:
		return nil
	case p.Intercept:
		return invalid("intercept", "intercept is given with the cox loss, whose baseline hazard takes its place; leave it out")
	case p.Events == nil:
		return invalid("events", "events is missing; the cox loss expects, for each row, 1 for an event and 0 if it was censored")
	}
	if err := cmp.Or(checkVector("events", p.Events, p.A.rows, "row of A"), checkEvents(p.Events)); err != nil {
		return err
	}
	weights := p.exposedWeights()
	for i, event := range p.Events {
		if event*entry(weights, i, 1) > 0 {
			return nil
		}
	}
	return invalid("events", "events has no event with any sample weight, so there is nothing to fit; expected at least one 1")
}

// checkEvents lets a NaN pass.
func checkEvents(events []float64) error {
	if i := slices.IndexFunc(events, func(v float64) bool { return v < 0 || v > 0 && v != 1 }); i >= 0 {
		return invalid("events", "events[%d] is %v; expected 1 for an event, or 0 if the row was censored", i, events[i])
	}
	return nil
}

func lossNames() string {
	return inWords(family.Names(func(family.Traits) bool { return true }), "or")
}

func lossesWith(test func(family.Traits) bool) string {
	names := family.Names(test)
	if len(names) == 1 {
		return names[0] + " loss"
	}
	return inWords(names, "and") + " losses"
}

// inWords lists two or more names, with a conjunction before the last.
func inWords(names []string, conjunction string) string {
	last := len(names) - 1
	return strings.Join(names[:last], ", ") + " " + conjunction + " " + names[last]
}
