// Package chart draws the report's charts, in one style, as SVG or PNG.
package chart

import (
	"bytes"
	"fmt"
	"image/color"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"
)

// A Chart is layers on a pair of axes.
type Chart struct {
	// Name is that of its file, and Title its caption.
	Name, Title, XLabel, YLabel string
	// Dated says that x is in Unix seconds.
	Dated bool
	// Wide asks for the page's whole width.
	Wide bool
	// Bottom and Top, unless equal, fix the range of y.
	Bottom, Top float64
	Layers      []Layer
}

// A Kind is a way to draw a layer.
type Kind int

// The kinds of layer.
const (
	Line Kind = iota
	Dashed
	Band
	Dots
	Stems
	// Marks are a few dots that must stand out from the lines around them.
	Marks
)

// A Layer is one series. Values that are not finite are left out.
type Layer struct {
	Kind Kind
	// Label, unless empty, goes in the legend.
	Label string
	// Colour counts through the palette. [Grey] is for what is not data.
	Colour int
	X, Y   []float64
	// Upper is the other edge of a band.
	Upper []float64
}

// Grey is the colour of guides and priors.
const Grey = -1

// colour uses the palette of Okabe and Ito (2008), which colour-blind readers can tell apart.
func (l Layer) colour(opacity uint8) color.Color {
	palette := [][3]uint8{{0, 114, 178}, {213, 94, 0}, {0, 158, 115}, {204, 121, 167}, {230, 159, 0}, {86, 180, 233}}
	c := [3]uint8{110, 110, 110}
	if l.Colour >= 0 {
		c = palette[l.Colour%len(palette)]
	}
	return color.NRGBA{c[0], c[1], c[2], opacity}
}

// Sizes, in points.
const (
	narrow, wide, height = 300, 630, 190
)

// SVG draws the chart, in its narrow form if asked.
func (c Chart) SVG(forceNarrow bool) ([]byte, error) {
	c.Wide = c.Wide && !forceNarrow
	canvas := vgsvg.New(c.width(), height)
	if err := c.draw(draw.New(canvas)); err != nil {
		return nil, err
	}
	var text bytes.Buffer
	_, err := canvas.WriteTo(&text)
	return text.Bytes(), err
}

// PNG draws the chart for print.
func (c Chart) PNG() ([]byte, error) {
	canvas := vgimg.NewWith(vgimg.UseWH(c.width(), height), vgimg.UseDPI(220))
	if err := c.draw(draw.New(canvas)); err != nil {
		return nil, err
	}
	var image bytes.Buffer
	_, err := vgimg.PngCanvas{Canvas: canvas}.WriteTo(&image)
	return image.Bytes(), err
}

func (c Chart) width() vg.Length {
	if c.Wide {
		return wide
	}
	return narrow
}

func (c Chart) draw(canvas draw.Canvas) error {
	p := plot.New()
	sans := func(size font.Length) font.Font {
		return font.Font{Typeface: "Liberation", Variant: "Sans", Size: size}
	}
	p.Title.Text, p.X.Label.Text, p.Y.Label.Text = c.Title, c.XLabel, c.YLabel
	p.Title.TextStyle.Font, p.Title.Padding, p.Legend.TextStyle.Font = sans(10), 4, sans(8)
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		axis.Label.TextStyle.Font, axis.Tick.Label.Font, axis.Tick.Length, axis.Padding = sans(9), sans(8), 3, 2
		axis.Tick.Marker = plot.TickerFunc(numberTicks)
	}
	if c.Dated {
		p.X.Tick.Marker = dateTicks(int(c.width() / 70))
	}
	grid := plotter.NewGrid()
	grid.Vertical.Color, grid.Horizontal.Color = color.Gray{Y: 235}, color.Gray{Y: 235}
	p.Add(grid)
	var keys []key
	for _, layer := range c.Layers {
		drawn, err := layer.plotter()
		if err != nil {
			return fmt.Errorf("chart %s: %w", c.Name, err)
		}
		if drawn == nil {
			continue
		}
		if p.Add(drawn); layer.Label != "" {
			keys = append(keys, key{layer.Label, drawn})
		}
	}
	if c.Bottom < c.Top {
		p.Y.Min, p.Y.Max = c.Bottom, c.Top
	}
	canvas.FillPolygon(color.White, []vg.Point{canvas.Min, {X: canvas.Max.X}, canvas.Max, {Y: canvas.Max.Y}})
	p.Draw(drawLegend(draw.Crop(canvas, 2, -6, 2, -2), p.Legend.TextStyle, keys))
	return nil
}

type drawable interface {
	plot.Plotter
	plot.Thumbnailer
}

type key struct {
	label string
	drawable
}

// drawLegend sets the keys in rows under the axes, where they hide no data, and returns the room that is left.
func drawLegend(canvas draw.Canvas, style draw.TextStyle, keys []key) draw.Canvas {
	const rowHeight, swatch, gap = 11, 14, 4
	// A browser may fall back on a wider font.
	widthOf := func(k key) vg.Length { return swatch + 3*gap + 1.15*style.Width(k.label) }
	var rows [][]key
	used := vg.Length(math.Inf(1))
	for _, k := range keys {
		width := widthOf(k)
		if used += width; used > canvas.Size().X {
			rows, used = append(rows, nil), width
		}
		rows[len(rows)-1] = append(rows[len(rows)-1], k)
	}
	for i, row := range rows {
		at := canvas.Min.Add(vg.Point{X: gap, Y: vg.Length(len(rows)-1-i) * rowHeight})
		for _, k := range row {
			k.Thumbnail(&draw.Canvas{Canvas: canvas.Canvas, Rectangle: vg.Rectangle{Min: at.Add(vg.Point{Y: 1}), Max: at.Add(vg.Point{X: swatch, Y: 8})}})
			canvas.FillText(style, at.Add(vg.Point{X: swatch + gap}), k.label)
			at.X += widthOf(k)
		}
	}
	return draw.Crop(canvas, 0, 0, vg.Length(len(rows))*rowHeight, 0)
}
