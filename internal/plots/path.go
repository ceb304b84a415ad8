package plots

import (
	"cmp"
	"slices"

	"github.com/twometric/twometric/engine"
	"github.com/twometric/twometric/internal/report"
)

// maxGammas is the most values of γ that a plot shows.
const maxGammas = 200

func path(r report.Report) (*figure, error) {
	solutions := r.Result.Solutions
	switch {
	case r.IsBatch:
		return nil, AbsentError("the job is a batch of separate problems, not a path over gamma")
	case len(solutions) == 0:
		return nil, AbsentError("the result has no path; submit the job with path, cv or a list for gamma")
	}
	f := &figure{title: "Coefficients along the path"}
	var points []*engine.Result
	var gammas []float64
	for _, k := range f.alongGamma(len(solutions), func(k int) float64 { return solutions[k].Gamma }) {
		points, gammas = append(points, &solutions[k]), append(gammas, solutions[k].Gamma)
	}
	shown, size := largest(points...), report.Size(points[0])
	if len(shown) == maxFeatures && size > maxFeatures {
		f.note("The %d of %d coefficients that grow largest are shown.", maxFeatures, size)
	} else {
		f.note("Non-zero somewhere on the path: %d of %d.", len(shown), size)
	}
	curves := make([][]float64, len(shown))
	for k, j := range shown {
		for _, point := range points {
			curves[k] = append(curves[k], report.At(point, j))
		}
	}

	p := newPanel(290, "γ", logarithmic(gammas...), "coefficient", linear(append(slices.Concat(curves...), 0)...))
	p.horizontal(thin(muted), 0, -inf, inf)
	for k, curve := range slices.Backward(curves) { // The largest lie on top.
		switch {
		case k < len(palette):
			p.curve(palette[k], gammas, curve)
		case len(gammas) > 1:
			p.line(thin(faint), gammas, curve)
		default:
			p.dots(faint, gammas, curve)
		}
	}
	for k, j := range shown[:min(len(shown), len(palette))] {
		f.explain(featureName(r, j), solid(palette[k]))
	}
	if len(shown) > len(palette) {
		f.explain("others", thin(faint))
	}
	f.markChoices(p, r.Result.CV)
	f.panels = []panel{p}
	return f, nil
}

// alongGamma returns which of count values to show, in order of γ.
func (f *figure) alongGamma(count int, gamma func(int) float64) []int {
	order := upTo(count)
	slices.SortFunc(order, func(a, b int) int { return cmp.Compare(gamma(a), gamma(b)) })
	if count > maxGammas {
		f.note("%d of the %d values of γ are shown.", maxGammas, count)
	}
	return thinned(order, maxGammas)
}
