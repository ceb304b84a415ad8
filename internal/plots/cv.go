package plots

import (
	"math"
	"slices"

	"github.com/twometric/twometric/engine"
	"github.com/twometric/twometric/internal/report"
)

func crossValidation(r report.Report) (*figure, error) {
	cv := r.Result.CV
	if cv == nil {
		return nil, AbsentError("the result has no cross-validation: the job had no cv, or stopped before its folds were done")
	}
	f := &figure{title: "Cross-validation"}
	measure, scores, errors := string(cv.Measure), cv.Scores, cv.ScoreStandardError
	if scores == nil { // It was stored before there was a choice.
		measure, scores, errors = "loss", cv.MeanLoss, cv.StandardError
	}
	f.note("Mean held-out %s, with bars of one standard error.", measure)
	var gammas, means, lows, highs []float64
	for _, k := range f.alongGamma(len(cv.Gammas), func(k int) float64 { return cv.Gammas[k] }) {
		mean, spread := scores[k], errors[k]
		gammas, means = append(gammas, cv.Gammas[k]), append(means, mean)
		lows, highs = append(lows, max(mean-spread, -math.MaxFloat64)), append(highs, min(mean+spread, math.MaxFloat64))
	}
	p := newPanel(270, "γ", logarithmic(gammas...), measure, linear(slices.Concat(lows, highs)...))
	for k, gamma := range gammas {
		p.vertical(solid(faint), gamma, lows[k], highs[k])
	}
	p.curve(blue, gammas, means)
	f.panels = []panel{p}
	f.markChoices(cv)
	return f, nil
}

// markChoices draws the chosen values of γ, if any, on every panel.
func (f *figure) markChoices(cv *engine.CVResult) {
	if cv == nil {
		return
	}
	best := f.explain("gamma_min "+number(cv.GammaMin, 4), dashed(ink, 6))
	sparser := f.explain("gamma_1se "+number(cv.Gamma1SE, 4), dashed(muted, 1.5))
	for _, p := range f.panels {
		p.vertical(best, cv.GammaMin, -inf, inf)
		p.vertical(sparser, cv.Gamma1SE, -inf, inf)
	}
}
