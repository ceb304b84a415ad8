package plots

import (
	"slices"

	"github.com/twometric/twometric/engine"
	"github.com/twometric/twometric/internal/report"
)

// A multinomial path shows at most maxClassCurves features, for at most maxPanels classes.
const maxPanels, maxClassCurves = 6, 10

// addClassPaths gives each class a panel. They share their scales, and a feature keeps its colour.
func (f *figure) addClassPaths(r report.Report, points []*engine.Result, gammas []float64) {
	classes := f.chooseClasses(maxPanels, points...)
	rankings := make([][]int, len(classes))
	for i, k := range classes {
		rankings[i] = largest(allOfClass(points, k)...)
	}
	shown, size := inTurn(rankings), report.Size(ofClass(points[0], 0))
	if len(shown) > maxClassCurves {
		shown = shown[:maxClassCurves]
		f.note("%d of the %d features are shown: those that grow largest in each class.", maxClassCurves, size)
	} else {
		f.note("Features that are non-zero somewhere in these classes: %d of %d.", len(shown), size)
	}

	curves, values := make([][][]float64, len(classes)), []float64{0}
	for i, k := range classes {
		curves[i] = curvesOf(allOfClass(points, k), shown)
		values = append(values, slices.Concat(curves[i]...)...)
	}
	for i, k := range classes {
		p := newPanel(140, "", logarithmic(gammas...), "coefficient", linear(values...))
		if i == len(classes)-1 {
			p.X.Label.Text = "γ"
			p.height += lineHeight
		}
		p.paths(gammas, curves[i], len(gammas) == 1)
		f.panels = append(f.panels, p.titled(className(r, points[0], k)))
	}
	f.nameCurves(r, shown)
}

// inTurn merges rankings without repeats: the first of each, then the second of each, and so on.
func inTurn(rankings [][]int) (merged []int) {
	for rank := range maxFeatures {
		for _, ranking := range rankings {
			if rank < len(ranking) && !slices.Contains(merged, ranking[rank]) {
				merged = append(merged, ranking[rank])
			}
		}
	}
	return merged
}
