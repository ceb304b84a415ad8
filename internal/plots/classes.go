package plots

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"github.com/twometric/twometric/engine"
	"github.com/twometric/twometric/internal/report"
)

// ofClass returns the part of a multinomial point that belongs to its kth class.
func ofClass(point *engine.Result, k int) *engine.Result {
	fit := point.ByClass[k]
	return &engine.Result{X: fit.X, SparseX: fit.SparseX, Intercept: fit.Intercept}
}

func allOfClass(points []*engine.Result, k int) []*engine.Result {
	parts := make([]*engine.Result, len(points))
	for i, point := range points {
		parts[i] = ofClass(point, k)
	}
	return parts
}

// className returns a label for the kth class of point that is one short line, and legal in XML.
func className(r report.Report, point *engine.Result, k int) string {
	label := strconv.FormatFloat(point.ByClass[k].Class, 'f', -1, 64)
	if r.Encoding != nil && len(r.Encoding.Classes) == len(point.ByClass) {
		label = r.Encoding.Classes[k]
	}
	return "Class " + shortened(label, nameWidth)
}

// chooseClasses returns at most limit classes, in order, and says if it leaves any out.
func (f *figure) chooseClasses(limit int, points ...*engine.Result) []int {
	classes := upTo(len(points[0].ByClass))
	if len(classes) <= limit {
		return classes
	}
	f.note("The %d of %d classes with the largest coefficients are shown.", limit, len(classes))
	peaks := make([]float64, len(classes))
	for _, point := range points {
		for k := range classes {
			for _, value := range report.Entries(ofClass(point, k)) {
				peaks[k] = max(peaks[k], math.Abs(value))
			}
		}
	}
	slices.SortStableFunc(classes, func(a, b int) int { return cmp.Compare(peaks[b], peaks[a]) })
	return slices.Sorted(slices.Values(classes[:limit]))
}
