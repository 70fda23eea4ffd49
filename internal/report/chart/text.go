package chart

import (
	"math"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// margins is the width, in points, that text leaves free at both sides together.
const margins = 16

func sans(size font.Length) font.Font {
	return font.Font{Typeface: "Liberation", Variant: "Sans", Size: size}
}

func styleOf(size font.Length) draw.TextStyle {
	style := plot.New().Legend.TextStyle
	style.Font = sans(size)
	return style
}

// widthOf allows for a browser that falls back on a wider font.
func widthOf(text string, style draw.TextStyle) vg.Length { return 1.2 * style.Width(text) }

// wrap breaks text into lines that fit a width: between words, or within one that is too long, such as a path.
func wrap(text string, size font.Length, width vg.Length) (lines []string) {
	style := styleOf(size)
	for paragraph := range strings.SplitSeq(text, "\n") {
		line := ""
		for _, letter := range paragraph {
			if line != "" && widthOf(line+string(letter), style) > width {
				done, rest := line, ""
				if space := strings.LastIndex(line, " "); space > 0 {
					done, rest = line[:space], line[space+1:]
				}
				lines, line = append(lines, done), rest
			}
			line += string(letter)
		}
		lines = append(lines, line)
	}
	return lines
}

// A key is a layer's entry in the legend.
type key struct {
	layer int
	lines []string
	// left and row place its first line. Rows count down from the legend's top.
	left vg.Length
	row  int
}

// A legend stands under the axes, where it hides no data.
type legend struct {
	keys []key
	rows int
}

const swatch, gap = 14, 4

// legend sets the keys of the layers that have something to draw in rows.
func (c Chart) legend() (l legend) {
	room, style := c.width()-margins, styleOf(textSize)
	used, row := vg.Length(math.Inf(1)), 0
	for i, layer := range c.Layers {
		if layer.Label == "" || len(points(layer.X, layer.Y)) == 0 {
			continue
		}
		width := swatch + 3*gap + widthOf(layer.Label, style)
		if used+width > room {
			used, row = 0, l.rows
		}
		lines := wrap(layer.Label, textSize, room-swatch-gap)
		l.keys = append(l.keys, key{layer: i, lines: lines, left: used, row: row})
		l.rows = max(l.rows, row+len(lines))
		used += width
	}
	return l
}

func (l legend) height() vg.Length { return vg.Length(l.rows) * rowHeight }

// draw takes a thumbnail for each layer, and returns the room that is left above the legend.
func (l legend) draw(canvas draw.Canvas, thumbnails []plot.Thumbnailer) draw.Canvas {
	style := styleOf(textSize)
	for _, k := range l.keys {
		at := canvas.Min.Add(vg.Point{X: gap + k.left, Y: vg.Length(l.rows-1-k.row) * rowHeight})
		box := vg.Rectangle{Min: at.Add(vg.Point{Y: 2}), Max: at.Add(vg.Point{X: swatch, Y: 9})}
		thumbnails[k.layer].Thumbnail(&draw.Canvas{Canvas: canvas.Canvas, Rectangle: box})
		for i, line := range k.lines {
			canvas.FillText(style, at.Add(vg.Point{X: swatch + gap, Y: -vg.Length(i) * rowHeight}), line)
		}
	}
	return draw.Crop(canvas, 0, 0, l.height(), 0)
}
