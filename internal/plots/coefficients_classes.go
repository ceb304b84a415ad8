package plots

import (
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/twometric/twometric/engine"
	"github.com/twometric/twometric/internal/report"
)

// The coefficients of at most maxSections classes share maxClassBars rows equally.
const maxSections, maxClassBars = 12, 60

// addClassCoefficients gives each class a section, under a row with its name.
func (f *figure) addClassCoefficients(r report.Report, point *engine.Result) {
	size, used := report.Size(ofClass(point, 0)), 0
	for k := range point.ByClass {
		used += nonZeros(ofClass(point, k))
	}
	f.note("Non-zero: %d of %d, in %d classes.", used, size*len(point.ByClass), len(point.ByClass))
	classes := f.chooseClasses(maxSections, point)
	share := maxClassBars / len(classes)
	if size > share {
		f.note("Each class shows its largest in magnitude, up to %d, and no zeros.", share)
	}

	var bars []bar
	var headings []int
	for _, k := range classes {
		part, shown := ofClass(point, k), upTo(min(size, share))
		if size > share {
			shown = largest(part)
		}
		headings = append(headings, len(bars)+len(headings))
		for _, j := range shown[:min(len(shown), share)] {
			bars = append(bars, bar{row: len(bars) + len(headings), feature: j, value: report.At(part, j)})
		}
	}
	p := f.addBars(r, bars, len(bars)+len(headings))
	for i, k := range classes {
		var intercept string
		if r.HasIntercept {
			intercept = "intercept " + number(point.ByClass[k].Intercept, 4)
		}
		p.band(float64(headings[i]), className(r, point, k), intercept)
	}
}

// band lays a heading across the panel at y, with a detail on the right if all of it fits.
func (p panel) band(y float64, heading, detail string) {
	p.Add(painter(func(c draw.Canvas) {
		const inset = 4
		middle, room := c.Y(p.y.at(y)), c.Size().X-2*inset-textSize
		strip := vg.Rectangle{Min: vg.Point{X: c.Min.X, Y: middle - lineHeight/2.0}, Max: vg.Point{X: c.Max.X, Y: middle + lineHeight/2.0}}
		c.SetColor(rule)
		c.Fill(strip.Path())
		style := lettering(textSize)
		style.YAlign = draw.YCenter
		c.FillText(style, vg.Point{X: c.Min.X + inset, Y: middle}, shortened(heading, room))
		if widthOf(heading)+widthOf(detail) <= room {
			c.FillText(style, vg.Point{X: c.Max.X - inset - widthOf(detail), Y: middle}, detail)
		}
	}))
}
