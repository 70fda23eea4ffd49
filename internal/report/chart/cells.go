package chart

import (
	"image/color"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// A HeatMap colours a grid of gains and losses. Its rows go from the bottom up.
type HeatMap struct {
	Columns, Rows []string
	// Values and Labels are by column, and then by row. The labels are written where they fit.
	Values []float64
	Labels []string
}

// DataRange implements [plot.DataRanger].
func (h *HeatMap) DataRange() (left, right, bottom, top float64) {
	return -0.5, float64(len(h.Columns)) - 0.5, -0.5, float64(len(h.Rows)) - 0.5
}

func (h *HeatMap) addTo(p *plot.Plot, isWide bool) {
	ticks := func(names []string, every int) (all plot.ConstantTicks) {
		for i := 0; i < len(names); i += every {
			all = append(all, plot.Tick{Value: float64(i), Label: names[i]})
		}
		return all
	}
	p.X.Tick.Marker, p.Y.Tick.Marker = ticks(h.Columns, 2), ticks(h.Rows, 1)
	if isWide {
		p.X.Tick.Marker = ticks(h.Columns, 1)
	}
	p.Add(h)
}

// Plot implements [plot.Plotter]. Losses are orange and gains blue, on one scale.
func (h *HeatMap) Plot(canvas draw.Canvas, p *plot.Plot) {
	const deepest = 0.75
	style := styleOf(textSize)
	style.XAlign, style.YAlign = draw.XCenter, draw.YCenter
	x, y := p.Transforms(&canvas)
	largest, fits := math.SmallestNonzeroFloat64, true
	for i, value := range h.Values {
		largest, fits = max(largest, math.Abs(value)), fits && widthOf(h.Labels[i], style) < x(1)-x(0)
	}
	for i, value := range h.Values {
		column, row := float64(i/len(h.Rows)), float64(i%len(h.Rows))
		hue := Layer{}
		if value < 0 {
			hue.Colour = 1
		}
		left, right, bottom, top := x(column-0.49), x(column+0.49), y(row-0.48), y(row+0.48)
		corners := []vg.Point{{X: left, Y: bottom}, {X: right, Y: bottom}, {X: right, Y: top}, {X: left, Y: top}}
		canvas.FillPolygon(color.White, corners)
		canvas.FillPolygon(hue.colour(uint8(255*deepest*math.Abs(value)/largest)), corners)
		if fits {
			canvas.FillText(style, vg.Point{X: x(column), Y: y(row)}, h.Labels[i])
		}
	}
}
