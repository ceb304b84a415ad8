package plots

import (
	"bytes"
	"fmt"
	"image/color"
	"math"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgsvg"
)

// The widths of a plot, in pixels.
const (
	LeastWidth = 300
	UsualWidth = 700
	MostWidth  = 2000
)

// Other lengths are in points.
const (
	pixel      = 0.75
	pageMargin = 12
	lineHeight = 15
	swatch     = 18
)

var inf = math.Inf(1)

// figure is a heading over a column of panels.
type figure struct {
	title  string
	notes  []string
	key    []keyEntry
	panels []panel
}

type keyEntry struct {
	label string
	style draw.LineStyle
}

func (f *figure) note(format string, args ...any) {
	f.notes = append(f.notes, fmt.Sprintf(format, args...))
}

// explain adds style to the key, and returns it.
func (f *figure) explain(label string, style draw.LineStyle) draw.LineStyle {
	f.key = append(f.key, keyEntry{label, style})
	return style
}

// layOutKey returns each entry's offset to the right and down, and the key's height.
func (f *figure) layOutKey(pageWidth vg.Length) (offsets []vg.Point, height vg.Length) {
	var next vg.Point
	for _, entry := range f.key {
		width := swatch + widthOf(entry.label)
		if next.X+width > pageWidth-2*pageMargin {
			next = vg.Point{Y: next.Y + lineHeight}
		}
		offsets, height = append(offsets, next), next.Y+lineHeight
		next.X += width + lineHeight
	}
	return offsets, height
}

func (f *figure) svg(pageWidth vg.Length) ([]byte, error) {
	offsets, keyHeight := f.layOutKey(pageWidth)
	notes := wrapped(f.notes, pageWidth-2*pageMargin)
	height := 2*pageMargin + lineHeight*vg.Length(1+len(notes)) + keyHeight
	for _, p := range f.panels {
		height += p.height
	}
	page := vgsvg.New(pageWidth, height)
	c := draw.New(page)
	c.SetColor(color.White)
	c.Fill(c.Path())

	pen := vg.Point{X: pageMargin, Y: height - pageMargin - lineHeight}
	c.FillText(lettering(13), pen.Add(vg.Point{Y: 3}), f.title)
	small := lettering(textSize)
	small.Color = muted
	for _, note := range notes {
		pen.Y -= lineHeight
		c.FillText(small, pen, note)
	}
	for i, entry := range f.key {
		x, y := pen.X+offsets[i].X, pen.Y-lineHeight-offsets[i].Y
		c.StrokeLine2(entry.style, x, y+textSize/2, x+swatch-4, y+textSize/2)
		c.FillText(lettering(textSize), vg.Point{X: x + swatch, Y: y}, entry.label)
	}
	f.drawPanels(draw.Crop(c, pageMargin, -pageMargin, 0, pen.Y-keyHeight-height))

	var out bytes.Buffer
	if _, err := page.WriteTo(&out); err != nil {
		return nil, fmt.Errorf("write the plot: %w", err)
	}
	return portable(out.Bytes()), nil
}

// drawPanels stacks the panels from the top of c, with their x axes in line.
func (f *figure) drawPanels(c draw.Canvas) {
	var left vg.Length
	for _, p := range f.panels {
		p.shortenNames(c.Size().X / 2.5)
		left = max(left, p.DataCanvas(c).Min.X)
	}
	for _, p := range f.panels {
		p.spaceLabels(c.Max.X - left)
		c.Min.Y = c.Max.Y - p.height
		p.Draw(draw.Crop(c, left-p.DataCanvas(c).Min.X, 0, 0, -pageMargin))
		c.Max.Y = c.Min.Y
	}
}
