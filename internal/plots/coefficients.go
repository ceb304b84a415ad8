package plots

import (
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/twometric/twometric/engine"
	"github.com/twometric/twometric/internal/report"
)

// boundReach is how many times the largest coefficient a bound may be and still
// be drawn. One further out would flatten the rest.
const boundReach = 4

func coefficients(r report.Report) (*figure, error) {
	f, point := &figure{title: "Coefficients"}, r.Result
	if count := len(point.Solutions); report.Size(point) == 0 && count > 0 {
		point = &point.Solutions[count-1]
		f.note("Solution %d, the last of %d, at γ = %s.", count-1, count, number(point.Gamma, 4))
	} else if point.CV != nil {
		f.note("The fit that cross-validation chose, at γ = %s.", number(point.Gamma, 4))
	}
	if report.Size(point) == 0 {
		return nil, AbsentError("the result has no coefficients")
	}
	shown := f.choose(point)
	if r.HasIntercept {
		f.note("The intercept is %s.", number(point.Intercept, 6))
	}

	rows := &scale{transform: func(v float64) float64 { return -v }, low: 0.5 - float64(len(shown)), high: 0.5}
	var values, places []float64
	for k, j := range shown {
		values, places = append(values, report.At(point, j)), append(places, float64(k))
		rows.ticks = append(rows.ticks, plot.Tick{Value: rows.at(float64(k)), Label: featureName(r, j)})
	}
	low, high := extent(values)
	reach := boundReach * max(-low, high)
	if reach == 0 {
		reach = inf
	}
	lower, lowerHidden := boundsOf(r.Lower, shown, reach)
	upper, upperHidden := boundsOf(r.Upper, shown, reach)
	if lowerHidden || upperHidden {
		f.note("Bounds far outside this range are not drawn.")
	}

	p := newPanel(50+lineHeight*vg.Length(len(shown)), "value", linear(slices.Concat(values, lower, upper, []float64{0})...), "", rows)
	p.Y.Tick.Length, p.Y.Width, p.Y.Padding = 0, 0, 4
	p.vertical(thin(muted), 0, -inf, inf)
	for k, value := range values {
		p.horizontal(draw.LineStyle{Color: blue, Width: 2}, places[k], 0, value)
	}
	f.markBounds(p, "lower bound", solid(red), lower)
	f.markBounds(p, "upper bound", solid(green), upper)
	p.dots(blue, values, places)
	f.panels = []panel{p}
	return f, nil
}

// choose returns the entries to show, and says which they are.
func (f *figure) choose(point *engine.Result) []int {
	size, nonZero := report.Size(point), 0
	for _, value := range report.Entries(point) {
		if value != 0 {
			nonZero++
		}
	}
	switch {
	case size <= maxFeatures:
		f.note("Non-zero: %d of %d.", nonZero, size)
		return upTo(size)
	case nonZero == 0:
		f.note("All %d are zero. The first %d are shown.", size, maxFeatures)
		return upTo(maxFeatures)
	case nonZero <= maxFeatures:
		f.note("Non-zero: %d of %d. The zeros are not shown.", nonZero, size)
	default:
		f.note("Non-zero: %d of %d. The %d largest in magnitude are shown.", nonZero, size, maxFeatures)
	}
	return largest(point)
}

// boundsOf returns the bound of each shown entry, infinite where there is none
// to draw, and whether any was beyond reach.
func boundsOf(bounds []float64, shown []int, reach float64) (drawn []float64, hidden bool) {
	if len(bounds) == 0 {
		return nil, false
	}
	for _, j := range shown {
		bound := bounds[min(j, len(bounds)-1)] // A single bound is for all.
		if !math.IsInf(bound, 0) && math.Abs(bound) > reach {
			bound, hidden = inf, true
		}
		drawn = append(drawn, bound)
	}
	return drawn, hidden
}

func (f *figure) markBounds(p panel, label string, style draw.LineStyle, bounds []float64) {
	marked := false
	for k, bound := range bounds {
		if !math.IsInf(bound, 0) {
			p.vertical(style, bound, float64(k)-0.38, float64(k)+0.38)
			marked = true
		}
	}
	if marked {
		f.explain(label, style)
	}
}
