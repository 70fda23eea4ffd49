// Package chart draws the report's charts, in one style, as SVG or PNG.
package chart

import (
	"bytes"
	"fmt"
	"image/color"
	"image/png"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/plot"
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
	// Tall gives a wide chart more height, for lines that must be told apart.
	Tall bool
	// Bottom and Top, unless equal, fix the range of y.
	Bottom, Top float64
	Layers      []Layer
	// HeatMap, unless nil, is drawn in place of layers.
	HeatMap *HeatMap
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
	// Bold is a line that keeps its width however many points it has.
	Bold
	// Faint is a thin, pale line, such as the edge of a band that is not filled.
	Faint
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

// AddPoint appends a point to the layer.
func (l *Layer) AddPoint(x, y float64) {
	l.X = append(l.X, x)
	l.Y = append(l.Y, y)
}

// The colours outside the palette.
const (
	// Grey is for guides and priors.
	Grey = -1
	// Black is for a yardstick.
	Black = -2
)

// colour uses the palette of Okabe and Ito (2008), which colour-blind readers can tell apart.
func (l Layer) colour(opacity uint8) color.Color {
	palette := [][3]uint8{{0, 114, 178}, {213, 94, 0}, {0, 158, 115}, {204, 121, 167}, {230, 159, 0}, {86, 180, 233}}
	c := [3]uint8{110, 110, 110}
	if l.Colour == Black {
		c = [3]uint8{}
	}
	if l.Colour >= 0 {
		c = palette[l.Colour%len(palette)]
	}
	return color.NRGBA{c[0], c[1], c[2], opacity}
}

// Sizes, in points.
const (
	narrow, wide = 300, 700
	// The heights are those of the axes with their labels. The title and the legend add to them.
	narrowHeight, wideHeight, tallHeight = 175, 190, 240
	titleSize, textSize, rowHeight       = 11, 9.5, 13
)

// SVG draws the chart, in its narrow form if asked.
func (c Chart) SVG(forceNarrow bool) ([]byte, error) {
	c.Wide = c.Wide && !forceNarrow
	canvas := vgsvg.New(c.width(), c.height())
	if err := c.draw(draw.New(canvas)); err != nil {
		return nil, err
	}
	var text bytes.Buffer
	_, err := canvas.WriteTo(&text)
	return text.Bytes(), err
}

// PNG draws the chart for print.
func (c Chart) PNG() ([]byte, error) {
	canvas := vgimg.NewWith(vgimg.UseWH(c.width(), c.height()), vgimg.UseDPI(dotsPerInch))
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

func (c Chart) axesHeight() vg.Length {
	switch {
	case !c.Wide:
		return narrowHeight
	case c.Tall:
		return tallHeight
	}
	return wideHeight
}

func (c Chart) height() vg.Length {
	return c.axesHeight() + vg.Length(len(c.titleLines()))*rowHeight + c.legend().height()
}

func (c Chart) titleLines() []string { return wrap(c.Title, titleSize, c.width()-margins) }

func (c Chart) draw(canvas draw.Canvas) error {
	// The other axis, with its labels, takes about this much of an axis's length.
	const otherAxis = 50
	p := plot.New()
	p.Title.Text = strings.Join(c.titleLines(), "\n")
	p.X.Label.Text = strings.Join(wrap(c.XLabel, textSize, c.width()-otherAxis), "\n")
	p.Y.Label.Text = strings.Join(wrap(c.YLabel, textSize, c.axesHeight()-otherAxis/2), "\n")
	p.Title.TextStyle.Font, p.Title.Padding = sans(titleSize), 6
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		axis.Label.TextStyle.Font, axis.Tick.Label.Font, axis.Tick.Length, axis.Padding = sans(textSize), sans(textSize), 3, 2
		axis.Tick.Marker = plot.TickerFunc(numberTicks)
	}
	if c.Dated {
		p.X.Tick.Marker = dateTicks(int(c.width() / 80))
	}
	grid := plotter.NewGrid()
	grid.Vertical.Color, grid.Horizontal.Color = color.Gray{Y: 235}, color.Gray{Y: 235}
	if c.HeatMap != nil {
		c.HeatMap.addTo(p, c.Wide)
	} else {
		p.Add(grid)
	}
	thumbnails := make([]plot.Thumbnailer, len(c.Layers))
	for i, layer := range c.Layers {
		drawn, err := layer.plotter()
		if err != nil {
			return fmt.Errorf("chart %s: %w", c.Name, err)
		}
		if drawn == nil {
			continue
		}
		p.Add(drawn)
		thumbnails[i] = drawn
	}
	if c.Bottom < c.Top {
		p.Y.Min, p.Y.Max = c.Bottom, c.Top
	}
	canvas.FillPolygon(color.White, []vg.Point{canvas.Min, {X: canvas.Max.X}, canvas.Max, {Y: canvas.Max.Y}})
	p.Draw(c.legend().draw(draw.Crop(canvas, 4, -8, 4, -4), thumbnails))
	return nil
}

type drawable interface {
	plot.Plotter
	plot.Thumbnailer
}

const dotsPerInch = 220

// IsImage reports whether a file begins as one from [Chart.SVG] or [Chart.PNG] does: by its writer and its width.
func IsImage(head []byte) bool {
	// Other writers of PNG put further chunks between the header and the data.
	const firstDataChunk = 37
	config, err := png.DecodeConfig(bytes.NewReader(head))
	isPNG := err == nil && bytes.HasPrefix(head[min(firstDataChunk, len(head)):], []byte("IDAT"))
	return slices.ContainsFunc([]vg.Length{narrow, wide}, func(width vg.Length) bool {
		return isPNG && math.Abs(float64(config.Width)-width.Dots(dotsPerInch)) <= 1 ||
			bytes.Contains(head, fmt.Appendf(nil, "<!-- Generated by SVGo and Plotinum VG -->\n<svg width=\"%gpt\"", width))
	})
}
