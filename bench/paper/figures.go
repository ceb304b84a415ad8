package main

import (
	"bytes"
	"fmt"
	"image/color"
	"math"
	"os"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"

	"github.com/twometric/twometric/engine"
)

// A pen is a colour of Okabe and Ito's colour-blind-safe palette, with a marker
// that tells it apart in grey too.
type pen struct {
	color  color.Color
	marker draw.GlyphDrawer
	// radius lets a square show from under a circle.
	radius vg.Length
}

var (
	black     = pen{color.Black, draw.RingGlyph{}, 3}
	vermilion = pen{color.RGBA{R: 213, G: 94, A: 255}, draw.CircleGlyph{}, 3}
	blue      = pen{color.RGBA{G: 114, B: 178, A: 255}, draw.BoxGlyph{}, 5}
	orange    = pen{color.RGBA{R: 230, G: 159, A: 255}, draw.PyramidGlyph{}, 4}
)

// series is a curve's name and look.
type series struct {
	name   string
	pen    pen
	dashed bool
}

type curve struct {
	series
	points plotter.XYs
}

// logPoint places a point on the axes, which hold exponents: with plot.LogScale
// the axis label leaves a gap above the chart.
func logPoint(x, y float64) plotter.XY { return plotter.XY{X: math.Log10(x), Y: math.Log10(y)} }

// figure is a log-log chart.
type figure struct {
	title, x, y string
	curves      []curve
}

// figures returns the charts by file name.
func figures(histories []*history, sweeps []*sweep) map[string]figure {
	const errorLabel = "relative error ||x − x*|| / ||x*||"
	byIteration := figure{title: "LASSO: error against iterations", x: "iterations", y: errorLabel}
	byTime := figure{title: "LASSO: error against time", x: "milliseconds on one thread", y: errorLabel}
	for _, h := range histories {
		var counted, timed plotter.XYs
		for _, s := range h.samples {
			y := max(s.error, 1e-16)
			counted = append(counted, logPoint(float64(s.iteration), y))
			timed = append(timed, logPoint(h.milliseconds(s.iteration), y))
		}
		byIteration.curves = append(byIteration.curves, curve{h.series, counted})
		byTime.curves = append(byTime.curves, curve{h.series, timed})
	}
	byEpsilon := figure{title: "Nonconvex regression: iterations against ε", x: "1/ε", y: "iterations until ||Sg|| ≤ ε"}
	for _, w := range sweeps {
		var points plotter.XYs
		for k, result := range w.results {
			if result.Status == engine.Converged {
				points = append(points, logPoint(1/epsilons[k], float64(max(result.Iterations, 1))))
			}
		}
		byEpsilon.curves = append(byEpsilon.curves, curve{w.series, points})
	}
	return map[string]figure{"lasso-iterations.png": byIteration, "lasso-time.png": byTime, "epsilon.png": byEpsilon}
}

// save writes a PNG, with the legend beside the axes so that it hides no curve.
func (f figure) save(path string) error {
	const width, height, legendWidth, margin = 720, 340, 200, 8
	plot.DefaultFont = font.Font{Typeface: "Liberation", Variant: "Sans"}
	p, legend, grid := plot.New(), plot.NewLegend(), plotter.NewGrid()
	p.Title.Text, p.X.Label.Text, p.Y.Label.Text = f.title, f.x, f.y
	p.Title.Padding = margin
	legend.Top, legend.Left, legend.ThumbnailWidth, legend.Padding, legend.YOffs = true, true, 28, 6, -20
	legend.TextStyle.Font.Size = 11
	grid.Vertical.Color, grid.Horizontal.Color = color.Gray{Y: 225}, color.Gray{Y: 225}
	p.Add(grid)
	for _, c := range f.curves {
		line, marks, err := plotter.NewLinePoints(c.points)
		if err != nil {
			return err
		}
		line.Color, line.Width = c.pen.color, 1.5
		marks.Color, marks.Shape, marks.Radius = c.pen.color, c.pen.marker, c.pen.radius
		if marks.XYs = spaced(c.points); c.dashed {
			line.Dashes = []vg.Length{5, 3}
		}
		p.Add(line, marks)
		legend.Add(c.name, line, marks)
	}
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		axis.Tick.Marker = plot.TickerFunc(decades)
		axis.Min, axis.Max = math.Floor(axis.Min+1e-9), axis.Max+0.2
	}
	image := vgimg.New(width, height)
	canvas := draw.Crop(draw.New(image), margin, 0, margin, -margin)
	p.Draw(draw.Crop(canvas, 0, -legendWidth-margin, 0, 0))
	legend.Draw(draw.Crop(canvas, width-legendWidth-margin, 0, 0, 0))
	return writePNG(path, image)
}

// spaced keeps the last point, and those far enough apart for markers not to hide the line.
func spaced(points plotter.XYs) (kept plotter.XYs) {
	for k := len(points) - 1; k >= 0; k-- {
		if n := len(kept); n == 0 || kept[n-1].X-points[k].X > 0.5 || points[k].Y-kept[n-1].Y > 1.5 {
			kept = append(kept, points[k])
		}
	}
	return kept
}

// decades ticks the powers of ten, or every other one on a long axis.
func decades(low, high float64) (ticks []plot.Tick) {
	for e := int(low); float64(e) <= high; e++ {
		if high-low < 10 || e%2 == 0 {
			ticks = append(ticks, plot.Tick{Value: float64(e), Label: fmt.Sprintf("1e%d", e)})
		}
	}
	return ticks
}

func writePNG(path string, image *vgimg.Canvas) error {
	var encoded bytes.Buffer
	if _, err := (vgimg.PngCanvas{Canvas: image}).WriteTo(&encoded); err != nil {
		return err
	}
	return os.WriteFile(path, encoded.Bytes(), 0o600)
}
