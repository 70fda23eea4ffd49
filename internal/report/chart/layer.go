package chart

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// buckets bounds the points of a long series, and so the size of a page.
const buckets = 400

// points returns the finite ones.
func points(x, y []float64) (xys plotter.XYs) {
	for i := range y {
		if math.Abs(x[i]) < 1e100 && math.Abs(y[i]) < 1e100 {
			xys = append(xys, plotter.XY{X: x[i], Y: y[i]})
		}
	}
	return xys
}

// thin keeps the lowest or the highest point of each bucket, or both, so that no crash is lost.
func thin(xys plotter.XYs, lowest, highest bool) (kept plotter.XYs) {
	if len(xys) <= 2*buckets {
		return xys
	}
	byY := func(a, b plotter.XY) int { return cmp.Compare(a.Y, b.Y) }
	for bucket := range slices.Chunk(xys, len(xys)/buckets+1) {
		if lowest {
			kept = append(kept, slices.MinFunc(bucket, byY))
		}
		if highest {
			kept = append(kept, slices.MaxFunc(bucket, byY))
		}
	}
	slices.SortStableFunc(kept, func(a, b plotter.XY) int { return cmp.Compare(a.X, b.X) })
	return slices.Concat(xys[:1], kept, xys[len(xys)-1:])
}

// plotter returns nil for a layer with nothing to draw.
func (l Layer) plotter() (drawable, error) {
	xys := points(l.X, l.Y)
	if len(xys) == 0 {
		return nil, nil
	}
	switch l.Kind {
	case Band:
		upper := thin(points(l.X, l.Upper), false, true)
		upper = slices.DeleteFunc(upper, func(p plotter.XY) bool { return p.X < xys[0].X || p.X > xys[len(xys)-1].X })
		slices.Reverse(upper)
		band, err := plotter.NewPolygon(slices.Concat(thin(xys, true, false), upper))
		if err == nil {
			band.Color, band.Width = l.colour(50), 0
		}
		return band, err
	case Dots:
		dots, err := plotter.NewScatter(xys)
		if err == nil {
			dots.GlyphStyle = draw.GlyphStyle{Color: l.colour(170), Radius: 1.6, Shape: draw.CircleGlyph{}}
		}
		return dots, err
	case Marks:
		marks, err := plotter.NewScatter(xys)
		if err == nil {
			marks.GlyphStyle = draw.GlyphStyle{Color: l.colour(255), Radius: 2.3, Shape: draw.CircleGlyph{}}
		}
		return marks, err
	case Stems:
		var stems plotter.XYs
		for _, p := range xys {
			stems = append(stems, plotter.XY{X: p.X}, p, plotter.XY{X: p.X})
		}
		xys = stems
	default:
		xys = thin(xys, true, true)
	}
	line, err := plotter.NewLine(xys)
	if err != nil {
		return nil, err
	}
	line.Color, line.Width = l.colour(255), 1.2
	switch {
	case l.Kind == Bold:
		line.Width = 1.4
	case l.Kind == Faint:
		line.Color, line.Width = l.colour(150), 0.5
	case len(xys) > buckets/2:
		line.Width = 0.6
	}
	if l.Kind == Dashed {
		line.Dashes = []vg.Length{3, 2}
	}
	return line, nil
}
