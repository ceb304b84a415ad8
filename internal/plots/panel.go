package plots

import (
	"cmp"
	"image/color"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// maxDots is the most points that a curve marks one by one.
const maxDots = 60

var (
	ink   = color.Gray{Y: 0x22}
	muted = color.Gray{Y: 0x66}
	faint = color.Gray{Y: 0xb8}
	rule  = color.Gray{Y: 0xe8}

	// The Okabe–Ito colours, which colour-blind readers can tell apart.
	blue    = color.RGBA{0x00, 0x72, 0xb2, 0xff}
	red     = color.RGBA{0xd5, 0x5e, 0x00, 0xff}
	green   = color.RGBA{0x00, 0x9e, 0x73, 0xff}
	palette = []color.Color{
		blue, red, green, color.RGBA{0xcc, 0x79, 0xa7, 0xff}, color.RGBA{0xe6, 0x9f, 0x00, 0xff}, color.RGBA{0x56, 0xb4, 0xe9, 0xff}, ink,
	}
)

func solid(c color.Color) draw.LineStyle { return draw.LineStyle{Color: c, Width: 1.5} }

func thin(c color.Color) draw.LineStyle { return draw.LineStyle{Color: c, Width: 0.75} }

func dashed(c color.Color, dash vg.Length) draw.LineStyle {
	return draw.LineStyle{Color: c, Width: 1.25, Dashes: []vg.Length{dash, 3}}
}

// panel is one pair of axes.
type panel struct {
	*plot.Plot
	x, y   *scale
	height vg.Length
}

func newPanel(height vg.Length, xLabel string, x *scale, yLabel string, y *scale) panel {
	p := panel{plot.New(), x, y, height}
	y.spaceTicks(height - 2*lineHeight)
	setUp(&p.X, xLabel, x)
	setUp(&p.Y, yLabel, y)
	p.Add(&plotter.Grid{Vertical: thin(rule), Horizontal: thin(rule)})
	return p
}

func setUp(axis *plot.Axis, label string, s *scale) {
	axis.Min, axis.Max, axis.Padding = 0, 1, 0
	axis.LineStyle, axis.Tick.LineStyle = thin(muted), thin(muted)
	axis.Tick.Marker, axis.Tick.Length = s.ticks, 3
	axis.Label.Text, axis.Label.Padding = label, 5
	face := lettering(textSize).Font
	axis.Label.TextStyle.Font, axis.Tick.Label.Font = face, face
	axis.Label.TextStyle.Color, axis.Tick.Label.Color = ink, ink
}

// titled returns the panel with a line of text above it.
func (p panel) titled(title string) panel {
	p.Title.Text, p.Title.Padding = title, 3
	p.Title.TextStyle.Font, p.Title.TextStyle.Color = lettering(textSize).Font, ink
	p.height += lineHeight
	return p
}

// shortenNames keeps the upright axis's labels to that width.
func (p panel) shortenNames(width vg.Length) {
	ticks := p.Y.Tick.Marker.Ticks(0, 1)
	for k := range ticks {
		ticks[k].Label = shortened(ticks[k].Label, width)
	}
}

// spaceLabels blanks those that would touch on a level axis of that length.
func (p panel) spaceLabels(length vg.Length) {
	const gap = 6
	ticks, taken := p.X.Tick.Marker.Ticks(0, 1), vg.Length(-inf)
	slices.SortFunc(ticks, func(a, b plot.Tick) int { return cmp.Compare(a.Value, b.Value) })
	for k, tick := range ticks {
		middle, half := vg.Length(tick.Value)*length, widthOf(tick.Label)/2
		if middle-half < taken+gap {
			ticks[k].Label = ""
		} else {
			taken = middle + half
		}
	}
}

// painter lets a function be a [plot.Plotter].
type painter func(draw.Canvas)

func (f painter) Plot(c draw.Canvas, _ *plot.Plot) { f(c) }

// points returns where the data fall on c. Infinities fall on its edges.
func (p panel) points(c draw.Canvas, xs, ys []float64) []vg.Point {
	points := make([]vg.Point, len(xs))
	for i := range xs {
		points[i] = vg.Point{X: c.X(p.x.at(xs[i])), Y: c.Y(p.y.at(ys[i]))}
	}
	return points
}

func (p panel) line(style draw.LineStyle, xs, ys []float64) {
	p.Add(painter(func(c draw.Canvas) { c.StrokeLines(style, p.points(c, xs, ys)) }))
}

func (p panel) horizontal(style draw.LineStyle, y, from, to float64) {
	p.line(style, []float64{from, to}, []float64{y, y})
}

func (p panel) vertical(style draw.LineStyle, x, from, to float64) {
	p.line(style, []float64{x, x}, []float64{from, to})
}

func (p panel) dots(shade color.Color, xs, ys []float64) {
	p.Add(painter(func(c draw.Canvas) {
		for _, point := range p.points(c, xs, ys) {
			c.DrawGlyph(draw.GlyphStyle{Color: shade, Radius: 2.2, Shape: draw.CircleGlyph{}}, point)
		}
	}))
}

func (p panel) curve(shade color.Color, xs, ys []float64) {
	p.line(solid(shade), xs, ys)
	if len(xs) <= maxDots {
		p.dots(shade, xs, ys)
	}
}
