package grid

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/jumpvol/jumpvol/model"
)

// FirstRipple bounds the error that the spacing of the nodes leaves in the first
// return's density. The intensity shifts the return's mean, so with a low enough
// floor under the variance, the return tells the intensity more finely than the nodes
// are spaced. On later days negative weights betray that, but the start has none.
func (g *Intensity) FirstRipple(d model.SquareRoot, first float64) float64 {
	// At this deviation of the return, in spacings, the ripple is 0.5%.
	const resolvedWidth = 0.55
	// At this intensity the return is its own mean.
	intensity := (d.Mu - first/d.Period) / d.Compensator()
	root := fourthRoot(max(intensity, g.Nodes[0]) + g.offset)
	spacing := math.Pow(root+g.step, 4) - math.Pow(root, 4)
	if !(intensity > g.Nodes[0]-2*spacing && intensity < g.Nodes[len(g.Nodes)-1]) {
		return 0
	}
	shift := math.Abs(d.Compensator()) * spacing * d.Period
	width := math.Sqrt(d.StartFloor()*d.Period) / shift
	if width >= resolvedWidth {
		return 0
	}

	start := d.Start()
	rate := start.Mean() / (start.StdDev() * start.StdDev())
	variances := distuv.Gamma{Alpha: start.Mean() * rate, Beta: rate}
	unresolved := variances.CDF(resolvedWidth * resolvedWidth * shift * shift / d.Period)

	shape := 2 * d.Chi * d.Omega / (d.Xi * d.Xi)
	intensities := distuv.Gamma{Alpha: shape, Beta: shape / d.Omega}
	density := (intensities.CDF(intensity+spacing) - intensities.CDF(intensity-spacing)) / (2 * shift)

	// The trapezoid rule's relative error on a normal density. A very narrow one can fall on a node with all of its peak.
	ripple := max(2*math.Exp(-2*math.Pi*math.Pi*width*width), math.Exp(-4*math.Pi*math.Pi*width*width)*NormalPeak/width)
	return unresolved * density * ripple
}
